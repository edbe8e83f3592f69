package epsilon

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

// order goes from the coordinator to every shard.
type order struct {
	serial int64
	task   task
	value  int64
	scale  int64 // Costs are multiplied by 2^scale once ε is below 1.
}

type task int64

// The tasks, each with what its value is.
const (
	taskPhase   task = iota // log₂ ε
	taskSurvey              // the first horizon
	taskWiden               // the next horizon
	taskWeigh               // none
	taskLift                // the most that a price rises, in ε
	taskRefine              // the most scans of the shortlist, or 0 for any number
	taskShare               // none
	taskCollect             // the verdict
)

// turn is what a shard sends itself, so that it reads its mail between spells of work.
type turn struct{}

// alarm comes back to a shard that is waiting for the survey that began with an order.
type alarm struct{ order int64 }

// envelope is the head of a numbered message between shards.
type envelope struct {
	from     mesh.ID
	order    int64          // the sender's latest
	number   int64          // in its stream
	received [streams]int64 // acknowledges the receiver's messages
}

// update has the sender's new prices, and the amounts that it has pushed to the receiver.
type update struct {
	envelope
	prices, pushes entries
}

// ranks has the ranks of the sender's nodes that a survey has lowered.
type ranks struct {
	envelope
	entries
}

// receipt acknowledges messages where there is nothing else to say.
type receipt struct {
	from     mesh.ID
	received [streams]int64
}

// report is a shard's whole state as the coordinator needs it, so only the latest matters.
type report struct {
	from          mesh.ID
	number, order int64
	busy          [streams]bool
	isStuck       bool
	standing
	findings
	tallies []tally
}

// standing is a shard's measures of the run.
type standing struct {
	effort, observedDelay int64
	overflowed            bool
	unrouted, cost, gap   float64
}

// tally counts the messages of one link.
type tally struct {
	peer           mesh.ID
	sent, received [streams]int64
}

// Collected is a shard's point, on its way to the coordinator. A host that stores it where it is may send it on empty.
type Collected struct {
	From  mesh.ID
	order int64
	Point Point
}

// The names of the kinds on the wire.
const (
	kindOrder   = "order"
	kindTurn    = "turn"
	kindAlarm   = "alarm"
	kindUpdate  = "update"
	kindRanks   = "ranks"
	kindReceipt = "receipt"
	kindReport  = "report"
	kindPoint   = "point"
)

func (m *order) Pack() mesh.Packet {
	return mesh.Packet{Kind: kindOrder, Round: m.serial, Longs: []int64{int64(m.task), m.value, m.scale}}
}

func (turn) Pack() mesh.Packet { return mesh.Packet{Kind: kindTurn} }

func (m alarm) Pack() mesh.Packet { return mesh.Packet{Kind: kindAlarm, Round: m.order} }

func (m *update) Pack() mesh.Packet { return m.pack(kindUpdate, m.prices, m.pushes) }
func (m *ranks) Pack() mesh.Packet  { return m.pack(kindRanks, m.entries, entries{}) }

// envelopeLongs is how many numbers come before the values of the entries.
const envelopeLongs = 4

func (e *envelope) pack(kind string, first, second entries) mesh.Packet {
	head := []int64{e.number, int64(len(first.slots)), e.received[flowStream], e.received[surveyStream]}
	return mesh.Packet{
		Kind: kind, From: e.from, Round: e.order,
		Ints: slices.Concat(first.slots, second.slots), Longs: slices.Concat(head, first.values, second.values),
	}
}

func (m *receipt) Pack() mesh.Packet {
	return mesh.Packet{Kind: kindReceipt, From: m.from, Longs: m.received[:]}
}

// fields lists a report's whole numbers and its flags, in their order on the wire.
func (m *report) fields() ([]*int64, []*bool) {
	return []*int64{&m.number, &m.effort, &m.observedDelay, &m.waiting, &m.level, &m.beyond, &m.cutSupply, &m.cutCapacity},
		[]*bool{&m.busy[flowStream], &m.busy[surveyStream], &m.isStuck, &m.overflowed, &m.gaveUp, &m.unsent}
}

func (m *report) Pack() mesh.Packet {
	p := mesh.Packet{Kind: kindReport, From: m.from, Round: m.order, Ints: []int32{0}}
	p.Values = []float64{m.unrouted, m.cost, m.gap}
	numbers, flags := m.fields()
	for _, number := range numbers {
		p.Longs = append(p.Longs, *number)
	}
	for bit, flag := range flags {
		if *flag {
			p.Ints[0] |= 1 << bit
		}
	}
	for _, t := range m.tallies {
		p.Ints = append(p.Ints, int32(t.peer))
		p.Longs = append(append(p.Longs, t.sent[:]...), t.received[:]...)
	}
	return p
}

// Pack makes it a [mesh.Message].
func (m *Collected) Pack() mesh.Packet {
	longs := slices.Concat([]int64{int64(len(m.Point.Flow))}, m.Point.Flow, m.Point.Price)
	return mesh.Packet{Kind: kindPoint, From: m.From, Round: m.order, Ints: m.Point.Cut, Longs: longs}
}

// unpacker gives a part its Unpack method.
type unpacker struct{}

func (unpacker) Unpack(p mesh.Packet) mesh.Message { return Unpack(p) }

// Unpack is [mesh.Part.Unpack] for every part of this package.
func Unpack(p mesh.Packet) mesh.Message {
	longs := p.Longs
	switch {
	case p.Kind == kindOrder && len(longs) == 3:
		return &order{serial: p.Round, task: task(longs[0]), value: longs[1], scale: longs[2]}
	case p.Kind == kindUpdate || p.Kind == kindRanks:
		return unpackEntries(p)
	case p.Kind == kindReceipt && len(longs) == streams:
		return &receipt{from: p.From, received: [streams]int64(longs)}
	case p.Kind == kindReport:
		return unpackReport(p)
	case p.Kind == kindPoint && len(longs) > 0 && uint64(longs[0]) < uint64(len(longs)):
		arcs, values := longs[0], longs[1:]
		return &Collected{From: p.From, order: p.Round, Point: Point{Flow: values[:arcs], Price: values[arcs:], Cut: p.Ints}}
	}
	return nil
}

func unpackEntries(p mesh.Packet) mesh.Message {
	if len(p.Longs) != envelopeLongs+len(p.Ints) || uint64(p.Longs[1]) > uint64(len(p.Ints)) {
		return nil
	}
	e := envelope{from: p.From, order: p.Round, number: p.Longs[0], received: [streams]int64(p.Longs[2:])}
	split, values := p.Longs[1], p.Longs[envelopeLongs:]
	first := entries{p.Ints[:split], values[:split]}
	if p.Kind == kindRanks {
		return &ranks{e, first}
	}
	return &update{e, first, entries{p.Ints[split:], values[split:]}}
}

func unpackReport(p mesh.Packet) mesh.Message {
	m := &report{from: p.From, order: p.Round}
	numbers, flags := m.fields()
	if len(p.Ints) == 0 || len(p.Values) != 3 || len(p.Longs) != len(numbers)+2*streams*(len(p.Ints)-1) {
		return nil
	}
	m.unrouted, m.cost, m.gap = p.Values[0], p.Values[1], p.Values[2]
	for i, number := range numbers {
		*number = p.Longs[i]
	}
	for bit, flag := range flags {
		*flag = p.Ints[0]>>bit&1 == 1
	}
	for i, peer := range p.Ints[1:] {
		counts := p.Longs[len(numbers)+2*streams*i:]
		m.tallies = append(m.tallies, tally{mesh.ID(peer), [streams]int64(counts), [streams]int64(counts[streams:])})
	}
	return m
}

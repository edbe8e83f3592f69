package epsilon

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

// The streams of messages between two shards. Each is counted by itself, so that a survey can end while flow is in flight.
const (
	flowStream = iota
	surveyStream
	streams
)

// boundary is what a shard shares with its neighbours. A slot names a node or a half by
// its place among the receiver's ghosts of the sender's nodes, or among the halves of those.
type boundary struct {
	links []link // in order of part
	// ghostLink has the link of each ghost, and pushSlot the slot of the twin of each half of a ghost.
	ghostLink, pushSlot []int32
	// Own node v has the ghosts copies[firstCopy[v]:firstCopy[v+1]] in other shards.
	copies    []ghostCopy
	firstCopy []int32
}

type ghostCopy struct{ link, slot int32 }

// link is a shard's dealings with one neighbour.
type link struct {
	peer       mesh.ID
	firstGhost int32
	channels   [streams]channel
	// acknowledged is how many updates the neighbour is known to have, and told how many it knows this shard to have.
	acknowledged, told int64
	// These wait for the end of the turn.
	prices, pushes, ranks entries
}

// channel numbers the messages of one stream, so that each counts once, however often and in whatever order it comes.
type channel struct {
	sent     int64
	received int64          // every message up to this one has come
	early    map[int64]bool // and so have these
}

// admit reports whether a message is new.
func (c *channel) admit(number int64) bool {
	if number <= c.received || c.early[number] {
		return false
	}
	if number > c.received+1 {
		if c.early == nil {
			c.early = map[int64]bool{}
		}
		c.early[number] = true
		return true
	}
	for c.received++; c.early[c.received+1]; c.received++ {
		delete(c.early, c.received+1)
	}
	return true
}

// entries is a value for each of some slots.
type entries struct {
	slots  []int32
	values []int64
}

func (e *entries) add(slot int32, value int64) {
	e.slots, e.values = append(e.slots, slot), append(e.values, value)
}

// take gives the entries away, and leaves room for about as many.
func (e *entries) take() entries {
	taken := *e
	if len(taken.slots) == 0 {
		return entries{}
	}
	room := min(len(taken.slots)*5/4, workPerTurn/workPerVisit)
	*e = entries{make([]int32, 0, room), make([]int64, 0, room)}
	return taken
}

// newBoundary needs no word from the neighbours. Each lists the shared nodes in order, and each node's halves in order of arc.
func newBoundary(g *graph, owners []int32) boundary {
	b := boundary{ghostLink: make([]int32, len(owners)), firstCopy: make([]int32, g.own+1)}
	for i, owner := range owners {
		if i == 0 || owner != owners[i-1] {
			b.links = append(b.links, link{peer: mesh.PartID(int(owner)), firstGhost: g.own + int32(i)})
		}
		b.ghostLink[i] = int32(len(b.links) - 1)
	}
	b.pushSlot = make([]int32, g.first[len(g.nodes)]-g.first[g.own])
	nodes, halves := make([]int32, len(b.links)), make([]int32, len(b.links))
	last := slices.Repeat([]int32{-1}, len(b.links))
	for v := range g.own {
		for _, h := range g.halvesAt(v) {
			if h.to < g.own {
				continue
			}
			l := b.ghostLink[h.to-g.own]
			b.pushSlot[h.twin-g.first[g.own]] = halves[l]
			halves[l]++
			if last[l] != v {
				b.copies, last[l] = append(b.copies, ghostCopy{l, nodes[l]}), v
				nodes[l]++
			}
		}
		b.firstCopy[v+1] = int32(len(b.copies))
	}
	return b
}

func (b *boundary) copiesOf(v int32) []ghostCopy { return b.copies[b.firstCopy[v]:b.firstCopy[v+1]] }

func (b *boundary) linkTo(peer mesh.ID) *link {
	i, _ := slices.BinarySearchFunc(b.links, peer, func(l link, id mesh.ID) int { return int(l.peer - id) })
	return &b.links[i]
}

// delay returns the most updates that any neighbour has yet to acknowledge.
func (b *boundary) delay() (most int64) {
	for i := range b.links {
		most = max(most, b.links[i].channels[flowStream].sent-b.links[i].acknowledged)
	}
	return most
}

func (s *shard) notePush(h *half, amount int64) {
	s.links[s.ghostLink[h.to-s.own]].pushes.add(s.pushSlot[h.twin-s.first[s.own]], amount)
	s.hasPushed = true
}

// sendUpdates tells the neighbours of the prices and pushes since the last update.
func (s *shard) sendUpdates(out mesh.Outbox) {
	for _, v := range s.raised {
		s.isRaised[v] = false
		for _, c := range s.copiesOf(v) {
			s.links[c.link].prices.add(c.slot, s.price[v])
		}
	}
	s.raised, s.hasPushed = s.raised[:0], false
	for i := range s.links {
		if l := &s.links[i]; len(l.prices.slots)+len(l.pushes.slots) > 0 {
			out.Send(l.peer, &update{envelope: s.envelope(l, flowStream), prices: l.prices.take(), pushes: l.pushes.take()})
		}
	}
}

// sendRest sends the ranks of a survey, and the acknowledgements that found no other message to travel with.
func (s *shard) sendRest(out mesh.Outbox) {
	for i := range s.links {
		switch l := &s.links[i]; {
		case len(l.ranks.slots) > 0:
			out.Send(l.peer, &ranks{envelope: s.envelope(l, surveyStream), entries: l.ranks.take()})
		case l.told < l.channels[flowStream].received:
			l.told = l.channels[flowStream].received
			out.Send(l.peer, &receipt{from: s.id, received: l.told})
		}
	}
}

func (s *shard) envelope(l *link, stream int) envelope {
	l.channels[stream].sent++
	l.told = l.channels[flowStream].received
	return envelope{from: s.id, order: s.order.serial, number: l.channels[stream].sent, received: l.told}
}

// open returns the link of a neighbour's message, or nil if the message is a repeat or must wait for its order.
func (s *shard) open(m mesh.Message, e *envelope, stream int) *link {
	if e.order > s.order.serial {
		s.held = append(s.held, m)
		return nil
	}
	l := s.linkTo(e.from)
	l.acknowledged = max(l.acknowledged, e.received)
	if isNew := l.channels[stream].admit(e.number); !isNew {
		return nil
	}
	s.hasNews[stream] = true
	return l
}

func (s *shard) takeUpdate(l *link, m *update) {
	price := s.price[l.firstGhost:]
	for i, slot := range m.prices.slots {
		price[slot] = max(price[slot], m.prices.values[i])
	}
	halves := s.halves[s.first[l.firstGhost]:]
	wasInFlight := s.survey.open && m.order < s.survey.began
	for i, slot := range m.pushes.slots {
		s.accept(&halves[slot], m.pushes.values[i])
		if wasInFlight {
			s.seek(halves[slot].to)
		}
	}
}

package relax

import (
	"encoding/gob"
	"slices"
	"strconv"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

func init() { gob.Register(new(Block)) }

// block is the part that owns a Block. Among blocks, messages may come late, twice
// or out of order: their Round is a version, and only the newest counts.
type block struct {
	*Block
	id      mesh.ID
	x       []float64 // with the ghosts', less the order's shift
	working workingSet
	leaks   []float64 // by action
	modulus float64
	order   order
	// mostSweeps bounds the work on one subproblem.
	mostSweeps int

	updates  int64
	versions []int64         // of the values held, by neighbour
	early    []*mesh.Message // with no delay allowed, the values for the update after next
	sent     [][][]float64   // a ring of buffers, by neighbour
	delay    int64           // the most observed
	running  bool
	ticking  bool
	settled  bool // the last update changed nothing, and nothing has changed since

	snapshot snapshot
}

// Part returns the part for a block.
func (b *Block) Part() mesh.Part {
	p := &block{
		Block: b, id: blockID(b.Index), x: make([]float64, b.states()+b.Ghosts), mostSweeps: 8,
		versions: make([]int64, len(b.Neighbours)), early: make([]*mesh.Message, len(b.Neighbours)),
	}
	for ring := 2*b.MaxDelay + 2; ring <= 16 && len(p.sent) < ring; {
		p.sent = append(p.sent, make([][]float64, len(b.Neighbours)))
	}
	copy(p.x, b.Start)
	p.snapshot = newSnapshot(b)
	return p
}

func (b *Block) name() string { return "block-" + strconv.Itoa(b.Index+1) }
func (b *block) Name() string { return b.name() }

func (b *block) Receive(m *mesh.Message, out mesh.Outbox) {
	switch m.Kind {
	case kindValues:
		b.take(m)
	case kindTick:
		if b.ticking = false; b.running {
			b.update(out)
		}
	case kindOrder:
		b.order, b.running, b.settled = decodeOrder(m.Values), true, false
		b.snapshot.ordered = m.Round
	case kindFrozen:
		b.takeFrozen(m)
	case kindCollect:
		b.running = false
		out.Send(mesh.Coordinator, b.collected())
	}
	b.advanceSnapshot(out)
	if b.running && len(b.working.rows) > 0 && !b.ticking && b.mayUpdate() {
		b.ticking = true
		out.Send(b.id, &mesh.Message{Kind: kindTick, From: b.id})
	}
}

// mayUpdate enforces the delay bound. With no delay allowed a block also waits for
// the order that follows each snapshot, so that every run gives the same values.
func (b *block) mayUpdate() bool {
	return b.lag() <= int64(b.MaxDelay) && (b.MaxDelay > 0 || b.updates < b.order.freezeAt)
}

// lag is how many updates the block is ahead of the oldest values that it holds.
func (b *block) lag() int64 {
	if len(b.versions) == 0 {
		return 0
	}
	return b.updates - slices.Min(b.versions)
}

func (b *block) take(m *mesh.Message) {
	switch i, _ := b.find(int(m.From - blockID(0))); {
	case m.Round <= b.versions[i]:
	case b.MaxDelay == 0 && m.Round > b.updates:
		b.early[i] = m
	default:
		ghosts := b.x[b.Neighbours[i].FirstGhost:][:len(m.Values)]
		b.versions[i], b.settled = m.Round, b.settled && slices.Equal(ghosts, m.Values)
		copy(ghosts, m.Values)
	}
}

// update solves the subproblem and sends the boundary on. A block with no news
// still counts the update, or its neighbours would wait for it.
func (b *block) update(out mesh.Outbox) {
	b.delay = max(b.delay, b.lag())
	if !b.settled {
		b.solve()
	}
	b.updates++
	b.send(kindValues, b.updates, b.x, b.buffers(), out)
	for i, m := range b.early {
		if b.early[i] = nil; m != nil {
			b.take(m)
		}
	}
}

// solve sweeps until the block's own error is small against what the ghosts bring in.
func (b *block) solve() {
	var first float64
	for i := range b.mostSweeps {
		change, _, _ := b.working.sweep(b.x, b.x, &b.order)
		if i == 0 {
			first, b.settled = change, change == 0
		}
		if change <= 4*b.Coupling*first {
			return
		}
	}
}

// send sends each neighbour its part of x, in the given buffers, one for each.
func (b *block) send(kind string, round int64, x []float64, buffers [][]float64, out mesh.Outbox) {
	for k, n := range b.Neighbours {
		buffers[k] = memory.Resize(buffers[k], len(n.Boundary))
		values := buffers[k]
		for i, state := range n.Boundary {
			values[i] = x[state]
		}
		out.Send(blockID(n.Block), &mesh.Message{Kind: kind, From: b.id, Round: round, Values: values})
	}
}

// buffers returns those for the values of this update. By the delay bound, every
// neighbour is past the version that used them last.
func (b *block) buffers() [][]float64 {
	if len(b.sent) == 0 { // too many to keep
		return make([][]float64, len(b.Neighbours))
	}
	return b.sent[b.updates%int64(len(b.sent))]
}

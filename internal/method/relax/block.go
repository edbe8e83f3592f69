package relax

import (
	"encoding/gob"
	"slices"
	"strconv"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/partition"
)

func init() { gob.Register(new(Block)) }

// block is the part that owns a Block. Among blocks, messages may come late, twice
// or out of order: each has a version, and only the newest counts.
type block struct {
	unpacker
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
	versions []int64          // of the values held, by neighbour
	early    []*valuesMessage // with no delay allowed, the values for the update after next
	sent     [][][]float64    // a ring of buffers, by neighbour
	delay    int64            // the most observed
	running  bool
	ticking  bool // a tick is on its way
	tick     tickMessage
	settled  bool // the last update changed nothing, and nothing has changed since

	// change is how far the last update's first sweep moved a value. freshChange is that of the last update that had news.
	change, freshChange float64
	hasNews             bool // from a neighbour, since the last update

	snapshot snapshot
}

// Part returns the part for a block.
func (b *Block) Part() mesh.Part {
	p := &block{
		Block: b, id: mesh.PartID(b.Index), x: make([]float64, b.states()+b.Ghosts), mostSweeps: mostSweeps,
		versions: make([]int64, len(b.Neighbours)), early: make([]*valuesMessage, len(b.Neighbours)),
	}
	for ring := 2*b.MaxDelay + 2; ring <= longestRing && len(p.sent) < ring; {
		p.sent = append(p.sent, make([][]float64, len(b.Neighbours)))
	}
	p.tick = tickMessage{from: p.id}
	copy(p.x, b.Start)
	p.snapshot = newSnapshot(b)
	return p
}

func (b *Block) name() string { return "block-" + strconv.Itoa(b.Index+1) }
func (b *block) Name() string { return b.name() }

func (b *block) Receive(m mesh.Message, out mesh.Outbox) {
	switch m := m.(type) {
	case *valuesMessage:
		b.take(m)
	case *tickMessage:
		b.ticking = false
		if b.running {
			b.update(out)
		}
	case *orderMessage:
		b.order = m.order
		b.snapshot.ordered = m.snapshot
		b.running = true
		b.settled = false
	case *frozenMessage:
		b.takeFrozen(m)
	case mesh.Collect:
		b.running = false
		out.Send(mesh.Coordinator, b.collected())
	}
	b.advanceSnapshot(out)
	if b.running && len(b.working.rows) > 0 && !b.ticking && b.mayUpdate() {
		b.ticking = true
		out.Send(b.id, &b.tick)
	}
}

// mayUpdate enforces the delay bound. With no delay allowed a block also waits for
// the order that follows each snapshot, so that every run gives the same values.
func (b *block) mayUpdate() bool {
	if b.Adaptive && b.lag() > 0 && b.isSpent() {
		return false
	}
	return b.lag() <= int64(b.MaxDelay) && (b.MaxDelay > 0 || b.updates < b.order.freezeAt)
}

// isSpent reports whether another update would only fit the block to the values that it holds.
// The block that has done fewest updates has no lag, so they never all wait.
func (b *block) isSpent() bool { return !b.hasNews && b.change <= spentShare*b.freshChange }

// lag is how many updates the block is ahead of the oldest values that it holds.
func (b *block) lag() int64 {
	if len(b.versions) == 0 {
		return 0
	}
	return b.updates - slices.Min(b.versions)
}

// take stores a neighbour's values as the ghosts', unless they are stale or early.
func (b *block) take(m *valuesMessage) {
	i, _ := partition.Find(b.Neighbours, m.from.Index())
	if m.version <= b.versions[i] {
		return
	}
	if b.MaxDelay == 0 && m.version > b.updates {
		b.early[i] = m
		return
	}
	ghosts := b.x[b.Neighbours[i].FirstGhost:][:len(m.values)]
	b.versions[i], b.hasNews = m.version, true
	b.settled = b.settled && slices.Equal(ghosts, m.values)
	copy(ghosts, m.values)
}

// update solves the subproblem and sends the boundary on. A block with nothing new
// still counts the update, or its neighbours would wait for it.
func (b *block) update(out mesh.Outbox) {
	b.delay = max(b.delay, b.lag())
	if !b.settled {
		b.solve()
	}
	if b.hasNews {
		b.freshChange, b.hasNews = b.change, false
	}
	b.updates++
	b.sendValues(out)
	for i, m := range b.early {
		if m != nil {
			b.early[i] = nil
			b.take(m)
		}
	}
}

// solve sweeps until the block's own error is small against what the ghosts bring in.
func (b *block) solve() {
	for i := range b.mostSweeps {
		change, _, _ := b.working.sweep(b.x, b.x, &b.order)
		if i == 0 {
			b.change, b.settled = change, change == 0
		}
		if change <= couplingFactor*b.Coupling*b.change {
			return
		}
	}
}

// sendValues sends each neighbour the values that it reads.
func (b *block) sendValues(out mesh.Outbox) {
	buffers := b.buffers()
	for k, n := range b.Neighbours {
		buffers[k] = mesh.Gather(buffers[k][:0], b.x, n.Boundary)
		out.Send(mesh.PartID(n.Shard), &valuesMessage{from: b.id, version: b.updates, values: buffers[k]})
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

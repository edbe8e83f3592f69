package relax

import (
	"math"

	"github.com/flowd-engine/flowd/internal/mesh"
)

// snapshot is a copy of a block's values, with the ghosts' from the same copies of
// its neighbours. The copies need not be of one moment to make up one vector, and
// the blocks go on updating meanwhile.
type snapshot struct {
	x      []float64
	policy []int32
	// The numbers of the last snapshot to reach each stage.
	ordered, frozen, reported int64
	heard                     []int64 // by neighbour
}

func newSnapshot(b *Block) snapshot {
	return snapshot{x: make([]float64, b.states()+b.Ghosts), policy: make([]int32, b.states()), heard: make([]int64, len(b.Neighbours))}
}

func (b *block) takeFrozen(m *mesh.Message) {
	if i, _ := b.find(int(m.From - blockID(0))); m.Round > b.snapshot.heard[i] {
		b.snapshot.heard[i] = m.Round
		copy(b.snapshot.x[b.Neighbours[i].FirstGhost:], m.Values)
	}
}

func (b *block) advanceSnapshot(out mesh.Outbox) {
	s := &b.snapshot
	if s.frozen < s.ordered && b.updates >= b.order.freezeAt {
		s.frozen = s.ordered
		copy(s.x, b.x[:b.states()])
		b.send(kindFrozen, s.frozen, s.x, out)
	}
	if s.reported == s.frozen {
		return
	}
	for _, heard := range s.heard {
		if heard < s.frozen {
			return
		}
	}
	s.reported = s.frozen
	r := b.measure()
	out.Send(mesh.Coordinator, &mesh.Message{Kind: kindReport, From: b.id, Round: s.frozen, Values: r[:]})
}

func (b *block) measure() (r report) {
	s, shift := &b.snapshot, b.order.shift
	for state := range s.policy {
		value, row := b.best(state, s.x, shift)
		residual := value - s.x[state]
		s.policy[state] = row
		r[sumResidual], r[sumLeak], r[sumValue] = r[sumResidual]+residual, r[sumLeak]+b.Rows[row].Leak, r[sumValue]+s.x[state]+shift
		r[largestResidual] = max(r[largestResidual], math.Abs(residual))
		r[largestValue] = max(r[largestValue], math.Abs(s.x[state]), math.Abs(s.x[state]+shift))
	}
	if b.order.improveEvery > 1 {
		copy(b.policy, s.policy)
	}
	r[largestUpdates], r[largestDelay] = float64(b.updates), float64(b.delay)
	return r
}

func (b *block) collected() *mesh.Message {
	m := &mesh.Message{Kind: kindSnapshot, From: b.id, Round: int64(b.FirstState), Ints: make([]int32, b.states()), Values: make([]float64, b.states())}
	for state, row := range b.snapshot.policy {
		m.Ints[state], m.Values[state] = row-b.FirstRow[state], b.snapshot.x[state]+b.order.shift
	}
	return m
}

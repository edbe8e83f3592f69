package relax

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/partition"
)

// snapshot is a copy of a block's values, with the ghosts' from the same copies of
// its neighbours. The copies need not be of one moment to make up one vector, and
// where delay is allowed the blocks go on updating meanwhile.
type snapshot struct {
	x, applied []float64 // x, and T(x)
	policy     []int32
	// The numbers of the last snapshot to reach each stage.
	ordered, frozen, reported int64
	sent                      [][]float64
	received                  []int64 // by neighbour: the last snapshot whose boundary is here
}

func newSnapshot(b *Block) snapshot {
	return snapshot{
		x: make([]float64, b.states()+b.Ghosts), applied: make([]float64, b.states()), policy: make([]int32, b.states()),
		sent: make([][]float64, len(b.Neighbours)), received: make([]int64, len(b.Neighbours)),
	}
}

func (b *block) takeFrozen(m *frozenMessage) {
	i, _ := partition.Find(b.Neighbours, m.from.Index())
	if m.snapshot > b.snapshot.received[i] {
		b.snapshot.received[i] = m.snapshot
		copy(b.snapshot.x[b.Neighbours[i].FirstGhost:], m.values)
	}
}

// freeze copies the block's values into the snapshot, and sends each neighbour those that it reads.
func (b *block) freeze(out mesh.Outbox) {
	s := &b.snapshot
	s.frozen = s.ordered
	copy(s.x, b.x[:b.states()])
	for k, n := range b.Neighbours {
		s.sent[k] = mesh.Gather(s.sent[k][:0], s.x, n.Boundary)
		out.Send(mesh.PartID(n.Shard), &frozenMessage{from: b.id, snapshot: s.frozen, values: s.sent[k]})
	}
}

// advanceSnapshot freezes the values when that is due, and reports once every neighbour has frozen too.
func (b *block) advanceSnapshot(out mesh.Outbox) {
	s := &b.snapshot
	if s.frozen < s.ordered && b.updates >= b.order.freezeAt {
		b.freeze(out)
	}
	if s.reported == s.frozen {
		return
	}
	for _, received := range s.received {
		if received < s.frozen {
			return
		}
	}
	s.reported = s.frozen
	measured := b.measure()
	out.Send(mesh.Coordinator, &mesh.Sums{From: b.id, Values: measured[:]})
}

func (b *block) measure() (r report) {
	if s := &b.snapshot; b.order.full {
		r = b.measureAll()
	} else {
		r[largestResidual], r[sumResidual], r[sumLeak] = b.working.sweep(s.x, s.applied, &b.order)
	}
	r[negatedUpdates] = -float64(b.updates)
	r[largestDelay] = float64(b.delay)
	return r
}

// measureAll applies the whole of T to the snapshot, and picks the working set.
func (b *block) measureAll() (r report) {
	s, shift := &b.snapshot, b.order.shift
	var futures []float64
	var size, residual uint64
	if b.leaks == nil {
		b.leaks = b.System.leaks()
		b.modulus = 1 - slices.Min(append(b.leaks, 1))
	}
	b.working.reset(&b.System)
	for from := 0; from < b.states(); from += chunk {
		firstAction := b.FirstAction[from : min(from+chunk, b.states())+1]
		first, end := firstAction[0]-b.FirstAction[0], firstAction[len(firstAction)-1]-b.FirstAction[0]
		entry := b.FirstTransition[first] - b.FirstTransition[0]
		futures = memory.Resize(futures, int(end-first))
		kernel.Dots(b.FirstTransition[first:end+1], b.Columns[entry:], b.Probability[entry:], s.x, futures)
		rewards, leaks := b.Reward[first:end], b.leaks[first:end]
		for a, future := range futures {
			futures[a] = b.Sense*rewards[a] + b.Discount*future - leaks[a]*shift
		}
		for i, next := range firstAction[1:] {
			x := s.x[from+i]
			best, leak := b.choose(int32(from+i), futures[firstAction[i]-firstAction[0]:next-firstAction[0]])
			r[sumResidual] = r[sumResidual] + best - x
			r[sumLeak] += leak
			r[sumValue] = r[sumValue] + x + shift
			size = max(size, magnitude(x), magnitude(x+shift))
			residual = max(residual, magnitude(best-x))
		}
	}
	r[largestValue] = math.Float64frombits(size)
	r[largestResidual] = math.Float64frombits(residual)
	r[largestModulus] = b.modulus
	b.settled = false
	return r
}

// choose takes the best of a state's actions, given their values, and adds those near it to the working set.
func (b *block) choose(state int32, values []float64) (best, leak float64) {
	defer b.working.endState()
	if len(values) == 0 {
		b.working.add(state, row{leak: 1}, 0, nil, nil)
		return -b.order.shift, 1
	}
	// Which action wins cannot be predicted, so it is found on integers, without a branch.
	first, choice, most := b.FirstAction[state]-b.FirstAction[0], 0, int64(math.MinInt64)
	for k, value := range values {
		bits := int64(math.Float64bits(value))
		if key := bits ^ int64(uint64(bits>>63)>>1); key > most {
			most, choice = key, k
		}
	}
	keep := func(k int) {
		a := first + int32(k)
		columns, probabilities := b.transitions(a)
		b.working.add(state, row{b.Sense * b.Reward[a], b.leaks[a]}, b.Discount, columns, probabilities)
	}
	keep(choice)
	b.snapshot.policy[state] = int32(choice)
	best = values[choice]
	values[choice] = math.Inf(-1) // so that it is not kept twice
	for k, value := range values {
		if value > best-b.order.margin {
			keep(k)
		}
	}
	return best, b.leaks[first+int32(choice)]
}

// collected returns the block's part of the last snapshot, with the shift added back.
func (b *block) collected() *mesh.Point {
	values := make([]float64, b.states())
	for state := range values {
		values[state] = b.snapshot.x[state] + b.order.shift
	}
	return &mesh.Point{From: b.id, Indices: b.snapshot.policy, Primal: values}
}

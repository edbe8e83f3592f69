package altstep

import (
	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/partition"
)

const (
	// laneDepth is the most halves in one lane. A hub takes several lanes, since it
	// would otherwise pad its fifteen neighbours in the slice to its own degree.
	laneDepth = 32
	// window is how many nodes are sorted by degree together: enough for slices
	// of equal degrees, few enough to stay in the first-level cache.
	window = 512
)

// slicing is a working set laid out for the kernel. The kernel sees changes since
// the start of the epoch only, so its float32 limits no accuracy: each epoch
// refines the float64 point before it.
type slicing struct {
	slices []kernel.Slice
	depths []int32
	rows   []kernel.Row

	lanes   []lane  // in slice order
	targets []int32 // where in alpha each lane's result goes
	extra   []int32 // the lanes that continue a hub

	alpha, previous []float32 // α/2 by node, with the ghosts'
	next            []float32 // α/2 by lane
}

// lane is a run of one node's members of the working set.
type lane struct{ node, first, depth int32 }

func newSlicing(g *partition.Shard) slicing {
	size := g.Nodes() + g.Ghosts + 1 // the last entry is the target of the extra lanes
	return slicing{alpha: memory.Make[float32](size), previous: memory.Make[float32](size)}
}

// lay lays the working set out for an epoch.
func (s *slicing) lay(p *point, w *workingSet, e *epoch) {
	s.lanes = s.lanes[:0]
	for from := 0; from < p.Nodes(); from += window {
		s.addLanes(w, from, min(from+window, p.Nodes()))
	}
	count, rows := (len(s.lanes)+kernel.Lanes-1)/kernel.Lanes, 0
	s.slices, s.depths = memory.Resize(s.slices, count), memory.Resize(s.depths, count)
	clear(s.depths)
	for i, l := range s.lanes {
		s.depths[i/kernel.Lanes] = max(s.depths[i/kernel.Lanes], l.depth)
	}
	for _, depth := range s.depths {
		rows += int(depth)
	}
	s.rows, s.next = memory.Resize(s.rows, rows), memory.Resize(s.next, count*kernel.Lanes)
	s.targets, s.extra = memory.Resize(s.targets, len(s.lanes)), s.extra[:0]
	clear(s.previous)
	s.eachSlice(func(i int, lanes []lane, rows []kernel.Row) { s.fill(i, lanes, rows, p, w, e) })
}

// addLanes appends the lanes of some nodes, sorted by depth. The order alternates,
// so that a slice that spans two windows is even too.
func (s *slicing) addLanes(w *workingSet, from, to int) {
	var at [laneDepth + 1]int
	each := func(visit func(lane)) {
		for v := int32(from); v < int32(to); v++ {
			first, end := w.first[v], w.first[v+1]
			for ; end-first > laneDepth; first += laneDepth {
				visit(lane{v, first, laneDepth})
			}
			visit(lane{v, first, end - first})
		}
	}
	each(func(l lane) { at[l.depth]++ })
	total := len(s.lanes)
	for i := range at {
		depth := i
		if from/window%2 == 0 {
			depth = laneDepth - i
		}
		at[depth], total = total, total+at[depth]
	}
	s.lanes = append(s.lanes, make([]lane, total-len(s.lanes))...)
	each(func(l lane) {
		s.lanes[at[l.depth]] = l
		at[l.depth]++
	})
}

func (s *slicing) eachSlice(visit func(i int, lanes []lane, rows []kernel.Row)) {
	rows := s.rows
	for i, depth := range s.depths {
		visit(i, s.lanes[i*kernel.Lanes:min((i+1)*kernel.Lanes, len(s.lanes))], rows[:depth])
		rows = rows[depth:]
	}
}

func (s *slicing) fill(i int, lanes []lane, rows []kernel.Row, p *point, w *workingSet, e *epoch) {
	slice, perUnit := &s.slices[i], 1/e.unit
	perCost := perUnit / (2 * e.lambdaFlow)
	*slice = kernel.Slice{}
	clear(rows)
	for j, l := range lanes {
		v, index := int(l.node), i*kernel.Lanes+j
		slice.Node[j] = l.node
		if l.depth > 0 {
			slice.Share[j] = 1 / float32(w.first[v+1]-w.first[v])
		}
		if l.first == w.first[v] {
			slice.Surplus[j] = float32(p.surplus[v] * perUnit)
			s.alpha[v], s.targets[index] = slice.Surplus[j]*slice.Share[j], l.node
		} else {
			s.extra, s.targets[index] = append(s.extra, int32(index)), int32(len(s.alpha)-1)
		}
		for k, m := range w.members[l.first : l.first+l.depth] {
			row, near, far := &rows[k], float32(-m.flow*perUnit), float32((p.Room(m.half)-m.flow)*perUnit)
			row.Other[j] = p.Halves[m.half].Other
			row.Cost[j] = float32(p.reducedCost(v, m.half) * perCost)
			row.Lower[j], row.Upper[j] = min(near, far), max(near, far)
		}
	}
}

// step takes one Halpern step.
func (s *slicing) step(weight float32) {
	kernel.Step(s.slices, s.depths, s.rows, s.alpha, s.next, weight)
	s.alpha, s.previous = s.previous, s.alpha
	alpha, next := s.alpha, s.next[:len(s.targets)]
	for i, v := range s.targets {
		alpha[v] = next[i]
	}
	for _, i := range s.extra {
		v := s.lanes[i].node
		alpha[v] += next[i] - float32(weight*s.previous[v])
	}
}

// lastStep ends the epoch on a plain step, and adds the epoch's changes to the
// point. It clamps in float64, so that a flow at a bound is exactly there.
func (s *slicing) lastStep(p *point, w *workingSet, e *epoch, total *sums) {
	s.eachSlice(func(_ int, lanes []lane, rows []kernel.Row) {
		for j, l := range lanes {
			var outflow, moves float64
			own, members := s.alpha[l.node], w.members[l.first:l.first+l.depth]
			for k, m := range members {
				row := &rows[k]
				change := row.Flow[j] + (own - s.alpha[row.Other[j]]) - row.Cost[j]
				flow := clamp(m.flow+float64(change)*e.unit, p.Room(m.half))
				outflow, moves = outflow+(flow-m.flow), moves+(flow-m.flow)*(flow-m.flow)
				members[k].flow = flow
			}
			p.surplus[l.node] -= outflow
			total[sumFlowMoved] += moves
		}
	})
	// With α/2 = π/2λ + r/d and π/λ = w·α of the step before, this is π/λ + r/d.
	weight := halpernWeight(e.length - 2)
	for v, surplus := range p.surplus {
		moved := (float64(s.alpha[v]) + weight*float64(s.previous[v])) * e.unit * e.lambdaPrice
		p.price[v] += moved
		total.addNode(p.price[v], moved, surplus, float64(max(w.first[v+1]-w.first[v], 1)))
	}
	w.settle(p, total)
}

package altstep

import (
	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/runtime/partition"
)

// slicing is a working set laid out for the kernel. The kernel sees changes since
// the start of the epoch only, so its float32 limits no accuracy: each epoch
// refines the float64 point before it.
type slicing struct {
	slices   []kernel.Slice
	depths   []int32
	firstRow []int32 // of each slice
	rows     []kernel.Row

	lanes   []lane  // in node order, which reads the graph in order
	targets []int32 // by place: where in alpha the lane's result goes
	extra   []lane  // the lanes that continue a hub

	alpha, previous []float32 // α/2 by node, with the ghosts'
	next            []float32 // α/2 by place
}

// lane is the members of the working set, all of one node, that one lane of the kernel's vectors steps.
type lane struct {
	node, first, depth int32
	place              uint32 // counting the lanes of all slices
}

func newSlicing(g *partition.Shard) slicing {
	size := g.Nodes() + g.Ghosts + 1 // the last entry is the target of the extra lanes
	return slicing{alpha: memory.Make[float32](size), previous: memory.Make[float32](size)}
}

// rowsOf returns the rows of a lane's slice, and its lane in them.
func (s *slicing) rowsOf(l lane) ([]kernel.Row, uint32) {
	i := l.place / kernel.Lanes
	return s.rows[s.firstRow[i]:][:s.depths[i]], l.place % kernel.Lanes
}

// lay lays the working set out for an epoch.
func (s *slicing) lay(p *point, w *workingSet, e *epoch) {
	s.lanes = memory.Resize(s.lanes, p.Nodes())[:0]
	for from := 0; from < p.Nodes(); from += window {
		s.addLanes(w, from, min(from+window, p.Nodes()))
	}
	count := (len(s.lanes) + kernel.Lanes - 1) / kernel.Lanes
	s.slices = memory.Resize(s.slices, count)
	s.depths = memory.Resize(s.depths, count)
	s.firstRow = memory.Resize(s.firstRow, count)
	clear(s.depths)
	for _, l := range s.lanes {
		s.depths[l.place/kernel.Lanes] = max(s.depths[l.place/kernel.Lanes], l.depth)
	}
	var rows int32
	for i, depth := range s.depths {
		s.firstRow[i] = rows
		rows += depth
	}
	s.rows = memory.Resize(s.rows, int(rows))
	s.next = memory.Resize(s.next, count*kernel.Lanes)
	s.targets = memory.Resize(s.targets, len(s.lanes))
	s.extra = s.extra[:0]
	clear(s.previous)
	clear(s.slices)
	clear(s.rows)
	for _, l := range s.lanes {
		s.fill(l, p, w, e)
	}
}

// addLanes appends the lanes of some nodes, and places them in order of depth. The
// order alternates, so that a slice that spans two windows is even too.
func (s *slicing) addLanes(w *workingSet, from, to int) {
	var at [laneDepth + 1]uint32
	before := len(s.lanes)
	for v := int32(from); v < int32(to); v++ {
		first, end := w.first[v], w.first[v+1]
		for ; end-first > laneDepth; first += laneDepth {
			s.lanes = append(s.lanes, lane{node: v, first: first, depth: laneDepth})
			at[laneDepth]++
		}
		s.lanes = append(s.lanes, lane{node: v, first: first, depth: end - first})
		at[end-first]++
	}
	place := uint32(before)
	for depth := range at {
		if from/window%2 == 0 {
			depth = laneDepth - depth
		}
		count := at[depth]
		at[depth] = place
		place += count
	}
	for i := before; i < len(s.lanes); i++ {
		l := &s.lanes[i]
		l.place = at[l.depth]
		at[l.depth]++
	}
}

func (s *slicing) fill(l lane, p *point, w *workingSet, e *epoch) {
	rows, j := s.rowsOf(l)
	v, slice, perUnit := int(l.node), &s.slices[l.place/kernel.Lanes], 1/e.unit
	slice.Node[j] = l.node
	if l.depth > 0 {
		slice.InverseDegree[j] = 1 / float32(w.first[v+1]-w.first[v])
	}
	if l.first == w.first[v] {
		slice.Surplus[j] = float32(p.surplus[v] * perUnit)
		s.alpha[v] = slice.Surplus[j] * slice.InverseDegree[j]
		s.targets[l.place] = l.node
	} else {
		s.extra = append(s.extra, l)
		s.targets[l.place] = int32(len(s.alpha) - 1)
	}
	perCost := perUnit / (2 * e.lambdaFlow)
	for k, m := range w.members[l.first : l.first+l.depth] {
		row, near, far := &rows[k], float32(-m.flow*perUnit), float32((p.Room(m.half)-m.flow)*perUnit)
		row.Other[j] = p.Halves[m.half].Other
		row.Cost[j] = float32(p.reducedCost(v, m.half) * perCost)
		row.Lower[j], row.Upper[j] = min(near, far), max(near, far)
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
	for _, l := range s.extra {
		alpha[l.node] += next[l.place] - float32(weight*s.previous[l.node])
	}
}

// lastStep ends the epoch on a plain step, and adds the epoch's changes to the
// point. It clamps in float64, so that a flow at a bound is exactly there.
func (s *slicing) lastStep(p *point, w *workingSet, e *epoch, total *sums) {
	for _, l := range s.lanes {
		var outflow, moves float64
		rows, j := s.rowsOf(l)
		own, members := s.alpha[l.node], w.members[l.first:l.first+l.depth]
		for k, m := range members {
			row := &rows[k]
			change := row.Flow[j] + (own - s.alpha[row.Other[j]]) - row.Cost[j]
			flow := clamp(m.flow+float64(change)*e.unit, p.Room(m.half))
			outflow += flow - m.flow
			moves += (flow - m.flow) * (flow - m.flow)
			members[k].flow = flow
		}
		p.surplus[l.node] -= outflow
		total[sumFlowMoved] += moves
	}
	// With α/2 = π/2λ + r/d and π/λ = w·α of the step before, this is π/λ + r/d.
	weight := halpernWeight(e.length - 2)
	for v, surplus := range p.surplus {
		moved := (float64(s.alpha[v]) + weight*float64(s.previous[v])) * e.unit * e.lambdaPrice
		p.price[v] += moved
		total.addNode(p.price[v], moved, surplus, float64(max(w.first[v+1]-w.first[v], 1)))
	}
	w.settle(p, total)
}

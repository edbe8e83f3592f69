package maxflow

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/parallel"
)

// solver finds a maximum flow. Its prices are 1 on the source's side of a minimum cut, and 0
// on the sink's. Of all minimum cuts it is the one with the fewest nodes on the sink's side.
type solver[A amount] struct {
	*problem
	graph[A]
	// slot has the half at the tail of each inner arc. At the end it becomes the flows.
	slot []int64
	// flow and price are nil until the end.
	flow, price []int64

	meter  *intflow.Meter
	whole  *region[A]
	pseudo *pseudoflow[A] // nil until it is needed
	// forests is the search that ended the routing, if one did and no flow has moved since.
	forests *trees[A]
}

// newSolver lays out a problem. The flows to start from need not be conserved.
func newSolver(p *problem, start []intflow.UsedArc) intflow.Solver {
	if 2*min(p.largest, p.limit) <= math.MaxInt32 {
		return newSolverOf[int32](p, start)
	}
	return newSolverOf[int64](p, start)
}

func newSolverOf[A amount](p *problem, start []intflow.UsedArc) *solver[A] {
	s := &solver[A]{problem: p, slot: memory.Make[int64](len(p.tail))}
	s.graph = layOut[A](p, s.slot)
	s.whole = wholeOf(s.graph)
	for _, used := range start {
		if tail, head := p.tail[used.Arc], p.head[used.Arc]; p.inner(tail, head) {
			flow := min(used.Flow, p.capacityOf(int(used.Arc)), mostSupply/int64(len(start)))
			s.send(&s.halves[s.slot[used.Arc]], A(flow))
			s.surplus[tail] -= flow
			s.surplus[head] += flow
		}
	}
	return s
}

// Solve finds the cut, and then makes a flow of the pseudoflow.
func (s *solver[A]) Solve(m *intflow.Meter) intflow.Outcome {
	s.meter = m
	stages := []func() bool{s.route, func() bool { return s.sendBack(forward) }, func() bool { return s.sendBack(backward) }}
	for _, stage := range stages {
		if proceed := stage(); !proceed {
			return intflow.Stopped()
		}
	}
	ends := []func(){func() { s.price = s.Prices() }, func() { s.flow = s.readFlows(s.slot) }}
	parallel.Each(len(ends), func(i int) { ends[i]() })
	return intflow.Optimal()
}

// sendBack returns stranded surpluses to the supplies that they came from, or deficits to the
// demands. They move within their own side of the cut, so the cut stays full.
func (s *solver[A]) sendBack(d direction) (proceed bool) {
	sign := int64(d)
	// own returns how much may stay at a node, because its terminal arcs can give it up.
	own := func(v int) int64 { return max(0, sign*s.supply[v]) }
	stranded := false
	for v, left := range s.surplus {
		stranded = stranded || sign*left > own(v)
	}
	if !stranded {
		return true
	}
	beyond := memory.Make[int64](len(s.surplus))
	for v, left := range s.surplus {
		if sign*left >= 0 {
			beyond[v] = left - sign*own(v)
		}
	}
	s.whole.surplus, s.forests = beyond, nil
	s.uproot()
	proceed = s.drive(math.MaxInt64, s.beginRound(d)) == ended
	s.whole.surplus = s.surplus
	for v, left := range s.surplus {
		if sign*left >= 0 {
			s.surplus[v] = beyond[v] + sign*own(v)
		}
	}
	return proceed
}

// Flows returns the flow of each arc.
func (s *solver[A]) Flows() []int64 {
	if s.flow != nil {
		return s.flow
	}
	return s.readFlows(memory.Make[int64](len(s.slot)))
}

// readFlows fills in flow, which may be the slots themselves. What is left at a node comes off its terminal arcs.
func (s *solver[A]) readFlows(flow []int64) []int64 {
	parallel.Ranges(len(flow), parallel.Chunks(len(flow)), func(_, from, to int) {
		p, halves, slot := *s.problem, s.halves, s.slot // Copies stay in registers across the stores.
		for a := from; a < to; a++ {
			if p.inner(p.tail[a], p.head[a]) {
				flow[a] = max(0, p.capacityOf(a)-int64(halves[slot[a]].room))
			}
		}
	})
	left := slices.Clone(s.surplus)
	for _, a := range s.terminal {
		v, sign := s.head[a], int64(forward)
		if v == s.sink {
			v, sign = s.tail[a], int64(backward)
		}
		unused := min(max(sign*left[v], 0), s.capacityOf(int(a)))
		left[v] -= sign * unused
		flow[a] = s.capacityOf(int(a)) - unused
	}
	return flow
}

// Prices marks with 1 the nodes that cannot reach a deficit.
func (s *solver[A]) Prices() []int64 {
	if s.price != nil {
		return s.price
	}
	price := memory.Make[int64](len(s.surplus))
	if s.forests != nil {
		s.forests.markReceiving()
		for v, label := range s.forests.label {
			if label >= 0 {
				price[v] = 1
			}
		}
	} else {
		search := wholeOf(s.graph) // A paused method still needs its own labels.
		search.relabelAll(forward, memory.Make[int32](len(price)))
		for v, label := range search.label {
			if label == cutOff {
				price[v] = 1
			}
		}
	}
	if s.sink != none {
		price[s.sink] = 0
	}
	return price
}

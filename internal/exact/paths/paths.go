// Package paths is the method of successive shortest paths (Ahuja, Magnanti and Orlin,
// "Network Flows", §9.7). It sends surpluses to deficits along paths of least reduced cost.
//
// Its invariant is complementary slackness: no arc with room has a negative reduced cost.
// A search costs O(m + n log C) at worst, and there may be one for each unit of supply. So
// it is quick where few nodes carry flow, and slow elsewhere.
//
// It departs from the book in three ways:
//
//   - A search stops at the nearest deficit, and moves only the prices of the nodes that it settled.
//   - Searches also run backwards, from deficits.
//   - It works in rounds of longer and longer searches. A node behind dear arcs then finds its
//     own way out, before a search from elsewhere crosses the whole network to reach it.
package paths

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/radix"
	"github.com/flowd-engine/flowd/internal/memory"
)

// Solver is the method on one instance.
type Solver struct {
	*intflow.Instance
	stars   [2]star
	flow    []int64
	surplus []int64
	labels  []label
	carries []bool // whether any of the node's arcs has had flow
	meter   *intflow.Meter
	// unrouted is the sum of the positive surpluses.
	unrouted int64
	// scansLeft is how many more arcs may be scanned before the solver gives up.
	scansLeft int

	// These belong to the search under way.
	heap    radix.Heap
	search  int32
	settled []int32
}

// New returns a solver that starts from flows and prices that satisfy complementary slackness.
// Nil prices are zero. It keeps the flows, and gives up after so many scans for each arc.
func New(p *intflow.Instance, flow, price []int64, scansPerArc float64) *Solver {
	s := &Solver{
		Instance: p, stars: newStars(p), flow: flow, surplus: p.Surpluses(flow),
		labels: memory.Make[label](p.Nodes()), carries: make([]bool, p.Nodes()),
		scansLeft: int(scansPerArc * float64(p.Arcs())),
	}
	for v := range price {
		s.labels[v].price = price[v]
	}
	for _, surplus := range s.surplus {
		s.unrouted += max(surplus, 0)
	}
	for a, x := range flow {
		if x != 0 {
			s.carries[p.Tail[a]], s.carries[p.Head[a]] = true, true
		}
	}
	return s
}

// Unrouted returns the sum of the surpluses.
func (s *Solver) Unrouted() int64 { return s.unrouted }

// Solve is part of [intflow.Solver]. It also stops when its scans are used up.
func (s *Solver) Solve(m *intflow.Meter) intflow.Outcome {
	s.meter = m
	var unbalanced []int32
	for v, surplus := range s.surplus {
		if surplus != 0 {
			unbalanced = append(unbalanced, int32(v))
		}
	}
	m.Work += int64(workToBegin * s.Arcs())
	for limit := firstLimit; len(unbalanced) > 0; limit = min(limitGrowth*limit, s.Nodes()+1) {
		for _, v := range unbalanced {
			if outcome, ended := s.discharge(v, limit); ended {
				return outcome
			}
		}
		unbalanced = slices.DeleteFunc(unbalanced, func(v int32) bool { return s.surplus[v] == 0 })
	}
	return intflow.Optimal()
}

// discharge searches from v until it is balanced, or a search has settled limit nodes.
func (s *Solver) discharge(v int32, limit int) (_ intflow.Outcome, ended bool) {
	for s.surplus[v] != 0 {
		before := s.scansLeft
		if open := s.searchFrom(v, limit); !open {
			return intflow.Infeasible(slices.Sorted(slices.Values(s.settled))), true
		}
		proceed := s.meter.Spend(workPerScan * (before - s.scansLeft))
		if !proceed || s.scansLeft < 0 || s.labels[v].isPastLimit() {
			return intflow.Stopped(), true
		}
		if len(s.settled) == limit {
			break
		}
	}
	return intflow.Outcome{}, false
}

// Flows is part of [intflow.Point].
func (s *Solver) Flows() []int64 { return s.flow }

// Prices is part of [intflow.Point].
func (s *Solver) Prices() []int64 {
	price := make([]int64, len(s.labels))
	for v := range price {
		price[v] = s.labels[v].price
	}
	return price
}

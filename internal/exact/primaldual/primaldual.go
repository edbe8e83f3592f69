// Package primaldual finishes from prices that are already optimal, or nearly so. It takes one step of Ford and
// Fulkerson's primal-dual method (Ahuja, Magnanti and Orlin, "Network Flows", §9.8), and leaves the rest to shortest paths.
//
// At optimal prices, only the arcs with no reduced cost are free, and a maximum flow on them is an optimum.
// Where many costs tie those arcs are many, and the simplex would need a pivot for nearly every node to choose among them.
package primaldual

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/maxflow"
	"github.com/flowd-engine/flowd/internal/exact/paths"
)

// workToSplit is the work, for each arc, of finding the free ones and writing their flows back.
const workToSplit = 8

// New is an [intflow.Method] that needs a start. Like shortest paths, it may stop with no verdict.
func New(p *intflow.Instance, start *intflow.Start) intflow.Solver {
	first := func(p *intflow.Instance, start *intflow.Start) intflow.Solver {
		return &step{Instance: p, flow: p.FlowsAt(start), price: start.Price}
	}
	return intflow.Relay(first, paths.Method)(p, start)
}

// step routes all that can be routed at fixed prices.
type step struct {
	*intflow.Instance
	flow, price []int64
}

func (s *step) Flows() []int64  { return s.flow }
func (s *step) Prices() []int64 { return s.price }

func (s *step) Solve(m *intflow.Meter) intflow.Outcome {
	free, arcs, start := s.freeArcs()
	m.Work += int64(workToSplit * s.Arcs())
	router := maxflow.Feasible(free, start)
	router.Solve(m) // Whatever it cannot route is left to shortest paths.
	for i, flow := range router.Flows() {
		s.flow[arcs[i]] = flow
	}
	return intflow.Stopped()
}

// freeArcs returns the instance of the arcs with no reduced cost, their numbers
// and their flows. The others' flows go into its supplies.
func (s *step) freeArcs() (free *intflow.Instance, arcs []int32, start *intflow.Start) {
	free, start = &intflow.Instance{Supply: slices.Clone(s.Supply)}, &intflow.Start{Price: s.price}
	for a, flow := range s.flow {
		switch reduced := s.ReducedCost(a, s.price); {
		case reduced == 0:
			if flow > 0 {
				start.Used = append(start.Used, intflow.UsedArc{Arc: int32(len(arcs)), Flow: flow})
			}
			arcs = append(arcs, int32(a))
		case flow == 0:
		case reduced > 0:
			s.flow[a] = 0
		default:
			free.Supply[s.Tail[a]] -= flow
			free.Supply[s.Head[a]] += flow
		}
	}
	free.Tail, free.Head, free.Capacity = pick(s.Tail, arcs), pick(s.Head, arcs), pick(s.Capacity, arcs)
	return free.WithoutCosts(), arcs, start
}

func pick[T any](values []T, indices []int32) []T {
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = values[index]
	}
	return picked
}

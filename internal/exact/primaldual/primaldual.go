// Package primaldual is Ford and Fulkerson's primal-dual method (Ahuja, Magnanti and Orlin, "Network Flows", §9.8).
//
// At given prices, only the arcs with no reduced cost are free, and a maximum flow on them routes all that those prices allow.
// Where many costs tie those arcs are many, and the simplex would need a pivot for nearly every node to choose among them.
// [Finish] takes one such step from prices that are about optimal. [Phases] finds the prices too.
package primaldual

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/maxflow"
	"github.com/flowd-engine/flowd/internal/exact/paths"
	"github.com/flowd-engine/flowd/internal/memory"
)

// Finish is an [intflow.Method] that needs a start. It leaves the rest to shortest paths, which may stop with no verdict.
func Finish(p *intflow.Instance, start *intflow.Start) intflow.Solver {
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
	arcs, flows := s.route(m)
	for i, flow := range flows {
		s.flow[arcs[i]] = flow
	}
	return intflow.Stopped()
}

// route returns the free arcs, and flows on them that route as much as they can.
func (s *step) route(m *intflow.Meter) (arcs []int32, flows []int64) {
	free, arcs, start := s.freeArcs()
	m.Work += int64(workToSplit * s.Arcs())
	router := maxflow.Most(free, start)
	router.Solve(m)
	return arcs, router.Flows()
}

// freeArcs returns the instance, without costs, of the arcs with no reduced cost, their numbers
// and their flows. The others' flows go into its supplies.
func (s *step) freeArcs() (free *intflow.Instance, arcs []int32, start *intflow.Start) {
	free, start = &intflow.Instance{Supply: slices.Clone(s.Supply)}, &intflow.Start{Price: s.price}
	for a, flow := range s.flow {
		switch reduced := s.ReducedCost(a, s.price); {
		case reduced == 0:
			if flow > 0 {
				start.Used = memory.Append(start.Used, intflow.UsedArc{Arc: int32(len(arcs)), Flow: flow})
			}
			arcs = memory.Append(arcs, int32(a))
		case flow == 0:
		case reduced > 0:
			s.flow[a] = 0
		default:
			free.Supply[s.Tail[a]] -= flow
			free.Supply[s.Head[a]] += flow
		}
	}
	free.Tail, free.Head = memory.Pick(s.Tail, arcs), memory.Pick(s.Head, arcs)
	free.Capacity = memory.Pick(s.Capacity, arcs)
	return free, arcs, start
}

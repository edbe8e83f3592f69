package maxflow

import "github.com/flowd-engine/flowd/internal/exact/intflow"

// Feasible is an [intflow.Method] for an instance without costs. It finds a flow, or a cut that proves there is none.
func Feasible(p *intflow.Instance, start *intflow.Start) intflow.Solver {
	return feasible{Most(p, start), p}
}

// Most returns a solver whose flows end by routing as much of the supplies as can be routed. It ignores the costs.
func Most(p *intflow.Instance, start *intflow.Start) intflow.Solver {
	q := &problem{tail: p.Tail, head: p.Head, capacity: p.Capacity, supply: p.Supply, source: none, sink: none, limit: 1}
	for _, supply := range p.Supply {
		q.limit += max(supply, 0) // A flow without cycles puts no more on any arc.
	}
	for _, capacity := range p.Capacity {
		q.largest = max(q.largest, capacity)
	}
	var used []intflow.UsedArc
	if start != nil {
		used = start.Used
	}
	return newSolver(q, used)
}

type feasible struct {
	intflow.Solver
	instance *intflow.Instance
}

func (f feasible) Solve(m *intflow.Meter) intflow.Outcome {
	outcome := f.Solver.Solve(m)
	if !outcome.Proved() {
		return outcome
	}
	if cut := f.instance.Cut(f.Flows()); len(cut) > 0 {
		return intflow.Infeasible(cut)
	}
	return outcome
}

// Prices returns zeros, at which any feasible flow is optimal.
func (f feasible) Prices() []int64 { return make([]int64, f.instance.Nodes()) }

// Refute is an [intflow.Method] that ignores the costs. It finds a cut, or else stops with no verdict, at a feasible flow.
func Refute(p *intflow.Instance, _ *intflow.Start) intflow.Solver { return &refuter{Instance: p} }

type refuter struct {
	*intflow.Instance
	router cutter // nil until it is laid out
}

// cutter is a solver that can stop as soon as it has its cut.
type cutter interface {
	intflow.Solver
	findCut(m *intflow.Meter) []int32
}

func (r *refuter) Solve(m *intflow.Meter) intflow.Outcome {
	if proceed := m.Spend(workToLayOut * r.Arcs()); !proceed {
		return intflow.Stopped()
	}
	r.router = Most(r.Instance, nil).(cutter)
	if cut := r.router.findCut(m); cut != nil {
		return intflow.Infeasible(cut)
	}
	return intflow.Stopped()
}

func (r *refuter) Flows() []int64 {
	if r.router == nil {
		return r.FlowsAt(nil)
	}
	return r.router.Flows()
}

func (r *refuter) Prices() []int64 { return make([]int64, r.Nodes()) }

// findCut routes all that it can. It returns the nodes that reach the deficits that are left, or those
// that the surpluses reach if they are fewer. It returns nil if nothing is left, or the meter stopped it.
func (s *solver[A]) findCut(m *intflow.Meter) (cut []int32) {
	s.meter = m
	if proceed := s.route(); !proceed {
		return nil
	}
	if surplus, _ := s.unrouted(); surplus == 0 {
		return nil
	}
	for _, d := range []direction{forward, backward} {
		search := wholeOf(s.graph)
		search.relabelAll(d, make([]int32, len(s.surplus)))
		var side []int32
		for v, label := range search.label {
			if label != cutOff {
				side = append(side, int32(v))
			}
		}
		if cut == nil || len(side) < len(cut) {
			cut = side
		}
	}
	return cut
}

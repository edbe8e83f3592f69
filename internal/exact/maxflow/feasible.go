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

package paths

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
)

// method is the solver on any instance, from any start.
type method struct {
	*Solver
	instance *intflow.Instance
	start    *intflow.Start
	drive    Driver
}

// Driver takes a new solver to its end, by [Solver.Solve] or by steps of its own.
type Driver func(*Solver, *intflow.Meter) intflow.Outcome

// Method is an [intflow.Method]. It fills each arc of negative reduced cost, and empties each of positive.
//
// An arc with no limit cannot be filled, so it gets one. If that limit matters, as it does on an
// unbounded network, the solver stops with no verdict.
func Method(p *intflow.Instance, start *intflow.Start) intflow.Solver {
	return Driven(p, start, (*Solver).Solve)
}

// Driven is [Method] with another way to route the flow.
func Driven(p *intflow.Instance, start *intflow.Start, drive Driver) intflow.Solver {
	return &method{instance: p, start: start, drive: drive}
}

func (me *method) Solve(m *intflow.Meter) intflow.Outcome {
	p, limited := me.instance, *me.instance
	flow, price := p.FlowsAt(me.start), make([]int64, p.Nodes())
	if me.start != nil {
		price, me.start = me.start.Price, nil
	}
	var bound int64
	for a, capacity := range p.Capacity {
		switch reduced := p.ReducedCost(a, price); {
		case reduced > 0 && flow[a] != 0:
			flow[a] = 0
		case reduced < 0 && capacity < intflow.Unlimited:
			flow[a] = capacity
		case reduced < 0:
			if bound == 0 {
				bound, limited.Capacity = p.FlowBound(), slices.Clone(p.Capacity)
			}
			limited.Capacity[a], flow[a] = bound, bound
		}
	}
	me.Solver = New(&limited, flow, price, noLimit)
	outcome := me.drive(me.Solver, m)
	if holds := bound == 0 || outcome.Cut == nil && p.Proves(flow, me.Prices()); !holds {
		return intflow.Stopped()
	}
	return outcome
}

// noLimit is more work for each arc than any solve could make.
const noLimit = 1 << 31

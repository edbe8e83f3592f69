package intflow

// Relay returns the method that runs first and, if that ends with no verdict, goes on from its point with second.
func Relay(first, second Method) Method {
	return func(p *Instance, start *Start) Solver {
		return &relay{Solver: first(p, start), instance: p, second: second}
	}
}

type relay struct {
	Solver   // the one that is at work
	instance *Instance
	second   Method
}

func (r *relay) Solve(m *Meter) Outcome {
	outcome := r.Solver.Solve(m)
	if outcome.Proved() || m.refused {
		return outcome
	}
	r.Solver = r.second(r.instance, r.instance.StartFrom(r.Solver))
	return r.Solver.Solve(m)
}

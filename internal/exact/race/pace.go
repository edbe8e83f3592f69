package race

import "github.com/flowd-engine/flowd/internal/exact/intflow"

// unpaced returns the contender of a method that cannot tell how far it has come.
// It expects its prior, and then as much again as it is overdue.
func unpaced(method intflow.Method) func(Entry) Contender {
	return func(e Entry) Contender { return &budgeted{method(e.Instance, e.Start), e.prior} }
}

type budgeted struct {
	intflow.Solver
	work float64
}

func (b *budgeted) Forecast(done intflow.Progress, _ bool) Forecast {
	overrun := float64(done.Work) - b.work
	return Forecast{Left: max(-overrun, overrun)}
}

// paced returns the contender of a method whose solvers are an [intflow.Router].
func paced(method intflow.Method) func(Entry) Contender {
	return func(e Entry) Contender {
		return &router{Solver: method(e.Instance, e.Start), nodes: e.Nodes()}
	}
}

// router forecasts from how quickly its solver routes the flow.
type router struct {
	intflow.Solver
	nodes int
	// earlier and latest are marks of its progress. The earlier is from about a third of its work ago, or more.
	earlier, latest mark
}

type mark struct{ work, unrouted, pivots int64 }

// Forecast takes the recent pace. The solver must route the rest of the flow, and
// a simplex will pivot about once more for each node. The end is usually slower, so this errs in its favour.
func (r *router) Forecast(done intflow.Progress, ended bool) Forecast {
	if ended {
		return Forecast{}
	}
	now := mark{done.Work, r.Solver.(intflow.Router).Unrouted(), done.Pivots}
	if 2*now.work >= 3*r.latest.work {
		r.earlier, r.latest = r.latest, now
	}
	if now.unrouted > 0 && now.unrouted >= r.earlier.unrouted {
		return Forecast{Left: never}
	}
	times := float64(now.unrouted) / float64(max(r.earlier.unrouted-now.unrouted, 1))
	if now.pivots > r.earlier.pivots {
		times = max(times, float64(r.nodes)/float64(now.pivots-r.earlier.pivots))
	}
	return Forecast{Left: times * float64(now.work-r.earlier.work)}
}

package actors

import (
	"context"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/method/altstep"
	"github.com/flowd-engine/flowd/internal/method/transportation"
	"github.com/flowd-engine/flowd/network"
)

// solveConvex solves a network with curves or budgets as a program. Whether its
// supplies can be routed at all is still settled exactly, and first.
func (m *programMethod) solveConvex(ctx context.Context, j *job, problem network.Problem) (*network.Result, error) {
	n := problem.(*network.Network)
	free := *n
	free.Cost, free.Curves, free.Budgets = network.Zeros(n.Arcs()), nil, nil
	j.reduction = reduce(&free, "")
	if r, err := j.simplex(ctx, &free); err != nil {
		return nil, err
	} else if r.Status == network.StatusInfeasible {
		r.Explanation = n.Explain(r.Certificate)
		return r, nil
	}
	r, err := m.solveProgram(ctx, j, n.LP())
	if err == nil && r.Status == network.StatusOptimal {
		duals := r.Duals.Floats()
		r.Flows, r.Prices, r.X, r.Duals = r.X, network.Floats(duals[:n.Nodes()]), network.Vector{}, network.Floats(duals[n.Nodes():])
	}
	return r, err
}

func (m *programMethod) solveLinear(j *job, ctx context.Context, n *network.Network) (*network.Result, error) { //nolint:revive // as a method of job
	return m.descend(j, n.LP()).onNetwork(ctx, n)
}

func admitTransportation(problem network.Problem) error {
	return transportation.Admit(reduce(problem.(*network.Network), "").minCost)
}

func (j *job) transportation(ctx context.Context, n *network.Network) (*network.Result, error) {
	j.ran.Method = config.MethodTransportation
	d := &descent{job: j, tolerance: j.plan.tolerance(), serial: transportation.New(n), restore: func(x, y []float64, _ bool) (_, _ []float64) { return x, y }}
	return d.onNetwork(ctx, n)
}

// onNetwork runs a descent on a linear network. Its rays count for nothing here: at
// one, or if it stalls, the exact solver is asked.
func (d *descent) onNetwork(ctx context.Context, n *network.Network) (*network.Result, error) {
	defer d.close()
	var point altstep.Iterate
	d.measure = func(flows, prices []float64) *network.Result {
		point = altstep.Iterate{Prices: prices}
		for a, flow := range flows {
			point.Arcs, point.Flows = append(point.Arcs, int32(a)), append(point.Flows, flow-n.Lower.Float(a))
		}
		return d.reduction.approximate(point)
	}
	if err := d.until(ctx, d.trend.stalled); err != nil {
		return nil, err
	}
	converged, exact := d.found != nil && d.found.Status == network.StatusOptimal, d.plan.Finish != config.FinishNone
	if converged && !exact {
		return d.found, nil
	} else if d.found == nil && d.usedUp() {
		return d.limit(), nil
	}
	r, err := d.finish(ctx, n, startAt(point))
	if err != nil || exact || r.Status != network.StatusOptimal {
		return r, err
	}
	d.lp = nil
	if err := d.until(ctx, d.futile); err != nil || d.found != nil {
		return d.found, err
	}
	return d.gaveUp(), nil
}

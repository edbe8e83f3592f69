package mincost

import (
	"context"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/engine/lp"
	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/network"
)

// runGeneral runs a method for general programs on a linear network. A ray counts for
// nothing here: at one, or if the iteration stalls, the exact solver is asked.
func (d *driver) runGeneral(ctx context.Context, it *lp.Iteration) (*network.Result, error) {
	defer it.Close()
	var point *exact.Start
	it.Measure = func(flows, prices []float64) *network.Result {
		point = &exact.Start{Prices: prices}
		for a, flow := range flows {
			point.Arcs = append(point.Arcs, int32(a))
			point.Flows = append(point.Flows, flow-d.network.Lower.Float(a))
		}
		return d.approximate(point)
	}
	found, err := it.Until(ctx, it.Trend.Stalled)
	wantsExact := d.Finish != config.FinishNone
	switch {
	case err != nil:
		return nil, err
	case found != nil && found.Status == network.StatusOptimal && !wantsExact:
		return found, nil
	case found == nil && d.OutOfIterations():
		return d.IterationLimit(), nil
	}
	r, err := d.finish(ctx, point)
	if err != nil || wantsExact || r.Status != network.StatusOptimal {
		return r, err
	}
	// There is an optimum, and the iteration was asked to find it alone.
	it.IgnoreRays()
	found, err = it.Until(ctx, it.Hopeless)
	if err != nil || found != nil {
		return found, err
	}
	return it.GaveUp(), nil
}

// SolveConvex solves a network with curves or budgets as a program. Whether its
// supplies can be routed at all is still settled exactly, and first.
func SolveConvex(ctx context.Context, j *job.Job, n *network.Network) (*network.Result, error) {
	free := *n
	free.Cost, free.Curves, free.Budgets = network.Zeros(n.Arcs()), nil, nil
	feasible, err := newDriver(j, newBalanced(&free, "")).simplexAlone(ctx)
	if err != nil {
		return nil, err
	}
	if feasible.Status == network.StatusInfeasible {
		feasible.Explanation = n.Explain(feasible.Certificate)
		return feasible, nil
	}
	r, err := lp.Solve(ctx, j, n.LP())
	if err != nil {
		return nil, err
	}
	r.Flows, r.X = r.X, network.Vector{}
	switch {
	case r.Status == network.StatusOptimal:
		duals := r.Duals.Floats()
		r.Prices, r.Duals = network.Floats(duals[:n.Nodes()]), network.Floats(duals[n.Nodes():])
	case r.Status == network.StatusUnbounded && len(n.Budgets) == 0:
		r.Flows = feasible.Flows // With no budget to meet, the checker wants an exact flow.
	}
	return r, nil
}

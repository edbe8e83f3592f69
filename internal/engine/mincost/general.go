package mincost

import (
	"context"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/iterate"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/method/papers/transportation"
	"github.com/flowd-engine/flowd/network"
)

// Iterate returns the driver of an iteration for general programs.
func Iterate(method iterate.Method) job.Driver[*network.Network] {
	return func(ctx context.Context, j *job.Job, n *network.Network) (*network.Result, error) {
		return newDriver(j, n).runGeneral(ctx, iterate.New(j, method, n.LP()))
	}
}

// Transportation is a [job.Driver].
func Transportation(ctx context.Context, j *job.Job, n *network.Network) (*network.Result, error) {
	return newDriver(j, n).runGeneral(ctx, iterate.NewSerial(j, transportation.New(n)))
}

// runGeneral runs a method for general programs on a linear network. A ray counts for
// nothing here: at one, or if the iteration stalls, the exact solver is asked.
func (d *driver) runGeneral(ctx context.Context, it *iterate.Iteration) (*network.Result, error) {
	defer it.Close()
	var point *intflow.Iterate
	it.Confirm = d.Accepts
	it.Measure = func(flows, prices []float64) *network.Result {
		point = &intflow.Iterate{Prices: prices}
		for a, flow := range flows {
			point.Arcs = append(point.Arcs, int32(a))
			point.Flows = append(point.Flows, flow-d.network.Lower.Float(a))
		}
		return d.approximate(point)
	}
	found, err := it.Until(ctx, func() bool { return it.Trend.Stalled() || it.Refuted() })
	wantsExact := d.Finish != config.FinishNone
	switch {
	case err != nil:
		return nil, err
	case found != nil && found.Status == network.StatusOptimal && !wantsExact:
		return found, nil
	case found == nil && d.OutOfIterations():
		return d.stopAt(point), nil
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

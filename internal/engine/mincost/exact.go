package mincost

import (
	"context"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/network"
)

// simplexAlone solves with no iteration.
func (d *driver) simplexAlone(ctx context.Context) (*network.Result, error) {
	d.Ran.Method = config.MethodSimplex
	return d.finish(ctx, d.warm)
}

// finish takes an iterate to an exact answer.
func (d *driver) finish(ctx context.Context, start *exact.Start) (*network.Result, error) {
	return d.runExact(ctx, simplex.New, start)
}

// runExact runs an exact solver, and reports its progress.
func (d *driver) runExact(ctx context.Context, method intflow.Method, start *exact.Start) (*network.Result, error) {
	pivotsBefore := d.Ran.Pivots
	r := exact.Solve(d.network, method, start, d.WatchExact(ctx, d.measure))
	d.Ran.Pivots = pivotsBefore + r.Pivots
	d.Ran.Augmentations += r.Augmentations
	if r.Status == network.StatusLimit {
		return nil, ctx.Err()
	}
	return r, nil
}

func (d *driver) measure(flows, prices *network.Vector) (objective float64, _ network.Residuals) {
	cost, residuals := d.network.Measure(flows, prices)
	return d.form.Objective(cost), residuals
}

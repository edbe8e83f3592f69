package mincost

import (
	"context"
	"time"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/job"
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
	d.NextReportIn(job.ReportEvery)
	pivotsBefore := d.Ran.Pivots
	r := exact.Solve(d.network, method, start, func(progress intflow.Progress, point func() (_, _ network.Vector)) bool {
		d.Ran.Pivots = pivotsBefore + progress.Pivots
		if ctx.Err() != nil {
			d.measure(point)
			return false
		}
		if d.ReportIsDue() {
			began := time.Now()
			d.measure(point)
			d.Report(network.PhaseFinish)
			d.NextReportIn(max(job.ReportEvery, workPerMeasurement*time.Since(began)))
		}
		return true
	})
	d.Ran.Pivots = pivotsBefore + r.Pivots
	d.Ran.Augmentations += r.Augmentations
	if r.Status == network.StatusLimit {
		return nil, ctx.Err()
	}
	return r, nil
}

func (d *driver) measure(point func() (flows, prices network.Vector)) {
	flows, prices := point()
	cost, residuals := d.network.Measure(&flows, &prices)
	d.Measured(d.form.Objective(cost), residuals)
}

package mincost

import (
	"context"
	"slices"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/presolve"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/network"
)

// exactCheckpoint names the checkpoints of the exact solvers. Any of them can go on from another's.
const exactCheckpoint = "exact"

// Exact returns the driver of an exact solver.
func Exact(method intflow.Method) job.Driver[*network.Network] {
	return func(ctx context.Context, j *job.Job, n *network.Network) (*network.Result, error) {
		d := newDriver(j, n)
		d.resume(ctx)
		if j.Presolve == config.PresolveOff {
			return d.runExact(ctx, method)
		}
		var report presolve.Report
		r, err := d.runExact(ctx, presolve.Around(method, &report))
		if r != nil && j.Auto() {
			r.Choice = report.String()
		}
		return r, err
	}
}

// finish takes an iterate to an exact answer. It leaves the iteration's checkpoint standing.
func (d *driver) finish(ctx context.Context, start *intflow.Iterate) (*network.Result, error) {
	return d.solveExactly(ctx, simplex.New, start, d.WatchExact(ctx, d.network.Measure))
}

// resume makes the exact solvers' last checkpoint the start, if there is one. A
// job may solve several networks, and it may be another's.
func (d *driver) resume(ctx context.Context) {
	last := d.NewCheckpoints(exactCheckpoint).Load(ctx)
	foreign := func(a int32) bool { return int(a) >= d.network.Arcs() }
	if last == nil || len(last.Dual) != d.network.Nodes() || slices.ContainsFunc(last.Indices, foreign) {
		return
	}
	d.warm = &intflow.Iterate{Prices: last.Dual, Arcs: last.Indices, Flows: last.Primal}
	d.Ran.ResumedFrom = last.Iterations
}

// runExact runs an exact solver from the job's start, and takes checkpoints. If
// the solver gives up, there is no result and no error.
func (d *driver) runExact(ctx context.Context, method intflow.Method) (*network.Result, error) {
	start, checkpoints := d.warm, d.NewCheckpoints(exactCheckpoint)
	d.warm = nil // The solver makes its own copy, and this one can then be freed.
	report := d.WatchExact(ctx, d.network.Measure)
	return d.solveExactly(ctx, method, start, func(progress intflow.Progress, point func() (_, _ network.Vector)) bool {
		if proceed := report(progress, point); !proceed {
			return false
		}
		steps := progress.Iterations + progress.Pivots + progress.Augmentations
		if steps > 0 && checkpoints.Due() {
			checkpoints.Save(ctx, func() *mesh.Checkpoint { return d.checkpoint(d.Ran.ResumedFrom+steps, point) })
		}
		return true
	})
}

func (d *driver) checkpoint(steps int64, point func() (flows, prices network.Vector)) *mesh.Checkpoint {
	flows, prices := point()
	at := intflow.IterateOf(d.network, &network.Result{Flows: flows, Prices: prices})
	return &mesh.Checkpoint{Iterations: steps, Indices: at.Arcs, Primal: at.Flows, Dual: at.Prices}
}

// solveExactly adds the solver's counts to the job's.
func (d *driver) solveExactly(
	ctx context.Context, m intflow.Method, from *intflow.Iterate, w exact.Watch,
) (*network.Result, error) {
	before := d.Ran
	r := exact.Solve(d.network, m, from, w)
	d.Ran.Iterations = before.Iterations + r.Iterations
	d.Ran.Pivots = before.Pivots + r.Pivots
	d.Ran.Augmentations = before.Augmentations + r.Augmentations
	if r.Status == network.StatusLimit {
		return nil, ctx.Err()
	}
	return r, nil
}

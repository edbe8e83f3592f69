package mincost

import (
	"context"
	"slices"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/network"
)

// exactCheckpoint names the checkpoints of the exact solvers. Any of them can go on from another's.
const exactCheckpoint = "exact"

// simplexAlone solves with no iteration.
func (d *driver) simplexAlone(ctx context.Context) (*network.Result, error) {
	d.Ran.Method = config.MethodSimplex
	return d.finish(ctx, d.warm)
}

// finish takes an iterate to an exact answer. It leaves the iteration's checkpoint standing.
func (d *driver) finish(ctx context.Context, start *exact.Start) (*network.Result, error) {
	return d.solveExactly(ctx, simplex.New, start, d.WatchExact(ctx, d.measure))
}

// resume makes the exact solvers' last checkpoint the start, if there is one. A
// job may solve several networks, and it may be another's.
func (d *driver) resume(ctx context.Context) {
	last := d.NewCheckpoints(exactCheckpoint).Load(ctx)
	foreign := func(a int32) bool { return int(a) >= d.network.Arcs() }
	if last == nil || len(last.Dual) != d.network.Nodes() || slices.ContainsFunc(last.Indices, foreign) {
		return
	}
	d.warm = &exact.Start{Prices: last.Dual, Arcs: last.Indices, Flows: last.Primal}
	d.Ran.ResumedFrom = last.Iterations
}

// runExact runs an exact solver from the job's start, and takes checkpoints. If
// the solver gives up, there is no result and no error.
func (d *driver) runExact(ctx context.Context, method intflow.Method) (*network.Result, error) {
	start, checkpoints := d.warm, d.NewCheckpoints(exactCheckpoint)
	d.warm = nil // The solver makes its own copy, and this one can then be freed.
	report := d.WatchExact(ctx, d.measure)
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
	c := &mesh.Checkpoint{Iterations: steps, Dual: make([]float64, prices.Len())}
	for v := range c.Dual {
		c.Dual[v] = prices.Float(v)
	}
	for a := range flows.Len() {
		if flow := flows.Float(a) - d.network.Lower.Float(a); flow > 0 {
			c.Indices, c.Primal = append(c.Indices, int32(a)), append(c.Primal, flow)
		}
	}
	return c
}

// solveExactly adds the solver's counts to the job's.
func (d *driver) solveExactly(ctx context.Context, m intflow.Method, from *exact.Start, w exact.Watch) (*network.Result, error) {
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

func (d *driver) measure(flows, prices *network.Vector) (objective float64, _ network.Residuals) {
	cost, residuals := d.network.Measure(flows, prices)
	return d.form.Objective(cost), residuals
}

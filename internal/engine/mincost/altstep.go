package mincost

import (
	"context"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/group"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/method/altstep"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/network"
)

// AlternatingStep returns the driver of the alternating step, which the exact finish follows unless that is turned off.
func AlternatingStep(classic bool) job.Driver[*network.Network] {
	return func(ctx context.Context, j *job.Job, n *network.Network) (*network.Result, error) {
		return newDriver(j, n).alternate(ctx, classic)
	}
}

func (d *driver) alternate(ctx context.Context, classic bool) (*network.Result, error) {
	if d.network.Nodes() == 0 || d.network.Supply.Sum().Sign() != 0 {
		r, err := d.finish(ctx, d.warm)
		if err == nil {
			r.Method = config.MethodSimplex
			r.Choice = "There was nothing to iterate on: the network is empty, or its supplies do not balance."
		}
		return r, err
	}
	it := &iteration{job: d.Job, network: d.network}
	if classic {
		it.classic = &altstep.Classic{Rho: d.Rho}
	}
	it.actors = group.New(ctx, d.Job, it)
	defer it.actors.Close()
	it.startFrom(d.warm)
	if d.Finish == config.FinishNone {
		return d.iterateToTolerance(ctx, it)
	}
	return d.iterateAndFinish(ctx, it)
}

// startFrom gives the iteration a start, which may be nil, unless it has a checkpoint.
func (it *iteration) startFrom(start *intflow.Iterate) {
	if it.actors.From == nil && start != nil {
		it.actors.From = &mesh.Checkpoint{Indices: start.Arcs, Primal: start.Flows, Dual: start.Prices}
	}
}

// iterateAndFinish iterates until the exact solver would be quicker, or to the tolerance if one is set.
func (d *driver) iterateAndFinish(ctx context.Context, it *iteration) (*network.Result, error) {
	pace := newHandOver(it.actors.From != nil)
	var ready bool
	err := it.until(ctx, func(s altstep.Status) bool {
		if d.Tolerance == 0 && it.classic == nil {
			pace.add(s)
			ready = pace.due(d.network.Nodes(), s)
		} else {
			ready = s.Error <= d.Target() || it.trend.Stalled()
		}
		return ready
	})
	if err != nil {
		return nil, err
	}
	if d.OutOfIterations() && !ready {
		return d.stopAt(it.point()), nil
	}
	start := it.point()
	it.release()
	return d.finish(ctx, start)
}

// iterateToTolerance iterates until the iterate itself passes the check. An iteration
// cannot tell that there is no optimum, so once it stalls the exact solver is asked.
func (d *driver) iterateToTolerance(ctx context.Context, it *iteration) (*network.Result, error) {
	tolerance := d.Target()
	hasOptimum := false
	for {
		err := it.until(ctx, func(s altstep.Status) bool {
			return s.Error <= tolerance || !hasOptimum && it.trend.Stalled() || it.trend.Exceeds(hopeless)
		})
		if err != nil {
			return nil, err
		}
		if it.run.Status().Error <= tolerance {
			if r := d.approximate(it.point()); d.Accepts(r) {
				return r, nil
			}
		}
		if d.OutOfIterations() {
			return d.stopAt(it.point()), nil
		}
		if !hasOptimum && (it.trend.Stalled() || it.trend.Diverged) {
			r, err := d.finish(ctx, it.point())
			if err != nil || r.Status != network.StatusOptimal {
				return r, err
			}
			hasOptimum = true
		}
		if it.trend.Exceeds(hopeless) || it.trend.Diverged {
			return d.GaveUp("; the exact finish would solve this network.", d.iterateAt(it.point())), nil
		}
	}
}

// iteration is one run of the alternating step.
type iteration struct {
	job     *job.Job
	network *network.Network
	classic *altstep.Classic // nil for the restarted method

	actors *group.Group
	run    *altstep.Run
	trend  job.Trend
	enough func(altstep.Status) bool
}

// Parts is part of [group.Method], as is Checkpoint.
func (it *iteration) Parts(from *mesh.Checkpoint, daemons int) (mesh.Part, []mesh.Spec) {
	n := it.network
	shards := it.job.ChooseGrain(n.Arcs(), altstep.ShardsWorth(n.Size()), daemons)
	it.trend = job.Trend{}
	it.run = altstep.New(n, altstep.Settings{
		Classic: it.classic, MaxIterations: it.job.MaxIterations, Proceed: it.afterEpoch,
		Shards: shards, Daemons: daemons, From: from,
	})
	return it.run.Coordinator, it.run.Specs
}

func (it *iteration) Checkpoint() *mesh.Checkpoint { return it.run.Checkpoint() }

// afterEpoch records an epoch, and says whether to run another.
func (it *iteration) afterEpoch(s altstep.Status) bool {
	it.job.Ran.Work += altstep.Work(it.network.Nodes(), it.network.Arcs(), s.Iterations-it.job.Ran.Iterations)
	it.job.Ran.Iterations = s.Iterations
	it.job.Measured(s.Objective, s.Residuals)
	it.job.Bounded(s.Bound)
	it.job.ReportIfDue(network.PhaseIterate)
	it.trend.Add(s.Iterations, s.Error)
	if enough := it.enough(s); enough || it.trend.Diverged {
		return false
	}
	return it.actors.Proceed()
}

// until iterates until enough says so, the iterates overflow or the job is out of iterations.
func (it *iteration) until(ctx context.Context, enough func(altstep.Status) bool) error {
	it.enough = enough
	return it.actors.Run(ctx)
}

// point returns the iterate, or nil if it has overflowed.
func (it *iteration) point() *intflow.Iterate {
	if it.trend.Diverged {
		return nil
	}
	return new(it.run.Iterate())
}

// release gives the iteration's memory back before an exact solver takes its own.
func (it *iteration) release() {
	const bytesPerArc = 64
	it.actors.Close()
	it.run = nil
	memory.Release(bytesPerArc * it.network.Arcs())
}

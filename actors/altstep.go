package actors

import (
	"cmp"
	"context"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/method/altstep"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/network"
)

// nodesPerShard is the least work that repays a shard's exchange of messages.
const nodesPerShard = 1 << 10

// altstep runs the alternating step, and then the exact finish unless it is turned off.
func (j *job) altstep(ctx context.Context, n *network.Network) (*network.Result, error) {
	if n.Nodes() == 0 || n.Supply.Sum().Sign() != 0 {
		j.ran.Choice = "There was nothing to iterate on: the network is empty, or its supplies do not balance."
		return j.simplex(ctx, n)
	}
	if j.ran.Method = config.MethodAltstep; j.plan.Method == config.MethodAltstepClassic {
		j.ran.Method = config.MethodAltstepClassic
	}
	it := j.newIteration(ctx, n)
	defer it.actors.close()
	it.actors.last = cmp.Or(it.actors.last, j.warmPoint)
	if j.plan.Finish == config.FinishNone {
		return it.toTolerance(ctx)
	}
	return it.toFinish(ctx)
}

// iteration drives one run of the alternating step.
type iteration struct {
	*job
	network *network.Network
	run     *altstep.Run
	actors  *ensemble
	trend   trend
	enough  func(altstep.Status) bool

	before int64   // the job's iterations on other networks
	aside  bool    // it is not the job's own network, so it has no checkpoints
	offset float64 // from its objective to the job's
}

// newIteration needs the job's method to be set. The caller must close its actors.
func (j *job) newIteration(ctx context.Context, n *network.Network) *iteration {
	it := &iteration{job: j, network: n, before: j.ran.Iterations}
	it.actors = j.newEnsemble(ctx, it)
	return it
}

func (it *iteration) cast(from *mesh.Checkpoint, daemons int) (mesh.Part, []mesh.Role) {
	n := it.network
	var classic *altstep.Classic
	if it.ran.Method == config.MethodAltstepClassic {
		classic = &altstep.Classic{Rho: it.plan.Rho}
	}
	it.trend, it.run = trend{}, altstep.New(n, altstep.Settings{
		Classic: classic, MaxIterations: it.plan.MaxIterations, Proceed: it.proceed,
		Shards: it.shards(n.Arcs(), (n.Nodes()+n.Arcs()/64)/nodesPerShard, daemons), Runs: daemons, From: from,
	})
	return it.run.Coordinator, it.run.Roles
}

func (it *iteration) checkpoint() *mesh.Checkpoint { return it.run.Checkpoint() }

func (it *iteration) proceed(s altstep.Status) bool {
	it.ran.Iterations = it.before + s.Iterations
	it.measured(it.reduction.objective(it.offset+s.Objective), s.Residuals)
	if it.reportIsDue() {
		it.report(network.PhaseIterate)
	}
	it.trend.add(s.Iterations, s.Error)
	return !it.enough(s) && !it.trend.diverged && (it.aside || !it.actors.pause())
}

// until iterates until enough says so, the iterates overflow or the iterations are used up.
func (it *iteration) until(ctx context.Context, enough func(altstep.Status) bool) error {
	it.enough = enough
	return it.actors.run(ctx)
}

func (it *iteration) start() *simplex.Start {
	if it.trend.diverged {
		return nil
	}
	return startAt(it.run.Iterate())
}

func startAt(it altstep.Iterate) *simplex.Start {
	return &simplex.Start{Prices: it.Prices, Arcs: it.Arcs, Flows: it.Flows}
}

// toFinish iterates until the exact solver would be quicker, or to the tolerance if one is set.
func (it *iteration) toFinish(ctx context.Context) (*network.Result, error) {
	var pace handOver
	if it.actors.last != nil {
		pace.worst = 1 // as from zero flow
	}
	var due bool
	ready := func(s altstep.Status) bool {
		if it.plan.Tolerance == 0 && it.ran.Method == config.MethodAltstep {
			due = pace.due(it.network.Nodes(), s)
		} else {
			due = s.Error <= it.plan.tolerance() || it.trend.stalled()
		}
		return due
	}
	if err := it.until(ctx, ready); err != nil {
		return nil, err
	}
	if it.usedUp() && !due {
		return it.limit(), nil
	}
	start := it.start()
	it.actors.close()
	it.run = nil
	memory.Release(64 * it.network.Arcs())
	return it.finish(ctx, it.network, start)
}

// toTolerance iterates until the iterate itself passes the check. An iteration
// cannot tell that there is no optimum, so once it stalls the exact solver is asked.
func (it *iteration) toTolerance(ctx context.Context) (*network.Result, error) {
	tolerance, solvable := it.plan.tolerance(), false
	for {
		err := it.until(ctx, func(s altstep.Status) bool {
			return s.Error <= tolerance || !solvable && it.trend.stalled() || it.trend.hopeless()
		})
		if err != nil {
			return nil, err
		}
		if it.run.Status().Error <= tolerance {
			if r := it.reduction.approximate(it.run.Iterate()); r.Residuals.Max() <= tolerance {
				r.Tolerance = tolerance
				return r, nil
			}
		}
		switch {
		case it.usedUp():
			return it.limit(), nil
		case !solvable && (it.trend.stalled() || it.trend.diverged):
			r, err := it.finish(ctx, it.network, it.start())
			if solvable = err == nil && r.Status == network.StatusOptimal; !solvable {
				return r, err
			}
		}
		if it.trend.hopeless() || it.trend.diverged {
			return stopped(network.StatusLimit, "The iteration stopped improving short of the tolerance; the exact finish would solve this network."), nil
		}
	}
}

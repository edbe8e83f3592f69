package actors

import (
	"context"
	"time"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/network"
)

// onNetwork makes a solver of minimum-cost networks take every kind.
func onNetwork(solve func(*job, context.Context, *network.Network) (*network.Result, error)) func(context.Context, *job, network.Problem) (*network.Result, error) {
	return func(ctx context.Context, j *job, problem network.Problem) (*network.Result, error) {
		n := problem.(*network.Network)
		j.reduction = reduce(n, j.plan.Balance)
		r, err := solve(j, ctx, j.reduction.minCost)
		if err != nil {
			return nil, err
		}
		if r.Exact {
			j.reduction.restore(r)
		}
		return r, nil
	}
}

func (j *job) simplex(ctx context.Context, n *network.Network) (*network.Result, error) {
	j.ran.Method = config.MethodSimplex
	return j.finish(ctx, n, nil)
}

// finish runs the exact solver, from a start if there is one.
func (j *job) finish(ctx context.Context, n *network.Network, start *simplex.Start) (*network.Result, error) {
	j.due = time.Now().Add(reportEvery)
	before := j.ran.Pivots
	r := simplex.Solve(n, start, func(pivots int64, point func() (flows, prices network.Vector)) bool {
		j.ran.Pivots = before + pivots
		if stop := ctx.Err() != nil; stop || j.reportIsDue() {
			began := time.Now()
			flows, prices := point()
			objective, residuals := n.Measure(&flows, &prices)
			if j.measured(j.reduction.objective(objective), residuals); stop {
				return false
			}
			j.report(network.PhaseFinish)
			// Measuring prices every arc, so it is held to a twentieth of the time.
			j.due = j.due.Add(max(0, 20*time.Since(began)-reportEvery))
		}
		return true
	})
	j.ran.Pivots, j.ran.Augmentations = before+r.Pivots, j.ran.Augmentations+r.Augmentations
	if r.Status == network.StatusLimit {
		return nil, ctx.Err()
	}
	return r, nil
}

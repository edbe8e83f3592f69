// Package maxflow is the driver of maximum flows. A maximum flow keeps its kind until
// here, and becomes a minimum-cost circulation only for a method that needs one.
package maxflow

import (
	"context"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/catalog"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/engine/mincost"
	"github.com/flowd-engine/flowd/internal/exact/maxflow"
	"github.com/flowd-engine/flowd/network"
)

// Solve finds a maximum flow by the job's method.
func Solve(ctx context.Context, j *job.Job, n *network.Network) (*network.Result, error) {
	switch j.Entry.Start.(type) {
	case catalog.MaximumFlow:
		return solveAsItIs(ctx, j, n)
	case catalog.Choice:
		if j.IterationOption() == "" {
			j.Ran.Choice = "A maximum flow has a solver of its own."
			return solveAsItIs(ctx, j, n)
		}
	}
	return mincost.SolveForm(ctx, j, newCirculation(n))
}

func solveAsItIs(ctx context.Context, j *job.Job, n *network.Network) (*network.Result, error) {
	j.Ran.Method = config.MethodMaxflow
	var start maxflow.Start
	if j.Env.WarmStart != nil {
		warm := mincost.CarryOver(n, n, j.Env.WarmStart)
		start = maxflow.Start{Arcs: warm.Arcs, Flows: warm.Flows}
	}
	r := maxflow.Solve(n, start, j.WatchExact(ctx, n.Measure))
	j.Ran.Augmentations += r.Augmentations
	switch r.Status {
	case network.StatusLimit:
		return nil, ctx.Err()
	case network.StatusUnbounded:
		r.Explanation = n.Explain(r.Certificate)
	}
	return r, nil
}

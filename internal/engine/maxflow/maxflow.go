// Package maxflow drives the solver that takes a maximum flow as it is.
package maxflow

import (
	"context"

	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/maxflow"
	"github.com/flowd-engine/flowd/network"
)

// Solve is a [job.Driver].
func Solve(ctx context.Context, j *job.Job, n *network.Network) (*network.Result, error) {
	before := j.Ran.Augmentations
	r := maxflow.Solve(n, intflow.IterateOf(n, j.Start), j.WatchExact(ctx, n.Measure))
	j.Ran.Augmentations = before + r.Augmentations
	if r.Status == network.StatusLimit {
		return nil, ctx.Err()
	}
	return r, nil
}

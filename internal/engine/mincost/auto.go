package mincost

import (
	"cmp"
	"context"
	"strings"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/exact/race"
	"github.com/flowd-engine/flowd/internal/runtime/host"
	"github.com/flowd-engine/flowd/network"
)

// Auto is a [job.Driver]. The exact solvers race, and the first proof wins.
func Auto(ctx context.Context, j *job.Job, n *network.Network) (*network.Result, error) {
	var story race.Story
	r, err := Exact(race.Among(race.Everyone(host.OnCores), &story))(ctx, j, n)
	r = cmp.Or(r, new(network.Result))
	r.Method = cmp.Or(story.Method(), config.MethodSimplex)
	r.Choice = strings.TrimSpace(r.Choice + " " + story.String())
	if r.Method == config.MethodAltstep {
		j.Ran.Grain = config.GrainShard
	}
	return r, err
}

// Barrier is a [job.Driver]: the barrier method, and the exact solvers that finish for it.
func Barrier(ctx context.Context, j *job.Job, n *network.Network) (*network.Result, error) {
	return Exact(race.Among(race.Barrier(), new(race.Story)))(ctx, j, n)
}

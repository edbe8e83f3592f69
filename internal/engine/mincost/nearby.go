package mincost

import (
	"context"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/race"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/network"
)

// isWarm reports whether the start is the user's, and not a checkpoint.
func (d *driver) isWarm() bool {
	return d.warm != nil && d.Start != nil && d.Ran.ResumedFrom == 0
}

// finishNearby has the simplex go on from a warm start, as it does for a live model. If the start is
// not near the optimum, there is no result and no error.
func (d *driver) finishNearby(ctx context.Context, story *race.Story) (*network.Result, error) {
	budget, report := nearbyWork*int64(d.network.Nodes()+d.network.Arcs()), d.WatchExact(ctx, d.network.Measure)
	r, err := d.solveExactly(ctx, resumeIfNear, d.warm, func(progress intflow.Progress, point func() (_, _ network.Vector)) bool {
		proceed := report(progress, point)
		return proceed && progress.Work < budget
	})
	if r != nil {
		story.Tell("The warm start was near the optimum, and the simplex finished from there.")
		story.Method = config.MethodSimplex
	}
	return r, err
}

func resumeIfNear(p *intflow.Instance, start *intflow.Start) intflow.Solver {
	if start != nil && simplex.FarFromSlack(p, start) > mostFarFromSlack {
		return declined{}
	}
	return simplex.Resume(p, start)
}

// declined is a solver that gives up at once, and so never has a point to show.
type declined struct{ intflow.Point }

func (declined) Solve(*intflow.Meter) intflow.Outcome { return intflow.Stopped() }

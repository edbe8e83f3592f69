// Package dense drives the auction, on full and nearly full matrices, whether they come as a matrix or as a list of arcs.
package dense

import (
	"context"

	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/exact/matrix"
	"github.com/flowd-engine/flowd/network"
)

// Solve is a [job.Driver]. It declines what is no matrix, and what a general solver would be quicker to finish.
func Solve(ctx context.Context, j *job.Job, problem network.Problem) (*network.Result, error) {
	form, err := matrix.FormOf(problem)
	if err != nil {
		return nil, job.Declined("")
	}
	if balanced := form.Balance(j.Balance); !balanced {
		return nil, job.Declined("")
	}
	s := matrix.Solve(form.Matrix, watch(ctx, j))
	switch {
	case s == nil:
		j.Ran.Iterations = 0
		return nil, job.Declined("The auction was tried, and its prices missed too many cells.")
	case s.Status == network.StatusLimit:
		return nil, ctx.Err()
	}
	j.Ran.Iterations, j.Ran.Pivots = s.Bids, s.Pivots
	r := form.Restore(s)
	r.Choice = starts[s.Start]
	return r, nil
}

// starts says what ran in place of the auction.
var starts = map[matrix.Start]string{
	matrix.ByPaths:     "Shortest paths assigned its rows, with no need of bids.",
	matrix.ByStaircase: "Its costs are like those of points on a line, so the north-west corner rule took the place of bids.",
}

// watch counts the bids as iterations, and reports the guessed flow as the iterate.
func watch(ctx context.Context, j *job.Job) matrix.Watch {
	j.NextReportIn(job.ReportEvery)
	return func(p matrix.Progress) bool {
		j.Ran.Iterations, j.Ran.Pivots, j.Ran.Work = p.Bids, p.Pivots, p.Work
		stop := ctx.Err() != nil
		phase := network.PhaseIterate
		if p.Finishing {
			phase = network.PhaseFinish
		}
		if !stop && !j.ReportIsDue(phase) {
			return true
		}
		cost, unplaced := p.Measure()
		j.Measured(cost, network.Residuals{Primal: unplaced})
		j.ReportIfDue(phase)
		return !stop
	}
}

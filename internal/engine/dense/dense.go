// Package dense is the driver of full and nearly full matrices, whether they come as a matrix or as a list of arcs.
// A matrix keeps its kind until here, and becomes a network only for a method or an option that needs one.
package dense

import (
	"context"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/catalog"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/engine/mincost"
	"github.com/flowd-engine/flowd/internal/exact/matrix"
	"github.com/flowd-engine/flowd/network"
)

// Solve solves a minimum-cost problem: by the auction if that applies, and otherwise as a general network.
func Solve(ctx context.Context, j *job.Job, problem network.Problem) (*network.Result, error) {
	form := formFor(j, problem)
	if form == nil {
		return solveAsNetwork(ctx, j, problem)
	}
	j.Ran.Method = config.MethodAuction
	if j.Auto() {
		j.Ran.Choice = "The network is a full or nearly full matrix."
	}
	s := matrix.Solve(form.Matrix, watch(ctx, j))
	switch {
	case s == nil:
		j.Ran.Iterations = 0
		return solveAsNetwork(ctx, j, problem)
	case s.Status == network.StatusLimit:
		return nil, ctx.Err()
	}
	j.Ran.Iterations, j.Ran.Pivots = s.Bids, s.Pivots
	r := form.Restore(s)
	if r.Certificate != nil {
		r.Explanation = mincost.Explain(catalog.AsNetwork(problem), j.Balance, r.Certificate)
	}
	return r, nil
}

// formFor returns nil unless the job is one for the auction.
func formFor(j *job.Job, problem network.Problem) *matrix.Form {
	_, asked := j.Entry.Start.(catalog.Auction)
	suits := j.Auto() && matrix.Large(problem) && auctionTakesOptions(j)
	if !asked && !suits {
		return nil
	}
	form, err := matrix.FormOf(problem)
	if err != nil {
		return nil
	}
	if balanced := form.Balance(j.Balance); !balanced {
		return nil
	}
	return form
}

// auctionTakesOptions reports whether the auction would heed all that the job asks for.
func auctionTakesOptions(j *job.Job) bool {
	auction, _ := catalog.Find(config.MethodAuction, catalog.MinCost)
	for name, text := range j.Asked.All() {
		if oneWorker := name == "workers" && text == "1"; !auction.Takes(name) && text != config.Auto && !oneWorker {
			return false
		}
	}
	return j.Finish != config.FinishNone && j.Env.WarmStart == nil
}

// solveAsNetwork gives the simplex what the auction was asked for and cannot finish.
func solveAsNetwork(ctx context.Context, j *job.Job, problem network.Problem) (*network.Result, error) {
	if _, asked := j.Entry.Start.(catalog.Auction); asked {
		j.Entry, _ = catalog.Find(config.MethodSimplex, catalog.MinCost)
	}
	return mincost.Solve(ctx, j, catalog.AsNetwork(problem))
}

// watch counts the bids as iterations, and reports the auction's flow as the iterate.
func watch(ctx context.Context, j *job.Job) matrix.Watch {
	j.NextReportIn(job.ReportEvery)
	return func(p matrix.Progress) bool {
		j.Ran.Iterations, j.Ran.Pivots, j.Ran.Work = p.Bids, p.Pivots, p.Work
		stop := ctx.Err() != nil
		if !stop && !j.ReportIsDue() {
			return true
		}
		cost, unplaced := p.Measure()
		j.Measured(cost, network.Residuals{Primal: unplaced})
		phase := network.PhaseIterate
		if p.Finishing {
			phase = network.PhaseFinish
		}
		j.ReportIfDue(phase)
		return !stop
	}
}

// Package lp drives the methods for linear programs, with or without convex costs and budgets:
// the simplex method, an iteration, or one after the other.
package lp

import (
	"context"
	"math"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/iterate"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/feature"
	"github.com/flowd-engine/flowd/internal/method/relax"
	"github.com/flowd-engine/flowd/internal/program/lpsimplex"
	"github.com/flowd-engine/flowd/internal/program/piecewise"
	"github.com/flowd-engine/flowd/network"
)

// These values are judgements, and the Netlib files of docs/linear-programs.md are their test.
const (
	// mostFromCold is the most columns and entries on which the simplex method from cold keeps pace with the iteration
	// and its finish. A quadratic column is several pieces in each of several rounds, so it counts curveWeight times.
	mostFromCold, curveWeight = 100_000, 48
	// A program with few rows takes few pivots, so it may have more: up to mostWhenWide rows times columns and entries.
	mostWhenWide = 200_000_000
	// A commodity on an arc counts multiflowWeight times,
	// since the iteration for commodities overtakes the simplex method sooner.
	multiflowWeight = 50
	// nearBasis is the error at which an iteration first hands over to the simplex method.
	nearBasis = 1e-4
	// finishWork bounds the pivots times the entries of that first turn, to some tens of seconds.
	// Each later turn, of either method, is turnGrowth times as long.
	finishWork, turnGrowth = 1 << 33, 4
)

// Small reports whether the simplex method should start from cold on a program, or on a convex network stated as one.
func Small(problem network.Problem) bool {
	has := feature.Of(problem)
	rows, entries := problem.Size()
	if has == feature.Program && rows*entries <= mostWhenWide {
		return true
	}
	if has.Has(feature.Network) {
		entries *= 3 // An arc is a column with two entries.
	}
	if m, isMultiflow := problem.(*network.Multiflow); isMultiflow {
		entries *= multiflowWeight * len(m.CommodityNames())
	}
	if has.Has(feature.Convex) {
		entries *= curveWeight
	}
	return entries <= mostFromCold
}

// Simplex is a [job.Driver]. It starts from the job's start, if there is one, and otherwise from cold.
func Simplex(ctx context.Context, j *job.Job, lp *network.LP) (*network.Result, error) {
	r, err := runSimplex(ctx, j, lp, j.Start, math.MaxInt64)
	switch {
	case err != nil:
		return nil, err
	case r == nil && len(lp.Budgets) > 0 && j.Auto():
		j.Finish = config.FinishNone
		return nil, job.Declined("The simplex method found no room within the budgets, which an iteration does not need.")
	case r == nil:
		return lostToRounding(), nil
	case r.Status == network.StatusOptimal:
		boundDominant(lp, r)
	}
	return r, nil
}

// boundDominant gives an optimum the error bound that Tseng's relaxation would, if the program is
// dominant and the optimum is its largest solution.
func boundDominant(lp *network.LP, r *network.Result) {
	d, err := relax.Recognise(lp)
	if err != nil {
		return
	}
	if bound := d.Process.ErrorBound(1, d.Values(r.X.Floats()), nil); bound <= r.Tolerance {
		r.ErrorBound = &bound
	}
}

// Iterate returns the driver of an iteration. One that was named runs alone, unless the finish was asked for too.
func Iterate(method iterate.Method) job.Driver[*network.LP] {
	return func(ctx context.Context, j *job.Job, lp *network.LP) (*network.Result, error) {
		if j.Finish == config.FinishExact || j.Finish == "" && j.Auto() {
			return iterateAndFinish(ctx, j, iterate.New(j, method, lp), lp)
		}
		return iterate.Alone(ctx, j, method, lp)
	}
}

func lostToRounding() *network.Result {
	return job.Stopped(network.StatusLimit, "Rounding in float64 kept the simplex method from an answer within the tolerance.")
}

// iterateAndFinish iterates while that pays, and then goes from the iterate to an optimal basis.
// If the simplex method takes too long, the two take turns, each longer than the last.
// A curved program has no vertex to reach, so by default it is finished only if the iteration stalls.
func iterateAndFinish(ctx context.Context, j *job.Job, it *iterate.Iteration, lp *network.LP) (*network.Result, error) {
	defer it.Close()
	_, entries := lp.Size()
	wantsBasis := !feature.Of(lp).Has(feature.Convex) || j.Finish == config.FinishExact
	for allowance, until := 1+finishWork/int64(entries+1), int64(0); ; allowance *= turnGrowth {
		found, err := it.Until(ctx, func() bool {
			if until == 0 && wantsBasis && it.Latest.Residuals.Max() < nearBasis {
				return true
			}
			return it.Trend.Iterations >= until && it.Trend.Stalled()
		})
		hasAnswer := found != nil && found.Status == network.StatusOptimal
		switch {
		case err != nil:
			return nil, err
		case found == nil && j.OutOfIterations():
			return it.GaveUp(), nil
		case found != nil && found.Status == network.StatusInfeasible, hasAnswer && !wantsBasis:
			return found, nil
		}
		pivotsBefore := j.Ran.Pivots
		from := it.Latest
		if it.Trend.Diverged {
			from = nil
		}
		r, err := runSimplex(ctx, j, lp, from, allowance)
		switch outOfPivots := j.Ran.Pivots-pivotsBefore >= allowance; {
		case err != nil || r != nil:
			return r, err
		case hasAnswer:
			found.Warnings = []string{"the finish did not reach an optimal basis, so this is the iteration's answer"}
			return found, nil
		case !outOfPivots && until > 0:
			return lostToRounding(), nil
		}
		until = turnGrowth * (1 + it.Trend.Iterations)
	}
}

// runSimplex returns a checked result, or nil if it found none within an allowance of pivots.
func runSimplex(ctx context.Context, j *job.Job, lp *network.LP, from *network.Result, allowance int64) (*network.Result, error) {
	var start *piecewise.Point
	if from != nil {
		start = &piecewise.Point{X: from.X.Floats(), Duals: from.Duals.Floats()}
	}
	j.NextReportIn(job.ReportEvery)
	solution := piecewise.Solve(lp, start, func(pivots int64) bool {
		j.Ran.Pivots += pivots
		allowance -= pivots
		j.ReportIfDue(network.PhaseFinish)
		return ctx.Err() == nil && allowance > 0
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	r := &network.Result{Certificate: &network.Certificate{Ray: iterate.Normalised(solution.Ray)}}
	switch solution.Status {
	case lpsimplex.Stopped:
		return nil, nil
	case lpsimplex.Optimal:
		r = iterate.Optimum(lp, solution.X, solution.Duals)
		r.Tolerance = j.Target()
		j.Measured(r.Objective.Float64(), *r.Residuals)
	case lpsimplex.Infeasible:
		r.Status = network.StatusInfeasible
	case lpsimplex.Unbounded:
		r.Status, r.X, r.Tolerance = network.StatusUnbounded, network.Floats(solution.X), j.Target()
	}
	if holds := network.CheckContext(ctx, lp, r) == nil; !holds {
		return nil, ctx.Err()
	}
	if solution.Forgiven && r.Status != network.StatusInfeasible {
		r.Warnings = []string{"the rows cannot all hold exactly, but they miss by so little that it counts as rounding"}
	}
	return r, nil
}

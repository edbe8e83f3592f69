package lp

import (
	"context"
	"math"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/catalog"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/program/lpsimplex"
	"github.com/flowd-engine/flowd/internal/program/piecewise"
	"github.com/flowd-engine/flowd/network"
)

// solveBySimplex solves from cold.
func solveBySimplex(ctx context.Context, j *job.Job, lp *network.LP) (*network.Result, error) {
	j.Ran.Method = config.MethodSimplex
	if j.Auto() {
		j.Ran.Choice = "The program is small enough for the simplex method to start from cold."
	}
	r, err := runSimplex(ctx, j, lp, nil, math.MaxInt64)
	switch {
	case err != nil:
		return nil, err
	case r == nil && len(lp.Budgets) > 0 && j.Auto():
		j.Entry, _ = catalog.First(lp)
		j.Ran.Choice = "The simplex method found no room within the budgets, which an iteration does not need."
		return iterateAlone(ctx, j, lp)
	case r == nil:
		return lostToRounding(), nil
	case r.Status == network.StatusOptimal:
		boundDominant(lp, r)
	}
	return r, nil
}

func lostToRounding() *network.Result {
	return job.Stopped(network.StatusLimit, "Rounding in float64 kept the simplex method from an answer within the tolerance.")
}

// iterateAndFinish iterates while that pays, and then goes from the iterate to an optimal basis.
// If the simplex method takes too long, the two take turns, each longer than the last.
// A curved program has no vertex to reach, so by default it is finished only if the iteration stalls.
func iterateAndFinish(ctx context.Context, j *job.Job, lp *network.LP) (*network.Result, error) {
	it := NewIteration(j, lp)
	defer it.Close()
	_, entries := lp.Size()
	curves, budgets := catalog.Convexity(lp)
	wantsBasis := !curves && !budgets || j.Finish == config.FinishExact
	for allowance, until := 1+finishWork/int64(entries+1), int64(0); ; allowance *= turnGrowth {
		found, err := it.Until(ctx, func() bool {
			if until == 0 && wantsBasis && it.latest.Residuals.Max() < nearBasis {
				return true
			}
			return it.Trend.Iterations >= until && it.Trend.Stalled()
		})
		hasAnswer := found != nil && found.Status == network.StatusOptimal
		switch {
		case err != nil:
			return nil, err
		case found == nil && j.OutOfIterations():
			return j.IterationLimit(), nil
		case found != nil && found.Status == network.StatusInfeasible, hasAnswer && !wantsBasis:
			return found, nil
		}
		pivotsBefore := j.Ran.Pivots
		r, err := runSimplex(ctx, j, lp, it.point(), allowance)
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

// point returns the last point measured, or nil if there is none to start from.
func (it *Iteration) point() *piecewise.Point {
	if it.latest == nil || it.Trend.Diverged {
		return nil
	}
	return &piecewise.Point{X: it.latest.X.Floats(), Duals: it.latest.Duals.Floats()}
}

// runSimplex returns a checked result, or nil if it found none within an allowance of pivots.
func runSimplex(
	ctx context.Context, j *job.Job, lp *network.LP, from *piecewise.Point, allowance int64,
) (*network.Result, error) {
	j.NextReportIn(job.ReportEvery)
	solution := piecewise.Solve(lp, from, func(pivots int64) bool {
		j.Ran.Pivots += pivots
		allowance -= pivots
		j.ReportIfDue(network.PhaseFinish)
		return ctx.Err() == nil && allowance > 0
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	var r *network.Result
	switch solution.Status {
	case lpsimplex.Stopped:
		return nil, nil
	case lpsimplex.Optimal:
		r = optimum(lp, solution.X, solution.Duals)
		r.Tolerance = j.Target()
		j.Measured(r.Objective.Float64(), *r.Residuals)
	case lpsimplex.Infeasible:
		r = &network.Result{Status: network.StatusInfeasible, Certificate: &network.Certificate{Ray: normalised(solution.Ray)}}
	case lpsimplex.Unbounded:
		r = &network.Result{Status: network.StatusUnbounded, Certificate: &network.Certificate{Ray: normalised(solution.Ray)}}
		r.X, r.Tolerance = network.Floats(solution.X), j.Target()
	}
	if !passes(lp, r) {
		return nil, nil
	}
	if r.Certificate != nil {
		r.Explanation = lp.Explain(r)
	}
	if solution.Forgiven && r.Status != network.StatusInfeasible {
		r.Warnings = []string{"the rows cannot all hold exactly, but they miss by so little that it counts as rounding"}
	}
	return r, nil
}

func passes(lp *network.LP, r *network.Result) bool { return network.Check(lp, r) == nil }

// optimum returns a point as a result, with its residuals.
func optimum(lp *network.LP, x, duals []float64) *network.Result {
	objective, residuals := lp.Measure(x, duals)
	return &network.Result{
		Status: network.StatusOptimal, Objective: new(network.FloatDecimal(objective)), Residuals: &residuals,
		X: network.Floats(x), Duals: network.Floats(duals),
	}
}

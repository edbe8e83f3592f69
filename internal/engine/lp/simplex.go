package lp

import (
	"context"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/method/lpsimplex"
	"github.com/flowd-engine/flowd/internal/method/piecewise"
	"github.com/flowd-engine/flowd/network"
)

// solveBySimplex solves from cold.
func solveBySimplex(ctx context.Context, j *job.Job, lp *network.LP) (*network.Result, error) {
	j.Ran.Method = config.MethodSimplex
	if j.Auto() {
		j.Ran.Choice = "The program is small enough for the simplex method to start from cold."
	}
	r, err := runSimplex(ctx, j, lp, nil, unlimited)
	switch {
	case err != nil:
		return nil, err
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
func iterateAndFinish(ctx context.Context, j *job.Job, lp *network.LP) (*network.Result, error) {
	it := NewIteration(j, lp)
	found, err := it.Until(ctx, it.Trend.Stalled)
	it.Close()
	switch {
	case err != nil:
		return nil, err
	case found == nil && j.OutOfIterations():
		return j.IterationLimit(), nil
	case found != nil && found.Status == network.StatusInfeasible:
		return found, nil
	}
	var from *piecewise.Point
	if it.latest != nil && !it.Trend.Diverged {
		from = &piecewise.Point{X: it.latest.X.Floats(), Duals: it.latest.Duals.Floats()}
	}
	hasAnswer := found != nil && found.Status == network.StatusOptimal
	allowance := int64(unlimited)
	if hasAnswer {
		_, entries := lp.Size()
		allowance = finishWork / int64(entries+1)
	}
	r, err := runSimplex(ctx, j, lp, from, allowance)
	switch {
	case err != nil || r != nil:
		return r, err
	case !hasAnswer:
		return lostToRounding(), nil
	}
	found.Warnings = []string{"the finish did not reach an optimal basis, so this is the iteration's answer"}
	return found, nil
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
		r.Warnings = []string{"the rows cannot all hold exactly, but miss by so little that it was taken for rounding in the data"}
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

package lp

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/engine/mdp"
	"github.com/flowd-engine/flowd/internal/method/relax"
	"github.com/flowd-engine/flowd/internal/program/piecewise"
	"github.com/flowd-engine/flowd/network"
)

// relaxAndFinish finishes only if asked, since the relaxation's error bound is already a proof.
func relaxAndFinish(ctx context.Context, j *job.Job, lp *network.LP) (*network.Result, error) {
	relaxed, err := solveDominant(ctx, j, lp)
	if err != nil || j.Finish != config.FinishExact || relaxed.Status != network.StatusOptimal {
		return relaxed, err
	}
	r, err := runSimplex(ctx, j, lp, &piecewise.Point{X: relaxed.X.Floats(), Duals: relaxed.Duals.Floats()}, math.MaxInt64)
	if err == nil && r == nil {
		return lostToRounding(), nil
	}
	return r, err
}

// solveDominant solves a diagonally dominant program as the decision process that it is.
func solveDominant(ctx context.Context, j *job.Job, lp *network.LP) (*network.Result, error) {
	d, err := relax.Recognise(lp)
	if err != nil {
		return nil, err
	}
	stop := func() bool { return ctx.Err() != nil }
	dualAccuracy := j.Target()
	return mdp.Relax(ctx, j, d.Process, 1, func(p relax.Point) *mdp.Candidate {
		bound := d.Process.ErrorBound(1, p.Values, nil)
		x := slices.Clone(p.Values)
		column, breach := d.Clamp(x)
		if breach > bound {
			const format = "The rows hold %s to %.9g, which misses its bound of %.9g."
			r := &network.Result{
				Status: network.StatusInfeasible, Certificate: &network.Certificate{Ray: d.Ray(p, column, stop)},
				Explanation: fmt.Sprintf(format, lp.ColumnName(column), p.Values[column], x[column]),
			}
			if network.Check(lp, r) == nil {
				return &mdp.Candidate{Result: r}
			}
		}
		dualAccuracy /= 1000 // Each candidate gets better duals than the last, which fell short.
		duals := d.Duals(p, dualAccuracy, stop)
		if duals == nil {
			return nil
		}
		r := optimum(lp, x, duals)
		r.ErrorBound = new(bound + breach)
		r.Tolerance = j.Target()
		worst := max(bound+breach, r.Residuals.Max())
		if worst <= r.Tolerance && !passes(lp, r) {
			worst = 2 * r.Tolerance // The objective is further off than the residuals show.
		}
		return &mdp.Candidate{Result: r, Error: worst}
	})
}

// boundDominant gives an optimum the error bound that the relaxation would, if the program is
// dominant and the optimum is its largest solution.
func boundDominant(lp *network.LP, r *network.Result) {
	d, err := relax.Recognise(lp)
	if err != nil {
		return
	}
	if bound := d.Process.ErrorBound(1, r.X.Floats(), nil); bound <= r.Tolerance {
		r.ErrorBound = &bound
	}
}

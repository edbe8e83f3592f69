package lp

import (
	"context"
	"fmt"
	"slices"

	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/engine/mdp"
	"github.com/flowd-engine/flowd/internal/method/relax"
	"github.com/flowd-engine/flowd/network"
)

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
		return &mdp.Candidate{Result: r, Error: max(bound+breach, r.Residuals.Max())}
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

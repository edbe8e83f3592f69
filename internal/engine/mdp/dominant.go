package mdp

import (
	"context"
	"fmt"

	"github.com/flowd-engine/flowd/internal/engine/iterate"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/method/relax"
	"github.com/flowd-engine/flowd/network"
)

// Dominant is a [job.Driver]. It solves a diagonally dominant program as the decision process that it is.
func Dominant(ctx context.Context, j *job.Job, lp *network.LP) (*network.Result, error) {
	d, err := relax.Recognise(lp)
	if err != nil {
		return nil, err
	}
	stop := func() bool { return ctx.Err() != nil }
	dualAccuracy := j.Target()
	t := task{process: d.Process, discount: 1}
	if j.Start != nil {
		t.start = d.Values(j.Start.X.Floats())
	}
	t.iterate = func(p relax.Point) *network.Result { // The duals would take a solve of their own.
		return &network.Result{X: network.Floats(d.Columns(p.Values)), Duals: network.Zeros(len(lp.Rows))}
	}
	t.propose = func(p relax.Point) *candidate {
		bound := d.Process.ErrorBound(1, p.Values, nil)
		x := d.Columns(p.Values)
		column, breach := d.Clamp(x)
		if breach > bound {
			const format = "The rows hold %s to %.9g, which misses its bound of %.9g."
			r := &network.Result{
				Status: network.StatusInfeasible, Certificate: &network.Certificate{Ray: d.Ray(p, column, stop)},
				Explanation: fmt.Sprintf(format, lp.ColumnName(column), d.Columns(p.Values)[column], x[column]),
			}
			if network.CheckContext(ctx, lp, r) == nil {
				return &candidate{Result: r}
			}
		}
		dualAccuracy /= 1000 // Each candidate gets better duals than the last, which fell short.
		duals := d.Duals(p, dualAccuracy, stop)
		if duals == nil {
			return nil
		}
		r := iterate.Optimum(lp, x, duals)
		r.ErrorBound = new(bound + breach)
		r.Tolerance = j.Target()
		worst := max(bound+breach, r.Residuals.Max())
		if worst <= r.Tolerance && network.CheckContext(ctx, lp, r) != nil {
			worst = 2 * r.Tolerance // The objective is further off than the residuals show.
		}
		return &candidate{Result: r, Error: worst}
	}
	return relaxUntilGood(ctx, j, t)
}

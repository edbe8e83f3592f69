package actors

import (
	"context"
	"fmt"
	"slices"

	"github.com/flowd-engine/flowd/internal/method/relax"
	"github.com/flowd-engine/flowd/network"
)

func isDominant(problem network.Problem) error {
	_, err := relax.Recognise(problem.(*network.LP))
	return err
}

func relaxLP(ctx context.Context, j *job, problem network.Problem) (*network.Result, error) {
	lp := problem.(*network.LP)
	d, err := relax.Recognise(lp)
	if err != nil {
		return nil, err
	}
	stop, accuracy := func() bool { return ctx.Err() != nil }, j.plan.tolerance()
	return j.relax(ctx, d.Process, 1, func(p relax.Point, last bool) *network.Result {
		bound, x := d.Process.ErrorBound(1, p.Values, nil), slices.Clone(p.Values)
		column, breach := d.Clamp(x)
		if breach > bound {
			r := &network.Result{
				Status: network.StatusInfeasible, Certificate: &network.Certificate{Ray: d.Ray(p, column, stop)},
				Explanation: fmt.Sprintf("The rows hold %s to %.9g, which misses its bound of %.9g.", lp.ColumnName(column), p.Values[column], x[column]),
			}
			if network.Check(lp, r) == nil {
				return r
			}
		}
		accuracy /= 1000
		duals := d.Duals(p, accuracy, stop)
		if duals == nil {
			return nil
		}
		objective, residuals := lp.Measure(x, duals)
		return j.bounded(&network.Result{
			Objective: new(network.FloatDecimal(objective)), Residuals: &residuals, X: network.Floats(x), Duals: network.Floats(duals),
		}, bound+breach, max(bound+breach, residuals.Max()), last)
	})
}

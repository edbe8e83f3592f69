package network

import (
	"context"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/num/lu"
	"github.com/flowd-engine/flowd/internal/program/lpsimplex"
)

func (p *LP) check(ctx context.Context, r *Result) error {
	switch r.Status {
	case StatusOptimal:
		return p.checkOptimal(ctx, r)
	case StatusInfeasible:
		return p.checkRay(ctx, r)
	case StatusUnbounded:
		if err := p.checkRay(ctx, r); err != nil {
			return err
		}
		return p.checkFeasible(ctx, r)
	}
	return claimsNothing(r)
}

func (p *LP) checkOptimal(ctx context.Context, r *Result) error {
	if r.X.Len() != len(p.Columns) || r.Duals.Len() != len(p.Rows)+len(p.Budgets) || r.Objective == nil || r.Exact {
		return refuted("the result must have an objective, %d values and %d duals, and cannot be exact",
			len(p.Columns), len(p.Rows)+len(p.Budgets))
	}
	m := p.measure(r.X.Floats(), r.Duals.Floats())
	if err := checkMeasured(r, m.objective, m.Residuals); err != nil {
		return err
	}
	if !m.rough && m.hidden <= mostHidden && relativeGap(m.gap+m.doubt, m.objective) <= r.Tolerance {
		return nil
	}
	return p.crossCheck(ctx, r)
}

// checkFeasible verifies that an unbounded program has a point at all, without which a ray proves
// nothing. It tests the result's point, or else looks for one that keeps to the rows and bounds.
func (p *LP) checkFeasible(ctx context.Context, r *Result) error {
	x := r.X.Floats()
	if len(x) == 0 {
		p = &LP{Rows: p.Rows, Columns: p.Columns}
		solution, err := p.search(ctx, 0)
		if err != nil {
			return err
		}
		if solution.Status == lpsimplex.Infeasible {
			return refuted("the program is infeasible, not unbounded")
		}
		x = solution.X
	}
	if len(x) != len(p.Columns) {
		return refuted("the result has %d values, but the program has %d columns", len(x), len(p.Columns))
	}
	m := p.measure(x, make([]float64, len(p.Rows)+len(p.Budgets)))
	if tolerance := max(r.Tolerance, rayTolerance); !(m.Primal <= tolerance) {
		return refuted("the point breaks the constraints by %.3g, which is not within the tolerance %g", m.Primal, tolerance)
	}
	if m.rough || m.hidden > mostHidden {
		return p.crossCheck(ctx, r)
	}
	return nil
}

// crossCheck is for a result whose proof is only approximate, as an iteration's is. However small
// its residuals, rows that are nearly parallel can put the truth far away. So if the program is
// small and linear, the simplex method looks for a sharp proof of something else.
// Only a proof that is verified here can refute the result.
func (p *LP) crossCheck(ctx context.Context, r *Result) error {
	_, entries := p.Size()
	curved := slices.ContainsFunc(p.Columns, func(c Column) bool { return !c.Curve.IsZero() })
	if curved || len(p.Budgets) > 0 || entries > mostCrossChecked {
		return nil
	}
	solution, err := p.search(ctx, p.Sense())
	if err != nil {
		return err
	}
	var truth Status
	var proved bool
	switch solution.Status {
	case lpsimplex.Infeasible:
		truth, proved = StatusInfeasible, p.measureDualRay(solution.Farkas).sharp()
	case lpsimplex.Unbounded:
		feasible := !p.measure(solution.X, make([]float64, len(p.Rows))).broken()
		truth, proved = StatusUnbounded, feasible && p.measurePrimalRay(solution.Ray).sharp()
	case lpsimplex.Optimal:
		for i := range solution.Duals {
			solution.Duals[i] *= p.Sense()
		}
		m := p.measure(solution.X, solution.Duals)
		truth, proved = StatusOptimal, !m.rough
		if proved && r.Status == StatusOptimal {
			return checkNear(r, m)
		}
	}
	if proved && truth != r.Status {
		return refuted("the result's proof is only approximate, and the program is in truth %s", truth)
	}
	return nil
}

// broken reports whether the point is further from feasible than rounding explains.
func (m measurement) broken() bool { return !(m.Primal <= rayRounding) }

// checkNear compares a result's objective with the optimum.
func checkNear(r *Result, optimum measurement) error {
	allowed := r.Tolerance*(1+math.Abs(optimum.objective)) + optimum.gap
	if math.Abs(r.Objective.Float64()-optimum.objective) > allowed {
		return refuted("the objective is given as %v, but the optimum is %v", r.Objective, optimum.objective)
	}
	return nil
}

// search minimises the linear costs times a weight, within the rows and bounds. The error is ctx's.
func (p *LP) search(ctx context.Context, weight float64) (*lpsimplex.Solution, error) {
	var linear lpsimplex.Problem
	for _, row := range p.Rows {
		linear.RowLower = append(linear.RowLower, row.Lower)
		linear.RowUpper = append(linear.RowUpper, row.Upper)
	}
	for _, c := range p.Columns {
		column := lpsimplex.Column{Cost: weight * c.Cost, Lower: c.Lower, Upper: c.Upper}
		for _, e := range c.Entries {
			column.Entries = append(column.Entries, lu.Entry{Index: int32(e.Row), Value: e.Value})
		}
		linear.Columns = append(linear.Columns, column)
	}
	solution := lpsimplex.Solve(&linear, nil, func(int64) bool { return ctx.Err() == nil })
	return solution, ctx.Err()
}

package network

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/num/lu"
	"github.com/flowd-engine/flowd/internal/program/lpsimplex"
)

func (p *LP) check(r *Result) error {
	switch r.Status {
	case StatusOptimal:
		return p.checkOptimal(r)
	case StatusInfeasible:
		return p.checkRay(r)
	case StatusUnbounded:
		if err := p.checkRay(r); err != nil {
			return err
		}
		return p.checkFeasible(r)
	}
	return claimsNothing(r)
}

func (p *LP) checkOptimal(r *Result) error {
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
	return p.crossCheck(r)
}

// checkFeasible verifies that an unbounded program has a point at all, without which a ray proves
// nothing. It tests the result's point, or else looks for one that keeps to the rows and bounds.
func (p *LP) checkFeasible(r *Result) error {
	x := r.X.Floats()
	if len(x) == 0 {
		p = &LP{Rows: p.Rows, Columns: p.Columns}
		solution := p.search(0)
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
		return p.crossCheck(r)
	}
	return nil
}

// crossCheck is for a result whose proof is only approximate, as an iteration's is. However small
// its residuals, rows that are nearly parallel can put the truth far away. So if the program is
// small and linear, the simplex method looks for a sharp proof of something else.
// Only a proof that is verified here can refute the result.
func (p *LP) crossCheck(r *Result) error {
	_, entries := p.Size()
	curved := slices.ContainsFunc(p.Columns, func(c Column) bool { return !c.Curve.IsZero() })
	if curved || len(p.Budgets) > 0 || entries > mostCrossChecked {
		return nil
	}
	solution := p.search(p.Sense())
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

// search minimises the linear costs times a weight, within the rows and bounds.
func (p *LP) search(weight float64) *lpsimplex.Solution {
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
	return lpsimplex.Solve(&linear, nil, func(int64) bool { return true })
}

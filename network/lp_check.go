package network

import "math"

// Measure returns the objective of x, and its residuals with some duals: one for
// each row and then each budget, giving the objective's change with that bound.
//
//   - Primal is ‖broken bounds and budgets‖₂ / (1 + ‖rows' bounds‖₂).
//   - Dual is ‖reduced costs and duals that point at no bound‖₂ / (1 + ‖costs‖₂).
//     Under a quadratic cost, every reduced cost counts until a bound or a break
//     takes it up.
//   - Gap is |objective − dual objective| / (1 + |objective| + |dual objective|).
func (p *LP) Measure(x, duals []float64) (objective float64, r Residuals) {
	var m tally
	sense, activity := p.Sense(), p.activity(x)
	var boundSquares, costSquares float64
	for i, row := range p.Rows {
		size := max(finiteSize(row.Lower), finiteSize(row.Upper))
		boundSquares += size * size
		m.bound(activity[i], row.Lower, row.Upper, sense*duals[i])
	}
	// Each budget, weighted by its dual, is added to its columns' costs.
	extra := make([]Term, len(p.Columns))
	for k, b := range p.Budgets {
		weight := -sense * duals[len(p.Rows)+k]
		m.bound(b.spent(x), math.Inf(-1), b.Limit, -weight)
		for _, t := range b.Terms {
			extra[t.Index].Linear += weight * t.Linear
			extra[t.Index].Quadratic += max(weight, 0) * t.Quadratic
		}
	}
	objective = p.Constant
	for j := range p.Columns {
		c := &p.Columns[j]
		for _, e := range c.Entries {
			extra[j].Linear -= sense * e.Value * duals[e.Row]
		}
		objective += c.Curve.at(c.Cost, x[j])
		costSquares += c.Cost * c.Cost
		m.bound(x[j], c.Lower, c.Upper, 0)
		m.countGain(c, sense, extra[j], min(max(x[j], c.Lower), c.Upper), 1)
		m.countGain(c, sense, extra[j], min(max(x[j], c.Lower), c.Upper), -1)
	}
	return objective, Residuals{
		Primal: math.Sqrt(m.primalSquares) / (1 + math.Sqrt(boundSquares)),
		Dual:   math.Sqrt(m.dualSquares) / (1 + math.Sqrt(costSquares)),
		Gap:    math.Abs(m.gap) / (1 + math.Abs(objective) + math.Abs(sense*objective-m.gap)),
	}
}

func finiteSize(bound float64) float64 {
	if finite(bound) {
		return math.Abs(bound)
	}
	return 0
}

func (p *LP) activity(x []float64) []float64 {
	activity := make([]float64, len(p.Rows))
	for j := range p.Columns {
		for _, e := range p.Columns[j].Entries {
			activity[e.Row] += e.Value * x[j]
		}
	}
	return activity
}

// tally adds up the terms of the residuals of a minimum.
type tally struct{ primalSquares, dualSquares, gap float64 }

// bound counts how far a value breaks its bounds, and how far it is from the bound that
// its dual points at. A positive dual points at the lower bound.
func (m *tally) bound(value, lower, upper, dual float64) {
	broken := max(lower-value, value-upper, 0)
	m.primalSquares += broken * broken
	if dual < 0 {
		lower = upper
	}
	if finite(lower) {
		m.gap += dual * (value - lower)
	} else {
		m.dualSquares += dual * dual
	}
}

// countGain adds what a column would gain, at the duals, by moving from x in a direction, 1 or −1.
// It walks the pieces of the cost. A finite gain is part of the gap, and an endless one is dual infeasibility.
func (m *tally) countGain(c *Column, sense float64, extra Term, x, direction float64) {
	curvature := 2 * (sense*c.Curve.Quadratic + extra.Quadratic)
	breaks := c.Curve.Breaks
	start := x
	for step := range len(breaks) + 1 {
		piece, cost, end := step, c.Cost, c.Upper
		if direction < 0 {
			piece, end = len(breaks)-step, c.Lower
		}
		if piece > 0 {
			cost = breaks[piece-1].Cost
		}
		if next := piece - int(1-direction)/2; next >= 0 && next < len(breaks) && direction*breaks[next].From < direction*end {
			end = breaks[next].From
		}
		gain, room := -direction*(sense*cost+extra.Linear+curvature*x), direction*(end-x)
		if gain <= 0 || room <= 0 {
			continue
		}
		room = min(room, gain/curvature)
		if math.IsInf(room, 0) {
			m.dualSquares += gain * gain
			break
		}
		m.gap += (gain - curvature*room/2) * room
		x += direction * room
	}
	m.dualSquares += curvature * curvature * (x - start) * (x - start)
}

func (p *LP) check(r *Result) error {
	switch r.Status {
	case StatusOptimal:
		if r.X.Len() != len(p.Columns) || r.Duals.Len() != len(p.Rows)+len(p.Budgets) || r.Objective == nil || r.Exact {
			return refuted("the result must have an objective, %d values and %d duals, and cannot be exact",
				len(p.Columns), len(p.Rows)+len(p.Budgets))
		}
		objective, residuals := p.Measure(r.X.Floats(), r.Duals.Floats())
		return checkMeasured(r, objective, residuals)
	case StatusInfeasible, StatusUnbounded:
		if r.Certificate == nil || r.Exact {
			return refuted("the result must have a ray, and cannot be exact")
		}
		return p.checkRay(r.Status, r.Certificate.Ray)
	}
	return claimsNothing(r)
}

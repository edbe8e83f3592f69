package network

import (
	"math"

	"github.com/flowd-engine/flowd/internal/num/twofold"
)

// Measure returns the objective of x, and its residuals with some duals: one for
// each row and then each budget, giving the objective's change with that bound.
// Each row and column is judged by its own terms, so no large number elsewhere hides an error.
//
//   - Primal is the most by which a row, budget or bound is broken, over 1 + |that limit| + its largest term.
//   - Dual is the largest reduced cost that points at no bound, over its column's largest term.
//     That term is at least 1 where there is no cost, or a quadratic one.
//   - Gap is how far the objective is from the bound that the duals give, over 1 + the lesser of the two.
func (p *LP) Measure(x, duals []float64) (objective float64, r Residuals) {
	m := p.measure(x, duals)
	return m.objective, m.Residuals
}

// sum adds up products with no rounding of its own, and remembers how large they were.
type sum struct {
	total          twofold.Number
	largest, terms float64
}

func (s *sum) add(a, b float64) {
	if a == 0 || b == 0 {
		return
	}
	s.total = s.total.PlusProduct(twofold.Of(a), twofold.Of(b))
	size := math.Abs(a * b)
	s.largest = max(s.largest, size)
	s.terms += size
}

func (s *sum) value() float64 { return s.total.High }

// noise is the error that rounding the factors to float64 explains.
func (s *sum) noise() float64 { return lastBits * s.terms }

// measurement is what a point and its duals show of a program.
type measurement struct {
	Residuals
	objective float64
	// gap bounds the objective's error, unless the measurement is rough.
	gap float64
	// rough says that a row is broken, or a reduced cost points at no bound, by more than noise.
	// The gap is then only an estimate.
	rough bool
	// doubt is what the noise that was forgiven could add to the gap.
	doubt float64
	// hidden is the largest breach of a row that was forgiven as noise, over 1 + |its limit|.
	hidden float64
}

func (p *LP) measure(x, duals []float64) (m measurement) {
	weights := m.addRows(p, x, duals)
	slopes, curvatures := p.lagrangian(weights)
	var objective sum
	objective.add(p.Constant, 1)
	for j := range p.Columns {
		c := &p.Columns[j]
		objective.add(c.Curve.at(c.Cost, x[j]), 1)
		within := m.addBounds(c, x[j])
		for _, direction := range [...]float64{1, -1} {
			m.addGain(c, p.Sense(), slopes[j], curvatures[j], within, direction)
		}
	}
	m.objective = objective.value()
	m.Gap = relativeGap(m.gap, m.objective)
	return m
}

// relativeGap sets a gap against the least that the optimum's size can be.
func relativeGap(gap, objective float64) float64 { return gap / (1 + max(math.Abs(objective)-gap, 0)) }

// limits returns those of row i. The budgets follow the rows.
func (p *LP) limits(i int) (lower, upper float64) {
	if i < len(p.Rows) {
		return p.Rows[i].Lower, p.Rows[i].Upper
	}
	return math.Inf(-1), p.Budgets[i-len(p.Rows)].Limit
}

// activities returns the sum of each row, and then of each budget.
func (p *LP) activities(x []float64) []sum {
	sums := make([]sum, len(p.Rows)+len(p.Budgets))
	for j := range p.Columns {
		for _, e := range p.Columns[j].Entries {
			sums[e.Row].add(e.Value, x[j])
		}
	}
	for k, b := range p.Budgets {
		for _, t := range b.Terms {
			sums[len(p.Rows)+k].add(t.Linear, x[t.Index])
			sums[len(p.Rows)+k].add(t.Quadratic*x[t.Index], x[t.Index])
		}
	}
	return sums
}

// lagrangian returns what weights on the rows and budgets add to the slope of each column at zero, and to its curvature.
func (p *LP) lagrangian(weights []float64) (slopes []sum, curvatures []float64) {
	slopes, curvatures = make([]sum, len(p.Columns)), make([]float64, len(p.Columns))
	for j := range p.Columns {
		for _, e := range p.Columns[j].Entries {
			slopes[j].add(-e.Value, weights[e.Row])
		}
	}
	for k, b := range p.Budgets {
		weight := -weights[len(p.Rows)+k]
		for _, t := range b.Terms {
			slopes[t.Index].add(t.Linear, weight)
			curvatures[t.Index] += 2 * max(weight, 0) * t.Quadratic
		}
	}
	return slopes, curvatures
}

// addRows measures the rows and budgets. It returns the duals as those of a minimum, where a
// positive one points at the lower limit. One that points at no limit becomes zero.
func (m *measurement) addRows(p *LP, x, duals []float64) (weights []float64) {
	activities := p.activities(x)
	weights = make([]float64, len(activities))
	for i, activity := range activities {
		lower, upper := p.limits(i)
		m.addBreach(activity, lower, upper)
		weight, limit := p.Sense()*duals[i], lower
		if weight < 0 {
			limit = upper
		}
		if !finite(limit) {
			m.Dual = max(m.Dual, math.Abs(weight))
			continue
		}
		weights[i] = weight
		activity.add(limit, -1)
		m.addToGap(math.Abs(activity.value()), activity.noise(), math.Abs(weight))
	}
	return weights
}

// addToGap adds an amount, less its noise, at a rate.
func (m *measurement) addToGap(amount, noise, rate float64) {
	m.gap += rate * max(amount-noise, 0)
	m.doubt += rate * min(amount, noise)
}

// addBreach counts how far a sum is outside its limits.
func (m *measurement) addBreach(s sum, lower, upper float64) {
	nearest := min(max(s.value(), lower), upper)
	broken := math.Abs(s.value() - nearest)
	m.Primal = max(m.Primal, broken/(1+math.Abs(nearest)+s.largest))
	m.rough = m.rough || broken > s.noise()
	m.hidden = max(m.hidden, min(broken, s.noise())/(1+math.Abs(nearest)))
}

// addBounds counts how far x is outside its column's bounds, and what that changes of the cost and
// of the rows, where a large coefficient magnifies it. It returns the nearest value within the bounds.
func (m *measurement) addBounds(c *Column, x float64) (within float64) {
	within = min(max(x, c.Lower), c.Upper)
	if within == x {
		return x
	}
	largest := 1.0
	for _, e := range c.Entries {
		largest = max(largest, math.Abs(e.Value))
	}
	m.Primal = max(m.Primal, math.Abs(x-within)/(1/largest+math.Abs(within)))
	m.gap += math.Abs(c.Curve.at(c.Cost, x) - c.Curve.at(c.Cost, within))
	m.rough = true
	return within
}

// addGain adds what a column would gain, at the duals, by moving from x in a direction, 1 or −1.
// A gain that ends is part of the gap, and an endless one is dual infeasibility.
func (m *measurement) addGain(c *Column, sense float64, rest sum, curvature, x, direction float64) {
	curvature += 2 * sense * c.Curve.Quadratic
	for step := range len(c.Curve.Breaks) + 1 {
		cost, end := c.piece(step, direction)
		room := direction * (end - x)
		if room <= 0 {
			continue
		}
		slope := rest
		slope.add(sense, cost)
		slope.add(curvature, x)
		gain := -direction * slope.value()
		if gain <= slope.noise() {
			m.doubt += max(gain+slope.noise(), 0) * min(room, 1+math.Abs(x))
			return
		}
		scale := slope.largest
		if cost == 0 || curvature > 0 {
			scale = max(scale, 1)
		}
		switch reach := 1 + math.Abs(x); {
		case curvature > 0:
			room = min(room, gain/curvature)
			m.Dual = max(m.Dual, curvature*room/scale)
		case room > farBound*reach:
			m.Dual = max(m.Dual, gain/scale)
			m.gap += gain * reach
			m.rough = true
			return
		}
		m.gap += (gain - curvature*room/2) * room
		x += direction * room
	}
}

// piece returns the cost of a unit on a piece of the column's curve, and where a move in a direction
// leaves that piece. step counts the pieces in that direction.
func (c *Column) piece(step int, direction float64) (cost, end float64) {
	breaks := c.Curve.Breaks
	if direction < 0 {
		step = len(breaks) - step
	}
	cost, from, to := c.Cost, c.Lower, c.Upper
	if step > 0 {
		cost, from = breaks[step-1].Cost, max(from, breaks[step-1].From)
	}
	if step < len(breaks) {
		to = min(to, breaks[step].From)
	}
	if direction < 0 {
		return cost, from
	}
	return cost, to
}

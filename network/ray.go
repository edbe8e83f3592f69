package network

import (
	"math"
	"slices"
	"strings"
)

// rayTolerance is how far a ray may be from exact. Its error is set against the
// program's largest bound or cost, so it proves that any solution, or any dual
// solution, would be a million times as large as that.
const rayTolerance = 1e-6

// checkRay verifies weights on the rows and budgets whose sum cannot hold, or a
// direction for the columns along which the objective improves for ever.
func (p *LP) checkRay(status Status, ray []float64) error {
	length, measure := len(p.Rows)+len(p.Budgets), p.measureDualRay
	if status == StatusUnbounded {
		length, measure = len(p.Columns), p.measurePrimalRay
	}
	if len(ray) != length {
		return refuted("the ray has %d entries, not %d", len(ray), length)
	}
	const rounding = 1e-11
	if s := measure(ray); !(s.gain > rounding*s.terms && s.violation*(1+s.scale) <= rayTolerance*s.gain) {
		return refuted("the ray proves nothing: it gains %.3g with an error of %.3g", s.gain, s.violation)
	}
	return nil
}

// raySums is the measure of a ray.
type raySums struct {
	gain      float64 // what the ray proves, if it is positive
	terms     float64 // the sum of the sizes of the gain's terms, which bounds its rounding
	violation float64 // the most by which the ray breaks a sign or a bound
	scale     float64 // the program's largest bound or cost, against which the violation counts
}

func (s *raySums) add(term float64) { s.gain, s.terms = s.gain+term, s.terms+math.Abs(term) }

// addLeast adds the least of weight·v for v within bounds.
func (s *raySums) addLeast(weight, lower, upper float64) {
	if weight < 0 {
		lower = upper
	}
	if finite(lower) {
		s.add(weight * lower)
	} else {
		s.violation = max(s.violation, math.Abs(weight))
	}
}

func (p *LP) measureDualRay(y []float64) (s raySums) {
	for i, row := range p.Rows {
		s.addLeast(y[i], row.Lower, row.Upper)
		s.scale = max(s.scale, finiteSize(row.Lower), finiteSize(row.Upper))
	}
	sum := make([]Term, len(p.Columns))
	for k, b := range p.Budgets {
		weight := y[len(p.Rows)+k]
		s.addLeast(weight, math.Inf(-1), b.Limit)
		for _, t := range b.Terms {
			sum[t.Index].Linear -= weight * t.Linear
			sum[t.Index].Quadratic += max(-weight, 0) * t.Quadratic
		}
	}
	for j, c := range p.Columns {
		t := sum[j]
		for _, e := range c.Entries {
			t.Linear -= e.Value * y[e.Row]
		}
		if t.Quadratic > 0 {
			x := min(max(-t.Linear/(2*t.Quadratic), c.Lower), c.Upper)
			s.add((t.Linear + t.Quadratic*x) * x)
		} else {
			s.addLeast(t.Linear, c.Lower, c.Upper)
		}
	}
	return s
}

// addMove counts a move as a violation if it heads towards a finite bound.
func (s *raySums) addMove(move, lower, upper float64) {
	if move > 0 && finite(upper) || !(move >= 0) && finite(lower) {
		s.violation = max(s.violation, math.Abs(move))
	}
}

func (p *LP) measurePrimalRay(x []float64) (s raySums) {
	for i, move := range p.activity(x) {
		s.addMove(move, p.Rows[i].Lower, p.Rows[i].Upper)
	}
	for _, b := range p.Budgets {
		var move float64
		for _, t := range b.Terms {
			move += t.Linear * x[t.Index]
			if t.Quadratic != 0 {
				s.addMove(x[t.Index], 0, 0)
			}
		}
		s.addMove(move, math.Inf(-1), b.Limit)
	}
	for j, c := range p.Columns {
		if breaks := c.Curve.Breaks; len(breaks) > 0 && x[j] > 0 {
			c.Cost = breaks[len(breaks)-1].Cost
		}
		s.addMove(x[j], c.Lower, c.Upper)
		if c.Curve.Quadratic != 0 {
			s.addMove(x[j], 0, 0)
		}
		s.add(-p.Sense() * c.Cost * x[j])
		s.scale = max(s.scale, math.Abs(c.Cost))
	}
	return s
}

// Explain says in words what the ray of a result shows, once it has passed [Check].
func (p *LP) Explain(r *Result) string {
	ray := r.Certificate.Ray
	var numbers []int
	least := rayTolerance * max(slices.Max(ray), -slices.Min(ray))
	for i, weight := range ray {
		if math.Abs(weight) > least {
			numbers = append(numbers, i+1)
		}
	}
	name := func(noun string, full func(int) string) string {
		return list(noun, numbers, func(i int) string { return strings.TrimPrefix(full(i-1), noun+" ") })
	}
	if r.Status == StatusUnbounded {
		return "The objective improves for ever along " + name("column", p.ColumnName) + "."
	}
	return "No point within the columns' bounds satisfies " + name("row", func(i int) string {
		if k := i - len(p.Rows); k >= 0 {
			return label("budget", k, p.Budgets[k].Name)
		}
		return p.RowName(i)
	}) + "."
}

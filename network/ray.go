package network

import (
	"context"
	"math"
	"slices"
	"strings"
)

// checkRay verifies weights on the rows and budgets whose sum cannot hold, or a
// direction for the columns along which the objective improves for ever.
func (p *LP) checkRay(ctx context.Context, r *Result) error {
	if r.Certificate == nil || r.Exact {
		return refuted("the result must have a ray, and cannot be exact")
	}
	length, measure := len(p.Rows)+len(p.Budgets), p.measureDualRay
	if r.Status == StatusUnbounded {
		length, measure = len(p.Columns), p.measurePrimalRay
	}
	ray := r.Certificate.Ray
	if len(ray) != length {
		return refuted("the ray has %d entries, not %d", len(ray), length)
	}
	s := measure(ray)
	if s.sharp() {
		return nil
	}
	if !(s.gains() && s.violation*(1+s.scale) <= rayTolerance*s.gain.value()) {
		return refuted("the ray proves nothing: it gains %.3g with an error of %.3g", s.gain.value(), s.violation)
	}
	return p.crossCheck(ctx, r)
}

// raySums is the measure of a ray.
type raySums struct {
	gain      sum     // what the ray proves, if it is positive
	leastGain float64 // the fraction of its terms that the gain must pass
	violation float64 // the most by which the ray breaks a sign or a bound, where that is more than noise
	scale     float64 // the program's largest bound or cost, against which the violation counts
}

func (s raySums) gains() bool { return s.gain.value() > s.leastGain*s.gain.terms }

// sharp reports whether the ray is a proof to the last bits of float64.
func (s raySums) sharp() bool { return s.gains() && s.violation == 0 }

// addLeast adds the least of weight·v for v within bounds. A weight within its noise counts as zero.
func (s *raySums) addLeast(weight, noise, lower, upper float64) {
	if weight < 0 {
		lower = upper
	}
	switch {
	case math.Abs(weight) <= noise:
	case finite(lower):
		s.gain.add(weight, lower)
	default:
		s.violation = max(s.violation, math.Abs(weight))
	}
}

func finiteSize(bound float64) float64 {
	if finite(bound) {
		return math.Abs(bound)
	}
	return 0
}

func (p *LP) measureDualRay(y []float64) raySums {
	s := raySums{leastGain: rayRounding}
	for i, weight := range y {
		lower, upper := p.limits(i)
		s.addLeast(weight, 0, lower, upper)
		s.scale = max(s.scale, finiteSize(lower), finiteSize(upper))
	}
	slopes, curvatures := p.lagrangian(y)
	for j, c := range p.Columns {
		slope := slopes[j].value()
		if curvatures[j] > 0 {
			x := min(max(-slope/curvatures[j], c.Lower), c.Upper)
			s.gain.add(slope+curvatures[j]/2*x, x)
		} else {
			s.addLeast(slope, slopes[j].noise(), c.Lower, c.Upper)
		}
	}
	return s
}

// addMove counts a move as a violation if it heads towards a finite bound, and is more than noise.
func (s *raySums) addMove(move, noise, lower, upper float64) {
	if move > noise && finite(upper) || !(move >= -noise) && finite(lower) {
		s.violation = max(s.violation, math.Abs(move))
	}
}

func (p *LP) measurePrimalRay(x []float64) raySums {
	s := raySums{leastGain: lastBits}
	for i, move := range p.activities(x) {
		lower, upper := p.limits(i)
		s.addMove(move.value(), move.noise(), lower, upper)
	}
	for _, b := range p.Budgets {
		for _, t := range b.Terms {
			if t.Quadratic != 0 {
				s.addMove(x[t.Index], 0, 0, 0)
			}
		}
	}
	for j, c := range p.Columns {
		if breaks := c.Curve.Breaks; len(breaks) > 0 && x[j] > 0 {
			c.Cost = breaks[len(breaks)-1].Cost
		}
		s.addMove(x[j], 0, c.Lower, c.Upper)
		if c.Curve.Quadratic != 0 {
			s.addMove(x[j], 0, 0, 0)
		}
		s.gain.add(-p.Sense()*c.Cost, x[j])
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

package program

import "math"

const (
	// A projection stops after mostNewtonSteps, or at a relative step of newtonAccuracy, which is close to rounding.
	mostNewtonSteps, newtonAccuracy = 50, 1e-14
	// leastSlope keeps a Newton step finite where the terms are flat.
	leastSlope = 1e-12
)

// Inequality is one side of a row: its terms add up to at most Limit.
type Inequality struct {
	Row   int
	Sign  float64 // 1 for the row's upper bound, -1 for its lower one
	Limit float64
	Terms []Term
}

// Term is Linear·x + Square·x² for one column.
type Term struct {
	Column         int32
	Linear, Square float64
}

// At returns the term's value.
func (t Term) At(x float64) float64 { return (t.Linear + t.Square*x) * x }

// Slope returns its derivative.
func (t Term) Slope(x float64) float64 { return t.Linear + 2*t.Square*x }

// Pulled returns the x that minimises (x − v)²/2 + weight·At(x).
func (t Term) Pulled(v, weight float64) float64 {
	return (v - weight*t.Linear) / (1 + 2*weight*t.Square)
}

// Terms returns row i's terms, times a sign.
func (p *Program) Terms(i int, sign float64) (terms []Term) {
	m := &p.ByRow
	for t := m.First[i]; t < m.First[i+1]; t++ {
		terms = append(terms, Term{m.Index[t], sign * m.Value[t], m.SquareAt(t)})
	}
	return terms
}

// Inequalities returns every finite side of a row, so that an equation gives two.
func (p *Program) Inequalities() (all []Inequality) {
	for i := range p.RowLower {
		if lower := p.RowLower[i]; !math.IsInf(lower, 0) {
			all = append(all, Inequality{Row: i, Sign: -1, Limit: -lower, Terms: p.Terms(i, -1)})
		}
		if upper := p.RowUpper[i]; !math.IsInf(upper, 0) {
			all = append(all, Inequality{Row: i, Sign: 1, Limit: upper, Terms: p.Terms(i, 1)})
		}
	}
	return all
}

// Multiplier projects the point v onto an inequality, and returns the multiplier. That is the
// least weight ≥ 0 for which Σ At(Pulled(v, weight)) ≤ limit + give·weight. A give of 0 projects
// onto the inequality itself. A give of 1 lets the limit move too, which projects onto the epigraph.
func Multiplier(terms []Term, v []float64, limit, give float64) (weight float64) {
	// The excess is convex and falls with the weight, so Newton's method never overshoots.
	for range mostNewtonSteps {
		excess := -limit - give*weight
		slope := give // how fast the excess falls
		curved := false
		for k, t := range terms {
			x := t.Pulled(v[k], weight)
			excess += t.At(x)
			slope += t.Slope(x) * t.Slope(x) / (1 + 2*weight*t.Square)
			curved = curved || t.Square != 0
		}
		step := excess / max(slope, leastSlope)
		weight += max(step, 0)
		if !curved || step <= newtonAccuracy*weight {
			break
		}
	}
	return weight
}

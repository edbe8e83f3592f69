package program

import "math"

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
	for m, t := &p.ByRow, p.ByRow.First[i]; t < m.First[i+1]; t++ {
		terms = append(terms, Term{m.Index[t], sign * m.Value[t], m.SquareAt(t)})
	}
	return terms
}

// Inequalities returns every finite side of a row, so that an equation gives two.
func (p *Program) Inequalities() (all []Inequality) {
	for i := range p.RowLower {
		for k, bound := range []float64{p.RowLower[i], p.RowUpper[i]} {
			if sign := float64(2*k - 1); !math.IsInf(bound, 0) {
				all = append(all, Inequality{i, sign, sign * bound, p.Terms(i, sign)})
			}
		}
	}
	return all
}

// Multiplier returns the least weight, from 0 up, at which the points v, each pulled
// by its term, bring the terms' sum down to limit + give·weight. With no give that
// projects onto the inequality, and with a give of 1 onto its epigraph.
func Multiplier(terms []Term, v []float64, limit, give float64) (weight float64) {
	// The excess is convex and falls with the weight, so Newton's method never overshoots.
	for range 50 {
		excess, fall, curved := -limit-give*weight, give, false
		for k, t := range terms {
			x := t.Pulled(v[k], weight)
			excess, fall, curved = excess+t.At(x), fall+t.Slope(x)*t.Slope(x)/(1+2*weight*t.Square), curved || t.Square != 0
		}
		step := excess / max(fall, 1e-12)
		if weight += max(step, 0); !curved || step <= 1e-14*weight {
			break
		}
	}
	return weight
}

// Package spingarn is Spingarn's method for block-separable programs, as §5.2 of Eckstein,
// "Splitting Methods for Monotone Operators with Applications to Parallel Optimization" (MIT,
// 1989) derives it, with one column in each block. Each inequality shares its limit out among
// its columns, and each column minimises against its shares.
//
// After each step x is within its bounds, and an inequality's shares add up to its limit.
// A step takes a few Newton steps for each column, each of which reads that column's nonzeros.
//
// It departs from the thesis in that only the columns in an inequality get a share,
// and in u = max(v − π/λ, h), where the thesis misprints a plus. The program is scaled, so λ is 1.
package spingarn

import (
	"math"

	"github.com/flowd-engine/flowd/internal/program"
)

const (
	// mostNewtonSteps only stops a column's search if rounding keeps it from settling.
	mostNewtonSteps = 100
	// The search ends at a step this small, which is close to the rounding of a float64.
	relativeAccuracy, absoluteAccuracy = 1e-14, 1e-18
)

type method struct {
	*program.Program
	inequalities []program.Inequality
	shares       [][]share // by column
	x            []float64
	price        []float64 // π, by inequality
	excess       []float64 // Σ u less the limit, by inequality
}

// share is a column's allowance in one inequality: v in the thesis.
type share struct {
	program.Term
	inequality int
	allowance  float64
}

// New returns the method on a program.
func New(p *program.Program) program.Method {
	m := &method{Program: p, inequalities: p.Inequalities(), shares: make([][]share, len(p.Cost)), x: p.Start()}
	m.price = make([]float64, len(m.inequalities))
	m.excess = make([]float64, len(m.inequalities))
	for i, inequality := range m.inequalities {
		for _, t := range inequality.Terms {
			m.shares[t.Column] = append(m.shares[t.Column], share{t, i, inequality.Limit / float64(len(inequality.Terms))})
		}
	}
	return m
}

// Step minimises each column, and then projects the allowances back onto their limits.
func (m *method) Step() {
	for i, inequality := range m.inequalities {
		m.excess[i] = -inequality.Limit
	}
	for j, shares := range m.shares {
		m.x[j] = m.minimise(j)
		for k, s := range shares {
			shares[k].allowance = max(s.allowance-m.price[s.inequality], s.At(m.x[j])) // This is u until the last loop.
			m.excess[s.inequality] += shares[k].allowance
		}
	}
	for i, inequality := range m.inequalities {
		m.excess[i] /= float64(max(len(inequality.Terms), 1))
		m.price[i] += m.excess[i]
	}
	for _, shares := range m.shares {
		for k, s := range shares {
			shares[k].allowance -= m.excess[s.inequality]
		}
	}
}

// minimise finds the least of cost + (x − xᵏ)²/2 + Σ max²(0, h − v + π)/2, by Newton's
// method within a bracket.
func (m *method) minimise(j int) float64 {
	x := m.x[j]
	low := math.Inf(-1)
	high := math.Inf(1)
	for range mostNewtonSteps {
		slope, curvature := x-m.x[j], 1.0
		for _, s := range m.shares[j] {
			if over := s.At(x) - s.allowance + m.price[s.inequality]; over > 0 {
				slope += over * s.Slope(x)
				curvature = curvature + s.Slope(x)*s.Slope(x) + 2*over*s.Square
			}
		}
		next := m.Prox(j, x-slope/curvature, 1/curvature)
		switch {
		case !(math.Abs(next-x) > relativeAccuracy*math.Abs(x)+absoluteAccuracy):
			return next
		case next > x:
			low = x
		default:
			high = x
		}
		x = next
		if x <= low || x >= high {
			x = (low + high) / 2
		}
	}
	return x
}

func (m *method) Point() (x, y []float64) {
	y = make([]float64, len(m.RowLower))
	for i, inequality := range m.inequalities {
		y[inequality.Row] -= inequality.Sign * m.price[i]
	}
	return m.x, y
}

// Package spingarn is Spingarn's method for block-separable programs, as §5.2 of
// Eckstein's thesis derives it, with one column in each block. Each inequality shares
// its limit out among its columns, and each column minimises against its shares.
//
// It departs from the thesis in that only the columns in an inequality get a share,
// and in u = max(v − π/λ, h), where the thesis misprints a plus.
package spingarn

import (
	"math"

	"github.com/flowd-engine/flowd/internal/method/program"
)

// The program is scaled, so λ is 1.
type method struct {
	*program.Program
	sides  []program.Inequality
	shares [][]share // by column
	x      []float64
	price  []float64 // by side
	excess []float64 // Σ u less the limit, by side
}

// share is a column's allowance in one inequality.
type share struct {
	program.Term
	side      int
	allowance float64
}

// New returns the method on a program.
func New(p *program.Program) program.Method {
	m := &method{Program: p, sides: p.Inequalities(), shares: make([][]share, len(p.Cost)), x: p.Start()}
	m.price, m.excess = make([]float64, len(m.sides)), make([]float64, len(m.sides))
	for i, side := range m.sides {
		for _, t := range side.Terms {
			m.shares[t.Column] = append(m.shares[t.Column], share{t, i, side.Limit / float64(len(side.Terms))})
		}
	}
	return m
}

func (m *method) Step() {
	for i, side := range m.sides {
		m.excess[i] = -side.Limit
	}
	for j, shares := range m.shares {
		m.x[j] = m.minimise(j)
		for k, s := range shares {
			shares[k].allowance = max(s.allowance-m.price[s.side], s.At(m.x[j])) // u, for now
			m.excess[s.side] += shares[k].allowance
		}
	}
	for i, side := range m.sides {
		m.excess[i] /= float64(max(len(side.Terms), 1))
		m.price[i] += m.excess[i]
	}
	for _, shares := range m.shares {
		for k, s := range shares {
			shares[k].allowance -= m.excess[s.side]
		}
	}
}

// minimise finds the least of cost + (x − xᵏ)²/2 + Σ max²(0, h − v + π)/2, by Newton's
// method within a bracket.
func (m *method) minimise(j int) float64 {
	x, low, high := m.x[j], math.Inf(-1), math.Inf(1)
	for range 100 {
		slope, bend := x-m.x[j], 1.0
		for _, s := range m.shares[j] {
			if over := s.At(x) - s.allowance + m.price[s.side]; over > 0 {
				slope, bend = slope+over*s.Slope(x), bend+s.Slope(x)*s.Slope(x)+2*over*s.Square
			}
		}
		next := m.Prox(j, x-slope/bend, 1/bend)
		switch {
		case !(math.Abs(next-x) > 1e-14*math.Abs(x)+1e-18):
			return next
		case next > x:
			low = x
		default:
			high = x
		}
		if x = next; x <= low || x >= high {
			x = (low + high) / 2
		}
	}
	return x
}

func (m *method) Point() (x, y []float64) {
	y = make([]float64, len(m.RowLower))
	for i, side := range m.sides {
		y[side.Row] -= side.Sign * m.price[i]
	}
	return m.x, y
}

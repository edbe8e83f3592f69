// Package multiset is the method for multiple set constraints of §5.1 of Eckstein, "Splitting
// Methods for Monotone Operators with Applications to Parallel Optimization" (MIT, 1989). Each
// row or budget is a set that keeps its own copy of x, and the alternating direction method of
// multipliers makes the copies agree.
//
// After each step x is within its bounds and each copy is within its set. A step takes time
// in proportion to the nonzeros, and a budget adds a few Newton steps over its terms.
//
// It departs from the thesis in that a set copies only the columns that it holds,
// and it projects x + p/λ, where the thesis misprints a minus. The program is scaled, so λ is 1.
package multiset

import "github.com/flowd-engine/flowd/internal/program"

type method struct {
	*program.Program
	sets []set
	x, y []float64

	// These have an entry for each column.
	copies []float64 // how many sets hold it
	sum    []float64 // Σ (z − p) over those sets
}

// set is one row. As in the thesis, z is its copy of x, and p the multipliers of z = x.
type set struct {
	terms, negated []program.Term
	z, p           []float64
}

// New returns the method on a program.
func New(p *program.Program) program.Method {
	m := &method{
		Program: p,
		x:       p.Start(),
		y:       make([]float64, len(p.RowLower)),
		copies:  make([]float64, len(p.Cost)),
		sum:     make([]float64, len(p.Cost)),
	}
	for i := range p.RowLower {
		terms := p.Terms(i, 1)
		m.sets = append(m.sets, set{
			terms: terms, negated: p.Terms(i, -1),
			z: make([]float64, len(terms)), p: make([]float64, len(terms)),
		})
		for _, t := range terms {
			m.copies[t.Column]++
		}
	}
	return m
}

// Step moves x towards its copies, and then projects x + p onto each set.
func (m *method) Step() {
	m.Agree(m.x, m.sum, m.copies)
	for i, s := range m.sets {
		for k, t := range s.terms {
			s.p[k] += m.x[t.Column] // Until the next loop, p holds the point to project.
		}
		// The point breaks at most one of the row's bounds, so one of these is zero.
		down := program.Multiplier(s.terms, s.p, m.RowUpper[i], 0)
		up := program.Multiplier(s.negated, s.p, -m.RowLower[i], 0)
		weight := down - up
		for k, t := range s.terms {
			s.z[k] = t.Pulled(s.p[k], weight)
			s.p[k] -= s.z[k]
			m.sum[t.Column] += s.z[k] - s.p[k]
		}
		m.y[i] = -weight
	}
}

func (m *method) Point() (x, y []float64) { return m.x, m.y }

// Package multiset is the method for multiple set constraints of §5.1 of Eckstein's
// thesis. Each row or budget is a set that keeps its own copy of x, and the
// alternating direction method of multipliers makes the copies agree.
//
// It departs from the thesis in that a set copies only the columns that it holds,
// and it projects x + p/λ, where the thesis misprints a minus.
package multiset

import "github.com/flowd-engine/flowd/internal/method/program"

// The program is scaled, so λ is 1.
type method struct {
	*program.Program
	sets         []set
	x, y         []float64
	copies, pull []float64 // by column: how many there are, and Σ (z − p)
}

type set struct {
	above, below []program.Term // the row, and its negative
	z, p         []float64
}

// New returns the method on a program.
func New(p *program.Program) program.Method {
	m := &method{Program: p, x: p.Start(), y: make([]float64, len(p.RowLower)), copies: make([]float64, len(p.Cost)), pull: make([]float64, len(p.Cost))}
	for i := range p.RowLower {
		terms := p.Terms(i, 1)
		m.sets = append(m.sets, set{terms, p.Terms(i, -1), make([]float64, len(terms)), make([]float64, len(terms))})
		for _, t := range terms {
			m.copies[t.Column]++
		}
	}
	return m
}

func (m *method) Step() {
	m.Agree(m.x, m.pull, m.copies)
	for i, s := range m.sets {
		for k, t := range s.above {
			s.p[k] += m.x[t.Column] // for now, the point to project
		}
		weight := program.Multiplier(s.above, s.p, m.RowUpper[i], 0) - program.Multiplier(s.below, s.p, -m.RowLower[i], 0)
		for k, t := range s.above {
			s.z[k] = t.Pulled(s.p[k], weight)
			s.p[k] -= s.z[k]
			m.pull[t.Column] += s.z[k] - s.p[k]
		}
		m.y[i] = -weight
	}
}

func (m *method) Point() (x, y []float64) { return m.x, m.y }

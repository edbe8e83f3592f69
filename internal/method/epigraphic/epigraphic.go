// Package epigraphic is the epigraphic projection method of §5.3 of Eckstein's thesis.
// Like Spingarn's, it shares each inequality's limit out among the columns, but no
// step involves more than one term: each projects onto that term's epigraph.
//
// It departs from the thesis in that only the columns in an inequality get a share,
// and it subtracts the mean from u, where the thesis misprints the sum.
package epigraphic

import "github.com/flowd-engine/flowd/internal/method/program"

// The program is scaled, so λ is 1.
type method struct {
	*program.Program
	sides        []program.Inequality
	corners      [][]corner // by side and term
	x, y         []float64
	copies, pull []float64 // by column: how many there are, and Σ (z − p)
}

// corner is a point (z, v) of a term's epigraph, with its multipliers.
type corner struct{ z, v, p, q float64 }

// New returns the method on a program.
func New(p *program.Program) program.Method {
	m := &method{
		Program: p, sides: p.Inequalities(), x: p.Start(), y: make([]float64, len(p.RowLower)),
		copies: make([]float64, len(p.Cost)), pull: make([]float64, len(p.Cost)),
	}
	for _, side := range m.sides {
		m.corners = append(m.corners, make([]corner, len(side.Terms)))
		for _, t := range side.Terms {
			m.copies[t.Column]++
		}
	}
	return m
}

func (m *method) Step() {
	m.Agree(m.x, m.pull, m.copies)
	clear(m.y)
	for i, side := range m.sides {
		excess := -side.Limit
		for _, c := range m.corners[i] {
			excess += c.v - c.q
		}
		excess /= float64(max(len(side.Terms), 1))
		for k, t := range side.Terms {
			c := &m.corners[i][k]
			x, u := m.x[t.Column]+c.p, c.v-excess // with their multipliers added
			weight := program.Multiplier(side.Terms[k:k+1], []float64{x}, u, 1)
			c.z, c.v = t.Pulled(x, weight), u+weight
			c.p, c.q = x-c.z, -weight
			m.pull[t.Column] += c.z - c.p
		}
		m.y[side.Row] -= side.Sign * excess
	}
}

func (m *method) Point() (x, y []float64) { return m.x, m.y }

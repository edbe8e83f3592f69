// Package epigraphic is the epigraphic projection method of §5.3 of Eckstein, "Splitting
// Methods for Monotone Operators with Applications to Parallel Optimization" (MIT, 1989). Like
// Spingarn's, it shares each inequality's limit out among the columns, but no step involves
// more than one term: each projects onto that term's epigraph.
//
// After each step x is within its bounds, and each term's point is within its epigraph.
// A step takes time in proportion to the nonzeros, and a squared term adds a few Newton steps.
//
// It departs from the thesis in that only the columns in an inequality get a share,
// and it subtracts the mean from u, where the thesis misprints the sum. The program is scaled, so λ is 1.
package epigraphic

import "github.com/flowd-engine/flowd/internal/program"

type method struct {
	*program.Program
	inequalities []program.Inequality
	points       [][]point // by inequality and term
	x, y         []float64

	// These have an entry for each column.
	copies []float64 // how many terms hold it
	sum    []float64 // Σ (z − p) over those terms
}

// point is a point (z, v) of a term's epigraph, with the multipliers p of z and q of v.
// The letters are the thesis's.
type point struct{ z, v, p, q float64 }

// New returns the method on a program.
func New(p *program.Program) program.Method {
	m := &method{
		Program: p, inequalities: p.Inequalities(), x: p.Start(), y: make([]float64, len(p.RowLower)),
		copies: make([]float64, len(p.Cost)), sum: make([]float64, len(p.Cost)),
	}
	for _, inequality := range m.inequalities {
		m.points = append(m.points, make([]point, len(inequality.Terms)))
		for _, t := range inequality.Terms {
			m.copies[t.Column]++
		}
	}
	return m
}

// Step moves x towards its copies, shares out each inequality's excess, and projects onto each epigraph.
func (m *method) Step() {
	m.Agree(m.x, m.sum, m.copies)
	clear(m.y)
	for i, inequality := range m.inequalities {
		excess := -inequality.Limit
		for _, c := range m.points[i] {
			excess += c.v - c.q
		}
		excess /= float64(max(len(inequality.Terms), 1))
		for k, t := range inequality.Terms {
			c := &m.points[i][k]
			x, u := m.x[t.Column]+c.p, c.v-excess // with their multipliers added
			weight := program.Multiplier(inequality.Terms[k:k+1], []float64{x}, u, 1)
			c.z, c.v = t.Pulled(x, weight), u+weight
			c.p, c.q = x-c.z, -weight
			m.sum[t.Column] += c.z - c.p
		}
		m.y[inequality.Row] -= inequality.Sign * excess
	}
}

func (m *method) Point() (x, y []float64) { return m.x, m.y }

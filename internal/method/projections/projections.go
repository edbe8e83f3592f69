// Package projections is Duong and Hue's method for linear programs ("An Alternating
// Projections Algorithm for Solving Linear Programs"). It projects in turn onto the
// rows, the bounds and a level of the objective, and bisects on that level.
//
// The paper's test of consistency is replaced by what it measures: the steps within a
// cycle shrink to zero on a consistent system, and on any other settle on a closed
// loop. The lengths of that loop's steps are the duals, which the paper does without.
package projections

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/method/program"
)

type method struct {
	*program.Program
	squares  []float64 // of the rows' norms
	costNorm float64   // squared
	accuracy float64

	x, before, pushes []float64
	// The bracket: the highest level found inconsistent and the lowest found
	// consistent. Until there is a low end, levels fall by a stride that doubles.
	low, high, level, stride float64
	feasible, duals          []float64
}

// New returns the method on a linear program, to be solved to about a tolerance.
func New(p *program.Program, tolerance float64) program.Method {
	return &method{
		Program: p, squares: p.ByRow.Squares(), costNorm: program.SumOfSquares(p.Cost), accuracy: tolerance / 100,
		x: p.Start(), before: p.Start(), pushes: make([]float64, len(p.RowLower)),
		low: math.Inf(-1), high: math.Inf(1), level: math.Inf(1), stride: 1.0 / 16,
	}
}

// Step is one cycle.
func (m *method) Step() {
	copy(m.before, m.x)
	length, push := m.cycle()
	var moved float64
	for j, x := range m.x {
		moved += (x - m.before[j]) * (x - m.before[j])
	}
	switch rounding := 0x1p-50 * math.Sqrt(program.SumOfSquares(m.x)); {
	case length <= max(m.accuracy/100, rounding):
		m.high, m.feasible, m.stride = min(m.level, m.objective()), slices.Clone(m.x), 2*m.stride
	case push > 0 && math.Sqrt(moved) <= max(m.accuracy*push, rounding):
		m.low, m.duals = m.level, slices.Clone(m.pushes)
		for i := range m.duals {
			m.duals[i] /= push
		}
	default:
		return
	}
	if m.high-m.low <= m.accuracy { // closed, yet still asked for more: look again, more closely
		m.low, m.high, m.stride, m.accuracy = math.Inf(-1), m.high+1000*m.accuracy, 1000*m.accuracy, m.accuracy/10
	}
	m.level = max((m.low+m.high)/2, m.high-m.stride)
}

func (m *method) objective() (sum float64) {
	for j, cost := range m.Cost {
		sum += cost * m.x[j]
	}
	return sum
}

// cycle projects onto each set. It returns the length of the path, and the multiple of the costs that it moved by.
func (m *method) cycle() (length, push float64) {
	if m.costNorm > 0 {
		push = max(m.objective()-m.level, 0) / m.costNorm
	}
	for j, cost := range m.Cost {
		m.x[j] -= push * cost
	}
	length = push * push * m.costNorm
	for i, square := range m.squares {
		var activity float64
		index, values := m.ByRow.Line(i)
		for t, j := range index {
			activity += values[t] * m.x[j]
		}
		m.pushes[i] = (program.Clamp(activity, m.RowLower[i], m.RowUpper[i]) - activity) / square
		for t, j := range index {
			m.x[j] += m.pushes[i] * values[t]
		}
		length += m.pushes[i] * m.pushes[i] * square
	}
	for j, x := range m.x {
		m.x[j] = program.Clamp(x, m.Lower[j], m.Upper[j])
		length += (m.x[j] - x) * (m.x[j] - x)
	}
	return math.Sqrt(length), push
}

// Point gives the rows' steps as duals until there is a feasible point, since if there is none they are a ray.
func (m *method) Point() (x, y []float64) {
	if m.feasible == nil {
		return m.x, m.pushes
	} else if m.duals == nil {
		return m.feasible, make([]float64, len(m.pushes))
	}
	return m.feasible, m.duals
}

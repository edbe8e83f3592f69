// Package projections is the method of Duong and Hue, "An Alternating Projections Algorithm
// for Solving Linear Programs", §4. A cycle projects in turn onto a level of the objective,
// each row, and the bounds. The method bisects on that level.
//
// The invariant is a bracket round the optimum: the system was found inconsistent at its
// low end, and consistent at its high end. A cycle reads each nonzero twice. The number of
// cycles depends on the angles between the rows, and can be very large.
//
// It departs from the paper in two ways. The paper's test of consistency is replaced by what
// it measures: the steps within a cycle shrink to zero on a consistent system, and on any
// other they settle on a closed loop. And the steps of that loop give duals, which the
// paper does without.
package projections

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/program"
)

// These are in the units of the scaled program, whose costs and bounds have a norm of 1.
const (
	// margin is how much finer the bracket is than the tolerance, and a consistent cycle than the bracket.
	margin = 100
	// firstStride is the level's first fall. It doubles, so a poor value costs few levels.
	firstStride = 1.0 / 16
	// A bracket that has closed is reopened by reopenWidth times the accuracy, which is then divided by tightening.
	reopenWidth, tightening = 1000, 10
	// relativeRounding is a few units in the last place of a float64. A shorter step is only noise.
	relativeRounding = 0x1p-50
)

type method struct {
	*program.Program
	rowSquares  []float64 // each row's squared norm
	costSquares float64   // the costs' squared norm
	accuracy    float64

	x, before []float64 // the point now, and before the last cycle
	rowSteps  []float64 // the multiple of each row by which the last cycle moved

	// The bracket runs from the highest level found inconsistent to the lowest found
	// consistent. Until there is a low end, levels fall by a stride that doubles.
	low, high, level, stride float64
	feasible, duals          []float64 // from the high end, and from the low end
}

// New returns the method on a linear program, to be solved to about a tolerance.
func New(p *program.Program, tolerance float64) program.Method {
	return &method{
		Program:     p,
		rowSquares:  p.ByRow.Squares(),
		costSquares: program.SumOfSquares(p.Cost),
		accuracy:    tolerance / margin,
		x:           p.Start(),
		before:      p.Start(),
		rowSteps:    make([]float64, len(p.RowLower)),
		low:         math.Inf(-1),
		high:        math.Inf(1),
		level:       math.Inf(1),
		stride:      firstStride,
	}
}

// Step runs one cycle, and moves the level if the cycle shows on which side of the optimum it is.
func (m *method) Step() {
	copy(m.before, m.x)
	length, costStep := m.cycle()
	rounding := relativeRounding * math.Sqrt(program.SumOfSquares(m.x))
	switch {
	case length <= max(m.accuracy/margin, rounding):
		m.recordConsistent()
	case costStep > 0 && m.moved() <= max(m.accuracy*costStep, rounding):
		m.recordInconsistent(costStep)
	default:
		return
	}
	if m.high-m.low <= m.accuracy {
		m.reopen()
	}
	m.level = max((m.low+m.high)/2, m.high-m.stride)
}

// moved returns the distance between the two ends of the last cycle.
func (m *method) moved() float64 {
	var squares float64
	for j, x := range m.x {
		squares += (x - m.before[j]) * (x - m.before[j])
	}
	return math.Sqrt(squares)
}

func (m *method) recordConsistent() {
	m.high = min(m.level, m.objective())
	m.feasible = slices.Clone(m.x)
	m.stride *= 2
}

// recordInconsistent takes the duals from a closed loop, whose steps add up to zero.
func (m *method) recordInconsistent(costStep float64) {
	m.low = m.level
	m.duals = slices.Clone(m.rowSteps)
	for i := range m.duals {
		m.duals[i] /= costStep
	}
}

// reopen widens a bracket that has closed, and tightens the accuracy. A caller that
// goes on stepping has not yet reached its tolerance.
func (m *method) reopen() {
	m.stride = reopenWidth * m.accuracy
	m.low = math.Inf(-1)
	m.high += m.stride
	m.accuracy /= tightening
}

func (m *method) objective() (sum float64) {
	for j, cost := range m.Cost {
		sum += cost * m.x[j]
	}
	return sum
}

// cycle projects onto each set. It returns the length of the path, and the multiple of the costs that it moved by.
func (m *method) cycle() (length, costStep float64) {
	if m.costSquares > 0 {
		costStep = max(m.objective()-m.level, 0) / m.costSquares
	}
	for j, cost := range m.Cost {
		m.x[j] -= costStep * cost
	}
	length = costStep * costStep * m.costSquares
	for i, square := range m.rowSquares {
		var activity float64
		index, values := m.ByRow.Line(i)
		for t, j := range index {
			activity += values[t] * m.x[j]
		}
		m.rowSteps[i] = (program.Clamp(activity, m.RowLower[i], m.RowUpper[i]) - activity) / square
		for t, j := range index {
			m.x[j] += m.rowSteps[i] * values[t]
		}
		length += m.rowSteps[i] * m.rowSteps[i] * square
	}
	for j, x := range m.x {
		m.x[j] = program.Clamp(x, m.Lower[j], m.Upper[j])
		length += (m.x[j] - x) * (m.x[j] - x)
	}
	return math.Sqrt(length), costStep
}

// Point returns the best feasible point. Until there is one, it gives the rows' steps as
// duals, because they become a ray if the program is infeasible.
func (m *method) Point() (x, y []float64) {
	if m.feasible == nil {
		return m.x, m.rowSteps
	}
	if m.duals == nil {
		return m.feasible, make([]float64, len(m.rowSteps))
	}
	return m.feasible, m.duals
}

package program

import (
	"math"
	"slices"
)

// presolved is a program with fixed columns, and empty and singleton rows and
// columns, marked as gone. What would be infeasible or unbounded stays, for the
// method to find its ray.
type presolved struct {
	*Program
	sense               float64
	rowGone, columnGone []bool
	// undoings go in reverse. Each sees zeros for whatever was gone before it.
	undoings []func(x, y []float64, ray bool)
}

func presolve(p *Program, sense float64) *presolved {
	s := &presolved{Program: p, sense: sense, rowGone: make([]bool, len(p.RowLower)), columnGone: make([]bool, len(p.Cost))}
	const mostPasses = 20
	for pass, before := 0, -1; p.Curves == nil && p.ByRow.Square == nil && pass < mostPasses && len(s.undoings) > before; pass++ {
		before = len(s.undoings)
		for i := range p.RowLower {
			if !s.rowGone[i] {
				s.reduceRow(i)
			}
		}
		for j := range p.Cost {
			if !s.columnGone[j] {
				s.reduceColumn(j)
			}
		}
	}
	return s
}

func (s *presolved) undo(x, y []float64, ray bool) {
	for _, undo := range slices.Backward(s.undoings) {
		undo(x, y, ray)
	}
	for i := 0; !ray && i < len(y); i++ {
		y[i] = s.sense*y[i] + 0 // never −0
	}
}

// alone counts a line's entries that are left, up to two, and returns the last.
func alone(m *Matrix, line int, gone []bool) (count, other int, value float64) {
	index, values := m.Line(line)
	for t := 0; t < len(index) && count < 2; t++ {
		if !gone[index[t]] {
			count, other, value = count+1, int(index[t]), values[t]
		}
	}
	return count, other, value
}

func dot(m *Matrix, line int, v []float64) (sum float64) {
	index, values := m.Line(line)
	for t, i := range index {
		sum += values[t] * v[i]
	}
	return sum
}

// times returns an interval multiplied by a.
func times(a, lower, upper float64) (_, _ float64) {
	return min(a*lower, a*upper), max(a*lower, a*upper)
}

// unless returns x, or 0 for a ray.
func unless(ray bool, x float64) float64 {
	if ray {
		return 0
	}
	return x
}

func (s *presolved) reduceRow(i int) {
	const rounding = 1e-11
	count, j, a := alone(&s.ByRow, i, s.columnGone)
	if math.IsInf(s.RowLower[i], 0) && math.IsInf(s.RowUpper[i], 0) || count == 0 && s.RowLower[i] <= rounding && s.RowUpper[i] >= -rounding {
		s.rowGone[i], s.undoings = true, append(s.undoings, func([]float64, []float64, bool) {})
		return
	}
	lower, upper := times(1/a, s.RowLower[i], s.RowUpper[i])
	if count != 1 || max(lower, s.Lower[j]) > min(upper, s.Upper[j]) {
		return
	}
	// The row becomes a bound, and takes over the reduced cost if that points at it.
	cost, tightLower, tightUpper := s.Cost[j], lower > s.Lower[j], upper < s.Upper[j]
	s.rowGone[i], s.Lower[j], s.Upper[j] = true, max(lower, s.Lower[j]), min(upper, s.Upper[j])
	s.undoings = append(s.undoings, func(_, y []float64, ray bool) {
		if reduced := unless(ray, cost) - dot(&s.ByColumn, j, y); reduced > 0 && tightLower || reduced < 0 && tightUpper {
			y[i] = reduced / a
		}
	})
}

func (s *presolved) reduceColumn(j int) {
	count, i, a := alone(&s.ByColumn, j, s.rowGone)
	cost, best := s.Cost[j], Clamp(0, s.Lower[j], s.Upper[j])
	if cost != 0 {
		best = Clamp(math.Copysign(math.Inf(1), -cost), s.Lower[j], s.Upper[j])
	}
	switch {
	case s.Lower[j] == s.Upper[j] || count == 0 && !math.IsInf(best, 0):
		index, values := s.ByColumn.Line(j)
		for t, i := range index {
			s.RowLower[i], s.RowUpper[i] = s.RowLower[i]-values[t]*best, s.RowUpper[i]-values[t]*best
		}
		s.columnGone[j], s.undoings = true, append(s.undoings, func(x, _ []float64, ray bool) { x[j] = unless(ray, best) })
	case count == 1 && (cost == 0 || s.RowLower[i] == s.RowUpper[i]):
		s.absorb(i, j, a)
	}
}

// absorb makes column j, which is in row i alone, that row's slack. Its cost moves
// to the row's other columns.
func (s *presolved) absorb(i, j int, a float64) {
	price, rowLower, rowUpper, lower, upper := s.Cost[j]/a, s.RowLower[i], s.RowUpper[i], s.Lower[j], s.Upper[j]
	index, values := s.ByRow.Line(i)
	for t, k := range index {
		s.Cost[k] -= price * values[t]
	}
	least, most := times(a, lower, upper)
	s.columnGone[j], s.RowLower[i], s.RowUpper[i] = true, rowLower-most, rowUpper-least
	s.undoings = append(s.undoings, func(x, y []float64, ray bool) {
		rest := dot(&s.ByRow, i, x)
		activity := within(rest+a*within(0, lower, upper, ray), rowLower, rowUpper, ray)
		x[j], y[i] = within((activity-rest)/a, lower, upper, ray), y[i]+unless(ray, price)
	})
}

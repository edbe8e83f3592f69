package program

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

const (
	// mostPresolvePasses bounds a chain of reductions, each of which may cost a pass over the matrix.
	mostPresolvePasses = 20
	// emptyRowRounding is how far an emptied row's bounds may miss zero, after fixed columns were subtracted.
	emptyRowRounding = 1e-11
)

// Presolved is a linear program without its fixed columns, or its empty and singleton rows and columns. It is
// a restatement, as package restate defines one. What would be infeasible or unbounded stays, for the method to find its ray.
type Presolved struct {
	// Program is the whole program as a minimum, with the bounds and costs that the reductions leave.
	*Program
	sense, constant     float64
	rowGone, columnGone []bool
	// undoSteps has a step for each reduction, and they run in reverse. A step sees zeros
	// for the rows and columns that were removed before its own.
	undoSteps []func(x, y []float64, ray bool)
}

// Presolve reduces a valid program that has no curves or budgets.
func Presolve(lp *network.LP) *Presolved {
	s := &Presolved{Program: minimum(lp), sense: lp.Sense(), constant: lp.Sense() * lp.Constant}
	s.rowGone, s.columnGone = make([]bool, len(lp.Rows)), make([]bool, len(lp.Columns))
	for range mostPresolvePasses {
		before := len(s.undoSteps)
		for i := range s.rowGone {
			if !s.rowGone[i] {
				s.reduceRow(i)
			}
		}
		for j := range s.columnGone {
			if !s.columnGone[j] {
				s.reduceColumn(j)
			}
		}
		if len(s.undoSteps) == before {
			break
		}
	}
	return s
}

// Problem returns what is left, as a minimum.
func (s *Presolved) Problem() network.Problem {
	lp, place := new(network.LP), make([]int, len(s.rowGone))
	for i, gone := range s.rowGone {
		if !gone {
			place[i], lp.Rows = len(lp.Rows), append(lp.Rows, network.Row{Lower: s.RowLower[i], Upper: s.RowUpper[i]})
		}
	}
	entries := make([]network.Entry, 0, len(s.ByColumn.Index))
	for j, gone := range s.columnGone {
		if gone {
			continue
		}
		index, values := s.ByColumn.Line(j)
		for t, i := range index {
			if !s.rowGone[i] {
				entries = append(entries, network.Entry{Row: place[i], Value: values[t]})
			}
		}
		lp.Columns = append(lp.Columns, network.Column{Cost: s.Cost[j], Lower: s.Lower[j], Upper: s.Upper[j], Entries: entries})
		entries = entries[len(entries):]
	}
	return lp
}

// Objective returns the whole program's, at one of what is left.
func (s *Presolved) Objective(left float64) float64 { return s.sense * (left + s.constant) }

// Forward is never called, since no method for programs takes a start.
func (*Presolved) Forward(*network.Result) {}

// Back restores an optimum's point, or a ray. It leaves the objective to be measured.
func (s *Presolved) Back(r *network.Result) {
	switch r.Status {
	case network.StatusInfeasible:
		_, ray := s.undo(nil, r.Certificate.Ray, true)
		r.Certificate = &network.Certificate{Ray: ray}
	case network.StatusUnbounded:
		ray, _ := s.undo(r.Certificate.Ray, nil, true)
		r.Certificate = &network.Certificate{Ray: ray}
	default:
		x, y := s.undo(r.X.Floats(), r.Duals.Floats(), false)
		for i := range y {
			y[i] = s.sense*y[i] + 0 // Adding 0 turns −0 into 0.
		}
		r.X, r.Duals = network.Floats(x), network.Floats(y)
	}
}

func (s *Presolved) undo(left, leftDuals []float64, ray bool) (x, y []float64) {
	x, y = spread(left, s.columnGone), spread(leftDuals, s.rowGone)
	for _, undo := range slices.Backward(s.undoSteps) {
		undo(x, y, ray)
	}
	return x, y
}

// spread puts values in the places that are not gone, and zeros in the others.
func spread(values []float64, gone []bool) []float64 {
	all := make([]float64, len(gone))
	for i := 0; len(values) > 0; i++ {
		if !gone[i] {
			all[i], values = values[0], values[1:]
		}
	}
	return all
}

// entriesLeft counts a line's entries that are left, up to two, and returns the last.
func entriesLeft(m *Matrix, line int, gone []bool) (count, other int, value float64) {
	index, values := m.Line(line)
	for t := 0; t < len(index) && count < 2; t++ {
		if !gone[index[t]] {
			count++
			other = int(index[t])
			value = values[t]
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

// scaledInterval returns an interval multiplied by a.
func scaledInterval(a, lower, upper float64) (_, _ float64) {
	return min(a*lower, a*upper), max(a*lower, a*upper)
}

// zeroIfRay returns x, or 0 for a ray.
func zeroIfRay(ray bool, x float64) float64 {
	if ray {
		return 0
	}
	return x
}

// reduceRow removes row i if it is free or empty, or has a single entry.
func (s *Presolved) reduceRow(i int) {
	count, j, a := entriesLeft(&s.ByRow, i, s.columnGone)
	free := math.IsInf(s.RowLower[i], 0) && math.IsInf(s.RowUpper[i], 0)
	empty := count == 0 && s.RowLower[i] <= emptyRowRounding && s.RowUpper[i] >= -emptyRowRounding
	if free || empty {
		s.rowGone[i] = true
		s.undoSteps = append(s.undoSteps, func([]float64, []float64, bool) {})
		return
	}
	lower, upper := scaledInterval(1/a, s.RowLower[i], s.RowUpper[i])
	if count != 1 || max(lower, s.Lower[j]) > min(upper, s.Upper[j]) {
		return
	}
	// The row becomes a bound, and takes over the reduced cost if that points at it.
	cost := s.Cost[j]
	tightLower := lower > s.Lower[j]
	tightUpper := upper < s.Upper[j]
	s.rowGone[i] = true
	s.Lower[j] = max(lower, s.Lower[j])
	s.Upper[j] = min(upper, s.Upper[j])
	s.undoSteps = append(s.undoSteps, func(_, y []float64, ray bool) {
		if reduced := zeroIfRay(ray, cost) - dot(&s.ByColumn, j, y); reduced > 0 && tightLower || reduced < 0 && tightUpper {
			y[i] = reduced / a
		}
	})
}

// reduceColumn removes column j if it is fixed or empty, or can be the slack of its only row.
func (s *Presolved) reduceColumn(j int) {
	count, i, a := entriesLeft(&s.ByColumn, j, s.rowGone)
	cost, best := s.Cost[j], Clamp(0, s.Lower[j], s.Upper[j])
	if cost != 0 {
		best = Clamp(math.Copysign(math.Inf(1), -cost), s.Lower[j], s.Upper[j])
	}
	switch {
	case s.Lower[j] == s.Upper[j] || count == 0 && !math.IsInf(best, 0):
		index, values := s.ByColumn.Line(j)
		for t, i := range index {
			s.RowLower[i] -= values[t] * best
			s.RowUpper[i] -= values[t] * best
		}
		s.columnGone[j], s.constant = true, s.constant+cost*best
		s.undoSteps = append(s.undoSteps, func(x, _ []float64, ray bool) { x[j] = zeroIfRay(ray, best) })
	case count == 1 && (cost == 0 || s.RowLower[i] == s.RowUpper[i]):
		s.absorb(i, j, a)
	}
}

// absorb makes column j, which is in row i alone, that row's slack. Its cost moves
// to the row's other columns.
func (s *Presolved) absorb(i, j int, a float64) {
	price := s.Cost[j] / a
	rowLower := s.RowLower[i]
	rowUpper := s.RowUpper[i]
	lower := s.Lower[j]
	upper := s.Upper[j]
	index, values := s.ByRow.Line(i)
	for t, k := range index {
		s.Cost[k] -= price * values[t]
	}
	least, most := scaledInterval(a, lower, upper)
	s.columnGone[j], s.constant = true, s.constant+price*finiteOrZero(rowLower)
	s.RowLower[i] = rowLower - most
	s.RowUpper[i] = rowUpper - least
	s.undoSteps = append(s.undoSteps, func(x, y []float64, ray bool) {
		rest := dot(&s.ByRow, i, x)
		activity := within(rest+a*within(0, lower, upper, ray), rowLower, rowUpper, ray)
		x[j] = within((activity-rest)/a, lower, upper, ray)
		y[i] += zeroIfRay(ray, price)
	})
}

package lpsimplex

import (
	"cmp"
	"math"
	"slices"
)

// begin sets the first point and basis.
func (s *solver) begin(start *Start) {
	for j := range s.x {
		s.place[j] = none
		s.x[j] = clamp(0, s.lowerBound[j].High, s.upperBound[j].High)
	}
	switch {
	case start == nil:
		s.setBasis(s.triangularBasis())
	case start.Basic != nil:
		s.moveTo(start.X)
		s.setBasis(marked(start.Basic))
	default:
		s.moveTo(start.X)
		s.setBasis(s.guessBasis(start.Duals))
		s.factorise(guessedDependence)
	}
}

func (s *solver) setBasis(basis []int32) {
	s.basis = basis
	for place, j := range basis {
		s.place[j] = int32(place)
	}
}

func marked(marks []bool) (indices []int32) {
	for j, mark := range marks {
		if mark {
			indices = append(indices, int32(j))
		}
	}
	return indices
}

// moveTo takes the user's point, with each variable that is near a bound put on it.
func (s *solver) moveTo(x []float64) {
	clear(s.x)
	for j, value := range x {
		s.x[j] = value / s.unit[j]
		for _, e := range s.byColumn[j] {
			s.x[s.columns+int(e.Index)] += e.Value * s.x[j]
		}
	}
	for j, value := range s.x {
		lower, upper := s.lowerBound[j].High, s.upperBound[j].High
		nearest := lower
		if upper-value < value-lower {
			nearest = upper
		}
		if math.Abs(value-nearest) <= nearBound*(1+math.Abs(value)) {
			value = nearest
		}
		s.x[j] = clamp(value, lower, upper)
	}
}

// guessBasis takes the variables that are furthest from their bounds, less their reduced costs.
func (s *solver) guessBasis(duals []float64) []int32 {
	merit := make([]float64, len(s.x))
	order := make([]int32, len(s.x))
	for j, x := range s.x {
		reduced := s.cost[j].High
		for _, e := range s.byColumn[j] {
			reduced -= e.Value * duals[e.Index] * s.unit[s.columns+int(e.Index)] / s.costUnit
		}
		order[j] = int32(j)
		merit[j] = min(x-s.lowerBound[j].High, s.upperBound[j].High-x) - math.Abs(reduced)
	}
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(merit[b], merit[a]) })
	return order[:s.rows]
}

// triangularBasis starts from the rows' activities. Those of equations must leave, so it gives
// their places to columns while the basis stays triangular, the least bounded first (Bixby 1992).
func (s *solver) triangularBasis() []int32 {
	basis := make([]int32, s.rows)
	for i := range basis {
		basis[i] = int32(s.columns + i)
	}
	touched := make([]bool, s.rows)
	for bounds := range 3 {
		for j := range s.columns {
			if s.finiteBounds(j) != bounds || s.fixed(j) {
				continue
			}
			row := s.untouchedEquation(j, touched)
			if row == none {
				continue
			}
			basis[row] = int32(j)
			for _, e := range s.byColumn[j] {
				touched[e.Index] = true
			}
		}
	}
	return basis
}

// untouchedEquation returns such a row in which column j has one of its larger entries, or none.
func (s *solver) untouchedEquation(j int, touched []bool) int32 {
	var entries span
	for _, e := range s.byColumn[j] {
		entries.add(e.Value)
	}
	for _, e := range s.byColumn[j] {
		if !touched[e.Index] && s.fixed(s.columns+int(e.Index)) && 2*math.Abs(e.Value) >= entries.largest {
			return e.Index
		}
	}
	return none
}

func (m *model) fixed(j int) bool { return m.lowerBound[j] == m.upperBound[j] }

func (m *model) finiteBounds(j int) (count int) {
	for _, bound := range []float64{m.lowerBound[j].High, m.upperBound[j].High} {
		if !math.IsInf(bound, 0) {
			count++
		}
	}
	return count
}

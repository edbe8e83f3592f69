package lpsimplex

import (
	"math"

	"github.com/flowd-engine/flowd/internal/num/lu"
	"github.com/flowd-engine/flowd/internal/num/twofold"
)

// none stands for no variable, or no place in the basis.
const none = -1

// solver is the basis and the point, which the two stages share.
type solver struct {
	model
	basis   []int32 // the variable at each place
	place   []int32 // the place of each variable, or none
	factors *lu.Factors
	x       []float64

	// column is the entering column solved with the basis, and row is a row of the basis's inverse.
	column, row *lu.Vector

	duals, farkas, ray []twofold.Number

	watch      Watch
	unreported int64
	halted     bool
}

func newSolver(p *Problem, watch Watch) *solver {
	m := newModel(p)
	return &solver{
		model: m, place: make([]int32, len(m.unit)), factors: lu.New(m.rows), x: make([]float64, len(m.unit)),
		column: lu.NewVector(m.rows), row: lu.NewVector(m.rows), watch: watch,
	}
}

func (s *solver) basic(j int) bool { return s.place[j] != none }

// exchange puts a variable at a place in the basis.
func (s *solver) exchange(place, entering int32) {
	s.place[s.basis[place]] = none
	s.basis[place] = entering
	s.place[entering] = place
}

// factorise factorises the basis. Rows' activities take the places of any dependent columns.
func (s *solver) factorise(tiny float64) {
	for {
		places, rows := s.factors.Factorise(func(place int) []lu.Entry { return s.byColumn[s.basis[place]] }, tiny)
		if len(places) == 0 {
			return
		}
		for _, place := range places {
			s.place[s.basis[place]] = none
		}
		for k, place := range places {
			s.basis[place] = int32(s.columns) + rows[k]
			s.place[s.basis[place]] = place
		}
	}
}

// solveRow sets s.row to a row of the basis's inverse.
func (s *solver) solveRow(place int32) {
	s.row.Clear()
	s.row.Add(place, 1)
	s.factors.SolveTransposed(s.row)
}

// countPivot counts a step, and asks the watch if that is due.
func (s *solver) countPivot(every int64) {
	s.unreported++
	if s.unreported >= every {
		s.halted = !s.watch(s.unreported)
		s.unreported = 0
	}
}

func clamp(x, lower, upper float64) float64 { return min(max(x, lower), upper) }

// solution returns the point and the proofs in the user's units.
func (s *solver) solution(status Status) *Solution {
	out := &Solution{Status: status, X: make([]float64, s.columns), Basic: make([]bool, len(s.x))}
	for j := range out.X {
		out.X[j] = clamp(s.x[j], s.lowerBound[j].High, s.upperBound[j].High)*s.unit[j] + 0 // Adding zero turns −0 into 0.
	}
	for _, j := range s.basis {
		out.Basic[j] = true
	}
	out.Duals = s.unscaledDuals(s.duals, s.costUnit)
	out.Farkas = s.unscaledDuals(s.farkas, 1)
	if status == Unbounded {
		out.Ray = make([]float64, s.columns)
		for j := range out.Ray {
			out.Ray[j] = s.ray[j].High * s.unit[j]
		}
	}
	return out
}

func (s *solver) unscaledDuals(duals []twofold.Number, costUnit float64) []float64 {
	if duals == nil {
		return nil
	}
	out := make([]float64, s.rows)
	for i, dual := range duals {
		activity := s.columns + i
		bound := s.lowerBound[activity]
		if dual.High < 0 {
			bound = s.upperBound[activity]
		}
		if !math.IsInf(bound.High, 0) {
			out[i] = dual.High * costUnit / s.unit[activity]
		}
	}
	return out
}

package lpsimplex

import (
	"math"

	"github.com/flowd-engine/flowd/internal/num/twofold"
)

// refineValues moves the basic entries of v until the equations hold to about 30 digits.
// v is a point or a direction. It returns the size below which an entry is only noise.
func (s *solver) refineValues(v []twofold.Number) (floor float64) {
	residual := make([]twofold.Number, s.rows)
	var largest float64
	add := func(j int, amount twofold.Number) {
		if amount.High == 0 {
			return
		}
		largest = max(largest, math.Abs(amount.High))
		for k, e := range s.byColumn[j] {
			residual[e.Index] = residual[e.Index].PlusProduct(s.entry(j, k), amount)
		}
	}
	for j, value := range v {
		add(j, value)
	}
	var change float64
	for range mostRefinements {
		s.column.Clear()
		for i, r := range residual {
			s.column.Add(int32(i), -r.High)
		}
		s.factors.Solve(s.column)
		change = 0
		for _, place := range s.column.Nonzeros() {
			j, amount := s.basis[place], twofold.Of(s.column.Value[place])
			v[j] = v[j].Plus(amount)
			add(int(j), amount)
			change = max(change, math.Abs(amount.High))
		}
		if change <= refined*largest {
			break
		}
	}
	return max(noise*largest, change)
}

// refinedDuals returns the duals of some costs to about 30 digits, and the size below which one is only noise.
func (s *solver) refinedDuals(cost []twofold.Number) (duals []twofold.Number, floor float64) {
	duals = make([]twofold.Number, s.rows)
	var largest, change float64
	for range mostRefinements {
		s.row.Clear()
		for place, j := range s.basis {
			reduced, _ := s.reducedCost(int(j), cost, duals)
			s.row.Add(int32(place), reduced)
		}
		s.factors.SolveTransposed(s.row)
		change = 0
		for _, i := range s.row.Nonzeros() {
			duals[i] = duals[i].Plus(twofold.Of(s.row.Value[i]))
			change = max(change, math.Abs(s.row.Value[i]))
		}
		largest = max(largest, change)
		if change <= refined*largest {
			break
		}
	}
	floor = max(noise*largest, change)
	dropNoise(duals, floor)
	return duals, floor
}

func dropNoise(v []twofold.Number, floor float64) {
	for i := range v {
		if math.Abs(v[i].High) <= floor {
			v[i] = twofold.Number{}
		}
	}
}

// reducedCost also returns the sum of its terms' sizes.
func (s *solver) reducedCost(j int, cost, duals []twofold.Number) (reduced, terms float64) {
	sum := cost[j].Scaled(-1)
	terms = math.Abs(sum.High)
	for k, e := range s.byColumn[j] {
		if dual := duals[e.Index]; dual.High != 0 {
			sum = sum.PlusProduct(s.entry(j, k), dual)
			terms += math.Abs(e.Value * dual.High)
		}
	}
	return -sum.High, terms
}

package iterate

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// rayFinder looks among an iteration's points for proof that there is no optimum.
// Without one, the iterates run off along a ray.
type rayFinder struct {
	lp      *network.LP
	cone    *network.LP // The program with its limits at zero, where a ray needs no point to start from.
	restore func(x, y []float64) (columns, rows []float64)
	nextTry int64
	x, y    []float64 // the point at the last try
}

// try tests the point, and its change since the last try, if a try is due. It returns the result that they prove, or nil.
func (f *rayFinder) try(iterations int64, x, y []float64) *network.Result {
	if iterations < f.nextTry {
		return nil
	}
	f.nextTry = iterations + iterations/rayDivisor
	directions := [][2][]float64{{x, y}}
	if f.x != nil || f.y != nil {
		directions = append(directions, [2][]float64{difference(x, f.x), difference(y, f.y)})
	}
	f.x, f.y = slices.Clone(x), slices.Clone(y)
	for _, direction := range directions {
		if r := f.proven(f.restore(direction[0], direction[1])); r != nil {
			return r
		}
	}
	return nil
}

// proven returns the result that either direction proves, or nil. It keeps the slices.
// An unbounded result still lacks its feasible point.
func (f *rayFinder) proven(columns, rows []float64) *network.Result {
	infeasible := &network.Result{Status: network.StatusInfeasible, Certificate: &network.Certificate{Ray: Normalised(rows)}}
	if network.Check(f.lp, infeasible) == nil {
		return infeasible
	}
	unbounded := &network.Result{
		Status: network.StatusUnbounded, Certificate: &network.Certificate{Ray: Normalised(columns)},
		X: network.Zeros(len(columns)),
	}
	if network.Check(f.cone, unbounded) == nil {
		return unbounded
	}
	return nil
}

// difference returns v − old, in the storage of old.
func difference(v, old []float64) []float64 {
	for i := range old {
		old[i] = v[i] - old[i]
	}
	return old
}

// Normalised scales v in place to a largest magnitude of 1.
func Normalised(v []float64) []float64 {
	var largest float64
	for _, x := range v {
		largest = max(largest, math.Abs(x))
	}
	for i := 0; largest > 0 && i < len(v); i++ {
		v[i] = v[i]/largest + 0 // Adding zero turns −0 into 0.
	}
	return v
}

// Package floats takes in the arrays of float64 that programs send, in the form that is quickest to solve.
package floats

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/parallel"
	"github.com/flowd-engine/flowd/network"
)

// Read returns some values as a vector, which may share their storage. It does not change them.
//
// Plus infinity becomes zero, and is marked in infinite, which is nil if there is none.
// NaN and minus infinity get a [*network.Error].
func Read(values []float64) (_ network.Vector, infinite []bool, _ error) {
	if allFinite(values) {
		return compact(values), nil, nil
	}
	rest, infinite := memory.Make[float64](len(values)), make([]bool, len(values))
	for i, value := range values {
		switch {
		case math.IsInf(value, 1):
			infinite[i] = true
		case math.IsInf(value, -1) || math.IsNaN(value):
			return network.Vector{}, nil, network.Errorf(network.CodeBadInput, "entry %d is %v", i+1, value)
		default:
			rest[i] = value
		}
	}
	return compact(rest), infinite, nil
}

func allFinite(values []float64) bool {
	return !slices.Contains(parallel.Map(len(values), func(from, to int) bool {
		var sum float64 // Zero times a value is zero, unless the value is not finite.
		v := values[from:to]
		for ; len(v) >= 8; v = v[8:] {
			sum += ((0*v[0] + 0*v[1]) + (0*v[2] + 0*v[3])) + ((0*v[4] + 0*v[5]) + (0*v[6] + 0*v[7]))
		}
		for _, value := range v {
			sum += 0 * value
		}
		return sum == 0
	}), false)
}

// compact turns floats that are all short decimals into whole units. Such
// costs often tie, and a tie among floats takes far longer to prove.
func compact(values []float64) network.Vector {
	const mostPlaces, mostUnits = 6, 1e15 // No two decimals of 15 digits round to one float.
	places, perUnit, largest := 0, 1.0, 0.0
	for _, value := range values {
		for math.RoundToEven(value*perUnit)/perUnit != value {
			if places == mostPlaces {
				return network.Floats(values)
			}
			places, perUnit = places+1, 10*perUnit
		}
		if size := math.Abs(value); size > largest {
			largest = size
		}
	}
	if largest*perUnit >= mostUnits {
		return network.Floats(values)
	}
	units := memory.Make[int64](len(values))
	for i, value := range values {
		units[i] = int64(math.RoundToEven(value * perUnit))
	}
	return network.Ints(units, places)
}

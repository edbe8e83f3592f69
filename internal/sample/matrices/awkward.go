// Package matrices draws cost matrices: small awkward ones for property tests, and large families for benchmarks.
package matrices

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// Awkward draws a matrix of up to so many rows and columns. Its costs may tie, be negative, be floats of
// any size or have many digits. Its supplies may be zero or fractions, and its forbidden cells may make it infeasible.
func Awkward(seed uint64, side int) *network.Matrix {
	rng := rand.New(rand.NewPCG(seed, 3))
	m := &network.Matrix{Rows: 1 + rng.IntN(side), Columns: 1 + rng.IntN(side)}
	if rng.IntN(3) == 0 {
		m.Kind, m.Columns, m.Capacity = network.Assignment, m.Rows, new(network.NewDecimal(1, 0))
		m.Supply = unitSupplies(m.Rows)
	} else {
		m.Supply = awkwardSupplies(rng, m.Rows, m.Columns)
	}
	m.Cost = awkwardCosts(rng, m.Rows, m.Columns)
	if rng.IntN(3) == 0 {
		fraction := rng.Float64()
		m.Forbidden = fill(m.Rows, m.Columns, func(_, _ int) bool { return rng.Float64() < fraction })
	}
	return m
}

func unitSupplies(side int) network.Vector {
	return network.Ints(slices.Concat(slices.Repeat([]int64{1}, side), slices.Repeat([]int64{-1}, side)), 0)
}

func awkwardSupplies(rng *rand.Rand, rows, columns int) network.Vector {
	amount := []func() network.Decimal{
		func() network.Decimal { return network.NewDecimal(1, 0) },
		func() network.Decimal { return network.NewDecimal(rng.Int64N(1000), 2) },
		func() network.Decimal { return network.NewDecimal(1<<rng.IntN(62), 0) },
		func() network.Decimal { return network.FloatDecimal(math.Pow(rng.Float64(), 9)) },
	}[rng.IntN(4)]
	supply := network.Zeros(rows + columns)
	for range rng.IntN(3 * (rows + columns)) {
		row, column, flow := rng.IntN(rows), rows+rng.IntN(columns), amount()
		supply.Set(row, supply.At(row).Add(flow))
		supply.Set(column, supply.At(column).Sub(flow))
	}
	return supply
}

func awkwardCosts(rng *rand.Rand, rows, columns int) network.Vector {
	at := fill(1, rows+columns, func(_, _ int) float64 { return rng.Float64() })
	switch rng.IntN(9) {
	case 0:
		return network.Ints(fill(rows, columns, func(_, _ int) int64 { return rng.Int64N(3) }), 0)
	case 1:
		return network.Ints(fill(rows, columns, func(_, _ int) int64 { return rng.Int64N(2000) - 1000 }), 2)
	case 2:
		return network.Ints(fill(rows, columns, func(i, j int) int64 { return int64(i * j) }), 0)
	case 3:
		return network.Ints(fill(rows, columns, func(_, _ int) int64 { return int64(rng.Uint64()) >> rng.IntN(64) }), 0)
	case 4:
		return network.Floats(fill(rows, columns, func(_, _ int) float64 { return rng.NormFloat64() }))
	case 5: // Most plans differ only by rounding.
		return network.Floats(fill(rows, columns, func(i, j int) float64 { return math.Abs(at[i] - at[rows+j]) }))
	case 6:
		anySize := func(_, _ int) float64 { return math.Ldexp(rng.Float64(), rng.IntN(2040)-1020) }
		return network.Floats(fill(rows, columns, anySize))
	case 7:
		return network.Floats(fill(rows, columns, func(_, _ int) float64 { return float64(rng.IntN(4)) / 3 }))
	}
	var costs network.Vector
	large := network.FloatDecimal(1e30)
	for range rows * columns {
		costs.Append(large.Add(network.NewDecimal(rng.Int64N(100), 1)))
	}
	return costs
}

// fill returns a value for each cell, row by row.
func fill[T any](rows, columns int, value func(row, column int) T) []T {
	cells := memory.Make[T](rows * columns)[:0] // as a reader would
	for row := range rows {
		for column := range columns {
			cells = append(cells, value(row, column))
		}
	}
	return cells
}

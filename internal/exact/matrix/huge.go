package matrix

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// withoutHuge solves a matrix in which one huge cost stands for "not this pair". Such a cost would leave floats no digits for
// the others. So it is lowered to a ceiling that no path of other costs can reach, and the plan is the same.
func withoutHuge(m *network.Matrix, solve func(*network.Matrix) *Solution) *Solution {
	lowered, huge, ceiling := withCeiling(m)
	s := solve(lowered)
	if lowered != m && s != nil && s.Status == network.StatusOptimal {
		s.Prices = spreadLevels(&s.Prices, ceiling, huge)
	}
	return s
}

// withCeiling returns a matrix with the ceiling in place of its huge cost, or the matrix itself if there is no need.
func withCeiling(m *network.Matrix) (_ *network.Matrix, huge, ceiling network.Decimal) {
	lowered := *m
	if m.Cost.HoldsFloats() {
		if costs, from, to := lowerHuge(m, m.Cost.Floats()); costs != nil {
			lowered.Cost, huge, ceiling = network.Floats(costs), network.FloatDecimal(from), network.FloatDecimal(to)
		}
	} else if units, fit := m.Cost.Units(m.Cost.Scale()); fit {
		costs, from, to := lowerHuge(m, units)
		scale := m.Cost.Scale()
		lowered.Cost, huge, ceiling = network.Ints(costs, scale), network.NewDecimal(from, scale), network.NewDecimal(to, scale)
	}
	if ceiling.Sign() == 0 {
		return m, huge, ceiling
	}
	return new(lowered), huge, ceiling
}

// lowerHuge returns a copy of the costs with the ceiling in place of the huge one. The ceiling is zero if there is no need.
func lowerHuge[T int64 | float64](m *network.Matrix, costs []T) (lowered []T, huge, ceiling T) {
	sample := costs
	if len(costs) > mostPlainCells {
		sample = nil
		for k := range int64(min(rowsSampled, m.Rows)) {
			sample = append(sample, costs[scatter(k, m.Rows)*m.Columns:][:m.Columns]...)
		}
	}
	for _, cost := range sample {
		if cost > huge {
			huge = cost
		}
	}
	limit := float64(huge) / (hugeRatio * 4 * float64(m.Rows+m.Columns))
	rulesOut := func(cost T) bool { return cost != huge && math.Abs(float64(cost)) >= limit }
	if huge == 0 || slices.ContainsFunc(sample, rulesOut) {
		return nil, 0, 0
	}
	bound := ceilingOf(m, costs, huge)
	const safe = 1e250 // Many times as much is still a float.
	if isHuge := float64(huge) > hugeRatio*bound; !isHuge || bound > safe {
		return nil, 0, 0
	}
	lowered, ceiling = memory.Make[T](len(costs)), T(bound)
	for cell, cost := range costs {
		if cost == huge {
			cost = ceiling
		}
		lowered[cell] = cost
	}
	return lowered, huge, ceiling
}

// ceilingOf returns a power of ten that exceeds four times each cost but the huge one, once for each node.
func ceilingOf[T int64 | float64](m *network.Matrix, costs []T, huge T) float64 {
	var largest float64
	for _, cost := range costs {
		if size := math.Abs(float64(cost)); cost != huge && size > largest {
			largest = size
		}
	}
	return math.Pow(10, math.Ceil(math.Log10(4*float64(m.Rows+m.Columns)*cmp.Or(largest, 1))))
}

// spreadLevels turns prices for the ceiling into prices for the huge cost.
//
// Modulo the ceiling, the prices leave a gap that is wider than any ordinary cost. Cutting there sorts them into levels.
// An ordinary cell never leads to a lower level, and a huge one leads down by at most one, and by just one if it is tight.
// So moving the levels apart keeps every reduced cost at zero or above, and the tight cells tight.
func spreadLevels(prices *network.Vector, ceiling, huge network.Decimal) network.Vector {
	all := prices.Slice(0, prices.Len())
	all.Append(ceiling)
	all.Append(huge.Sub(ceiling))
	scale := all.Scale()
	units := all.BigUnits(scale)
	price, height, extra := units[:prices.Len()], &units[prices.Len()], &units[prices.Len()+1]
	cut := afterWidestGap(price, height)
	for v := range price {
		level := new(big.Int).Sub(&price[v], cut)
		level.Div(level, height)
		price[v].Add(&price[v], level.Mul(level, extra))
	}
	return network.BigInts(price, scale)
}

// afterWidestGap returns that remainder of some numbers which lies furthest above the one before it, round a circle.
func afterWidestGap(numbers []big.Int, modulus *big.Int) (after *big.Int) {
	rests := make([]*big.Int, len(numbers))
	for k := range numbers {
		rests[k] = new(big.Int).Mod(&numbers[k], modulus)
	}
	slices.SortFunc(rests, (*big.Int).Cmp)
	widest, last := new(big.Int), new(big.Int).Sub(rests[len(rests)-1], modulus)
	for _, rest := range rests {
		if gap := new(big.Int).Sub(rest, last); gap.Cmp(widest) > 0 {
			widest, after = gap, rest
		}
		last = rest
	}
	return after
}

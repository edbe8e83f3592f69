package matrix

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/network"
)

// withoutEmpty solves only the rows and columns that have a supply or a demand, and then prices the others.
func withoutEmpty(m *network.Matrix, solve func(*network.Matrix) *Solution) *Solution {
	var rows, columns, nodes []int // The first two are offsets.
	var supply network.Vector
	for v := range m.Supply.Len() {
		if m.Supply.At(v).Sign() == 0 {
			continue
		}
		nodes = append(nodes, v)
		supply.Append(m.Supply.At(v))
		if v < m.Rows {
			rows = append(rows, v*m.Columns)
		} else {
			columns = append(columns, v-m.Rows)
		}
	}
	if len(nodes) == 0 || float64(len(rows)*len(columns)) > mostOccupied*float64(m.Cost.Len()) {
		return solve(m)
	}
	part := byOffsets(rows, columns).matrix(&m.Cost, m.Forbidden)
	part.Supply = supply
	s := solve(part)
	switch {
	case s == nil:
	case s.Status == network.StatusInfeasible:
		s.Cut = cutWithEmpty(m, nodes, strandedBy(part, s.Cut))
	case s.Status == network.StatusOptimal:
		for k, u := range s.Used {
			s.Used[k].Row, s.Used[k].Column = nodes[u.Row], columns[u.Column]
		}
		if priced := s.priceEmpty(m, nodes); !priced {
			return solve(m)
		}
	}
	return s
}

// cutWithEmpty adds the empty columns to the stranded nodes, so that no cell leads out of them.
func cutWithEmpty(m *network.Matrix, nodes []int, stranded []bool) (cut []int) {
	for v := range m.Supply.Len() {
		if k, occupied := slices.BinarySearch(nodes, v); occupied && stranded[k] || !occupied && v >= m.Rows {
			cut = append(cut, v+1)
		}
	}
	return cut
}

// priceEmpty extends the prices of some nodes to all. A column gets about the lowest that leaves no reduced cost
// negative, and then a row about the highest. It reports false if floats lack the range for that.
func (s *Solution) priceEmpty(m *network.Matrix, nodes []int) (priced bool) {
	c := newCosts(m)
	if !c.all.Whole && !m.Cost.HoldsFloats() {
		return false
	}
	prices, known := network.Zeros(m.Supply.Len()), make([]bool, m.Supply.Len())
	for k, v := range nodes {
		prices.Set(v, s.Prices.At(k))
		known[v] = true
	}
	rounded := c.rounded(&prices)
	const safe = math.MaxFloat64 / (1 << 60) // Adding so little to any float cannot overflow.
	if max(slices.Max(rounded), -slices.Min(rounded)) > safe {
		return false
	}
	scanner, zeros := newScanner(c), make([]float64, m.Columns)
	least := slices.Repeat([]float64{math.Inf(1)}, m.Columns)
	for i := range m.Rows {
		if known[i] {
			scanner.scan(i, zeros)
			kernel.Lower(least, scanner.charge, -c.below(-rounded[i]))
		}
	}
	price := rounded[m.Rows:]
	for j := range price {
		if !known[m.Rows+j] {
			price[j] = -c.below(least[j])
			prices.Set(m.Rows+j, c.decimal(price[j]))
		}
		price[j] = c.below(price[j])
	}
	if max(slices.Max(price), -slices.Min(price)) > safe {
		return false
	}
	for i := range m.Rows {
		if !known[i] {
			scanner.scan(i, price)
			prices.Set(i, c.decimal(c.below(slices.Min(scanner.least[:]))))
		}
	}
	s.Prices = prices
	return finite(slices.Max(prices.Floats())) && finite(slices.Min(prices.Floats()))
}

// below returns a number that is below x by more than a few roundings of x, if there can have been any.
// An x of plus infinity stands for no limit, so that zero will do.
func (c *costs) below(x float64) float64 {
	const underflow = 8 * math.SmallestNonzeroFloat64
	switch {
	case math.IsInf(x, 1):
		return 0
	case c.all.Whole && math.Abs(x) < kernel.WholeLimit:
		return x
	case c.all.Whole:
		return math.Floor(x - rounding*4*math.Abs(x))
	}
	return x - rounding*math.Abs(x) - underflow
}

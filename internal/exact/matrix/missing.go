package matrix

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/internal/parallel"
	"github.com/flowd-engine/flowd/network"
)

// Both finishes solve a list of cells, and find here the cells that it lacks. Rounded prices are in the units of [costs].

// underpriced spares the pass over the cells if no row's least cost would be underpriced even in the lowest-priced column.
func (s *solve) underpriced(prices *network.Vector, rounded []float64, most int) []int {
	if s.costs.points != nil {
		return s.costs.underpricedWhole(rounded, most)
	}
	m := s.matrix
	lowest := slices.Min(rounded[m.Rows:])
	proved := s.costs.all.Whole && s.cheapest != nil
	for i := 0; i < m.Rows && proved; i++ {
		unrounded := math.Abs(lowest)+math.Abs(rounded[i]) < kernel.WholeLimit
		proved = unrounded && s.cheapest[i]+lowest >= rounded[i]
	}
	if proved {
		return nil
	}
	return m.Underpriced(prices, most)
}

// underpricedWhole is [network.Matrix.Underpriced] for whole costs and prices, whose sums floats hold exactly.
func (c *costs) underpricedWhole(price []float64, most int) []int {
	return slices.Concat(parallel.Map(c.rows*c.columns, func(from, to int) (cells []int) {
		s, worst := newScanner(c), make([]offer, 0, most)
		for i := from / c.columns; i < to/c.columns; i++ {
			s.scan(i, price[c.rows:])
			if slices.Min(s.least[:]) >= price[i] {
				continue
			}
			worst = worst[:0]
			for _, j := range s.found[:kernel.Below(s.charge, price[i], s.found)] {
				worst = keepLeast(worst, offer{i*c.columns + int(j), s.charge[j]})
			}
			cells = appendOffers(cells, worst)
		}
		return cells
	})...)
}

// cellsAcross returns the cheapest cell of each row, and of each column, that leads out of some nodes.
func (s *solve) cellsAcross(inside []bool, price []float64) (cells []int) {
	m := s.matrix
	var outside []int
	for j := range m.Columns {
		if !inside[m.Rows+j] {
			outside = append(outside, j)
		}
	}
	best := slices.Repeat([]offer{{cell: none}}, len(price))
	for i := range m.Rows {
		if !inside[i] {
			continue
		}
		s.progress.Work += int64(len(outside))
		// Each row starts at a column of its own, so that ties do not all go to the same few.
		start := scatter(int64(i), len(outside))
		for _, part := range [...][]int{outside[start:], outside[:start]} {
			for _, j := range part {
				cell, head := i*m.Columns+j, m.Rows+j
				if m.Forbidden == nil || !m.Forbidden[cell] {
					o := offer{cell, s.costs.at(i, j) - price[i] + price[head]}
					best[i].lowerTo(o)
					best[head].lowerTo(o)
				}
			}
		}
	}
	for _, o := range best {
		if o.cell != none {
			cells = append(cells, o.cell)
		}
	}
	return cells
}

// strandedBy marks the side of a cut that has a surplus.
func strandedBy(m *network.Matrix, cut []int) []bool {
	var supply network.Decimal
	for _, node := range cut {
		supply = supply.Add(m.Supply.At(node - 1))
	}
	stranded := slices.Repeat([]bool{supply.Sign() <= 0}, m.Supply.Len())
	for _, node := range cut {
		stranded[node-1] = supply.Sign() > 0
	}
	return stranded
}

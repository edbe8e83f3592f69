package matrix

import (
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/parallel"
	"github.com/flowd-engine/flowd/network"
)

// rearranged returns a matrix, with no supplies yet, that takes each cell from the entry that source
// names. Where that is negative, the cell costs nothing. forbidden may be nil.
func rearranged(rows, columns int, cost *network.Vector, forbidden []bool, source func(row, column int) int) *network.Matrix {
	m := &network.Matrix{Rows: rows, Columns: columns}
	if forbidden != nil {
		m.Forbidden = gather(rows, columns, forbidden, source)
	}
	if cost.HoldsFloats() {
		m.Cost = network.Floats(gather(rows, columns, cost.Floats(), source))
		return m
	}
	if units, fit := cost.Units(cost.Scale()); fit {
		m.Cost = network.Ints(gather(rows, columns, units, source), cost.Scale())
		return m
	}
	m.Cost = network.Zeros(rows * columns)
	for cell := range rows * columns {
		if from := source(cell/columns, cell%columns); from >= 0 {
			m.Cost.Set(cell, cost.At(from))
		}
	}
	return m
}

// gather copies in strips of rows, so that a transposition reads whole cache lines.
func gather[T any](rows, columns int, values []T, source func(row, column int) int) []T {
	const strip = 8
	cells := memory.Make[T](rows * columns)
	parallel.Ranges(rows, parallel.Chunks(len(cells)), func(_, from, to int) {
		for top := from; top < to; top += strip {
			for j := range columns {
				for i := top; i < min(top+strip, to); i++ {
					if k := source(i, j); k >= 0 {
						cells[i*columns+j] = values[k]
					}
				}
			}
		}
	})
	return cells
}

// solveTransposed lets the columns bid. The side with more nodes has the smaller amounts, and so needs fewer bids for each.
func solveTransposed(m *network.Matrix, watch Watch) *Solution {
	t := rearranged(m.Columns, m.Rows, &m.Cost, m.Forbidden, func(i, j int) int { return j*m.Columns + i })
	nodes := m.Rows + m.Columns
	t.Supply = negatedFrom(&m.Supply, m.Rows)
	s := Solve(t, watch)
	if s == nil {
		return nil
	}
	for k, u := range s.Used {
		s.Used[k].Row, s.Used[k].Column = u.Column, u.Row
	}
	for k, node := range s.Cut {
		s.Cut[k] = (node-1+m.Rows)%nodes + 1
	}
	s.Prices = negatedFrom(&s.Prices, m.Columns)
	return s
}

// negatedFrom returns the negated entries, from first on and round to the start.
func negatedFrom(v *network.Vector, first int) (negated network.Vector) {
	for i := range v.Len() {
		negated.Append(network.Decimal{}.Sub(v.At((first + i) % v.Len())))
	}
	return negated
}

package matrix

import (
	"math"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/parallel"
	"github.com/flowd-engine/flowd/network"
)

// layout says from which entry each cell of a new matrix comes. Where that is negative, the cell costs nothing.
type layout struct {
	rows, columns int
	// source sets the entries of part of a row, from a column on.
	source func(row, column int, entries []int)
}

// byOffsets is the layout in which an entry is the sum of its row's offset and its column's.
func byOffsets(rows, columns []int) layout {
	return layout{len(rows), len(columns), func(row, column int, entries []int) {
		for k, offset := range columns[column:][:len(entries)] {
			entries[k] = rows[row] + offset
		}
	}}
}

// nowhere is the offset of a row or a column that costs nothing.
const nowhere = math.MinInt / 2

// multiples returns 0, step, 2 × step and so on.
func multiples(step, count int) []int {
	offsets := make([]int, count)
	for k := range offsets {
		offsets[k] = k * step
	}
	return offsets
}

// matrix returns a matrix with no supplies yet. forbidden may be nil.
func (l layout) matrix(cost *network.Vector, forbidden []bool) *network.Matrix {
	m := &network.Matrix{Rows: l.rows, Columns: l.columns}
	if forbidden != nil {
		m.Forbidden = gather(l, forbidden)
	}
	if cost.HoldsFloats() {
		m.Cost = network.Floats(gather(l, cost.Floats()))
		return m
	}
	if units, fit := cost.Units(cost.Scale()); fit {
		m.Cost = network.Ints(gather(l, units), cost.Scale())
		return m
	}
	m.Cost = network.Zeros(l.rows * l.columns)
	entries := make([]int, l.columns)
	for i := range l.rows {
		l.source(i, 0, entries)
		for j, entry := range entries {
			if entry >= 0 {
				m.Cost.Set(i*l.columns+j, cost.At(entry))
			}
		}
	}
	return m
}

// gather copies in tiles, so that a transposition reads whole cache lines.
func gather[T any](l layout, values []T) []T {
	const height, width = 16, 256
	cells := memory.Make[T](l.rows * l.columns)
	parallel.Ranges(l.rows, parallel.Chunks(len(cells)), func(_, from, to int) {
		room := make([]int, min(width, l.columns))
		for top := from; top < to; top += height {
			for left := 0; left < l.columns; left += width {
				entries := room[:min(width, l.columns-left)]
				for i := top; i < min(top+height, to); i++ {
					l.source(i, left, entries)
					pick(cells[i*l.columns+left:], values, entries)
				}
			}
		}
	})
	return cells
}

func pick[T any](into, values []T, entries []int) {
	into = into[:len(entries)]
	for k, entry := range entries {
		if entry >= 0 {
			into[k] = values[entry]
		}
	}
}

// transposed returns the matrix in which the columns send to the rows.
func transposed(m *network.Matrix) *network.Matrix {
	t := transposedCosts(m)
	t.Supply = negatedFrom(&m.Supply, m.Rows)
	return t
}

func transposedCosts(m *network.Matrix) *network.Matrix {
	return byOffsets(multiples(1, m.Columns), multiples(m.Columns, m.Rows)).matrix(&m.Cost, m.Forbidden)
}

// transpose turns a solution of a matrix into one of its transpose.
func (s *Solution) transpose(m *network.Matrix) {
	for k, u := range s.Used {
		s.Used[k].Row, s.Used[k].Column = u.Column, u.Row
	}
	for k, node := range s.Cut {
		s.Cut[k] = (node-1+m.Columns)%(m.Rows+m.Columns) + 1
	}
	s.Prices = negatedFrom(&s.Prices, m.Rows)
}

// negatedFrom returns the negated entries, from first on and round to the start.
func negatedFrom(v *network.Vector, first int) (negated network.Vector) {
	for i := range v.Len() {
		negated.Append(network.Decimal{}.Sub(v.At((first + i) % v.Len())))
	}
	return negated
}

package network

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/parallel"
)

// Underpriced returns cells whose reduced cost is negative, in exact arithmetic, at a price for each
// node. It gives up to most of each row, the most negative. Cells are numbered as in Cost.
func (m *Matrix) Underpriced(prices *Vector, most int) (cells []int) {
	if m.Cost.Len() == 0 || most <= 0 {
		return nil
	}
	newPricer := m.integerPricer(prices)
	if newPricer == nil {
		newPricer = m.decimalPricer(prices)
	}
	return slices.Concat(parallel.Map(m.Cost.Len(), func(from, to int) (cells []int) {
		price, worst := newPricer(), worstCells{most: most}
		for row := from / m.Columns; row < to/m.Columns; row++ {
			// Each row starts at a column of its own, so that ties do not all go to the same few.
			start := row * m.Columns / m.Rows
			worst.cells = worst.cells[:0]
			price(row, start, m.Columns, &worst)
			price(row, 0, start, &worst)
			for _, c := range worst.cells {
				cells = append(cells, c.cell)
			}
		}
		return cells
	})...)
}

// pricer offers those cells of a row, in a range of columns, that have a negative reduced cost. Each core has its own.
type pricer func(row, from, to int, worst *worstCells)

// worstCells keeps the most negative of the cells offered, in order.
type worstCells struct {
	most  int
	cells []pricedCell
}

type pricedCell struct {
	cell    int
	reduced float64
}

func (w *worstCells) offer(cell int, reduced float64) {
	at := len(w.cells)
	for at > 0 && reduced < w.cells[at-1].reduced {
		at--
	}
	if at < w.most {
		w.cells = slices.Insert(w.cells[:min(len(w.cells), w.most-1)], at, pricedCell{cell, reduced})
	}
}

// full reports whether a cell must now be more negative than the last one to be kept.
func (w *worstCells) full() bool { return len(w.cells) == w.most }

// integerPricer returns nil unless costs and prices fit int64 at the costs' scale.
func (m *Matrix) integerPricer(prices *Vector) func() pricer {
	if m.Cost.units == nil || prices.Scale() > m.Cost.scale {
		return nil
	}
	const safe = 1 << 62 // The difference of two prices below it cannot overflow.
	price, fit := prices.Units(m.Cost.scale)
	if !fit || slices.Min(price) <= -safe || slices.Max(price) >= safe {
		return nil
	}
	return func() pricer {
		return func(row, from, to int, worst *worstCells) {
			first := row * m.Columns
			costs, heads := m.Cost.units[first:first+to], price[m.Rows:]
			for j := nextDoubtful(costs, heads, price[row], from); j < to; j = nextDoubtful(costs, heads, price[row], j+1) {
				if m.allows(first + j) {
					worst.offer(first+j, float64(costs[j])-float64(price[row]-heads[j]))
				}
			}
		}
	}
}

// nextDoubtful returns the first column from j on whose cost is not at least tail − heads[j], or else len(costs).
func nextDoubtful[T int64 | float64](costs, heads []T, tail T, j int) int {
	heads = heads[:len(costs)]
	for ; j+4 <= len(costs); j += 4 {
		c, h := costs[j:j+4:j+4], heads[j:j+4:j+4]
		if sound := c[0] >= tail-h[0] && c[1] >= tail-h[1] && c[2] >= tail-h[2] && c[3] >= tail-h[3]; !sound {
			break
		}
	}
	for j < len(costs) && costs[j] >= tail-heads[j] {
		j++
	}
	return j
}

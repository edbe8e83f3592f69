package network

import (
	"math"
	"math/big"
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

// decimalPricer clears most cells in floating point, with prices moved against them by
// more than rounding can err. It prices the rest exactly.
func (m *Matrix) decimalPricer(prices *Vector) func() pricer {
	const relativeError, underflow = 0x1p-49, 1e-300
	against := make([]float64, prices.Len())
	for v := range against {
		price := prices.Float(v)
		margin := relativeError*math.Abs(price) + underflow
		if v >= m.Rows {
			margin = -margin
		}
		against[v] = price + margin
	}
	scale := prices.Scale()
	units := prices.BigUnits(scale)
	return func() pricer {
		exact := exactPricer{scale: scale, prices: units}
		rounded := make([]float64, m.Columns)
		return func(row, from, to int, worst *worstCells) {
			first := row * m.Columns
			costs, heads := m.Cost.floatsFrom(first, rounded[:to], from), against[m.Rows:]
			for j := nextDoubtful(costs, heads, against[row], from); j < to; j = nextDoubtful(costs, heads, against[row], j+1) {
				if !m.allows(first + j) {
					continue
				}
				if reduced, negative := exact.reduced(m.Cost.At(first+j), row, m.Rows+j); negative {
					worst.offer(first+j, reduced)
				}
			}
		}
	}
}

// floatsFrom returns len(room) entries from first on, rounded. Those before skip may be left out.
func (v *Vector) floatsFrom(first int, room []float64, skip int) []float64 {
	if v.floats != nil {
		return v.floats[first:][:len(room)]
	}
	for i := skip; i < len(room); i++ {
		room[i] = v.Float(first + i)
	}
	return room
}

// exactPricer works out reduced costs without allocating, since a matrix with ties has millions in doubt.
type exactPricer struct {
	scale     int
	prices    []big.Int // in units of 10^-scale
	powers    []*big.Int
	cost, sum big.Int
}

// reduced returns about the reduced cost, in units of 10^-scale, and whether it is negative.
func (p *exactPricer) reduced(cost Decimal, tail, head int) (_ float64, negative bool) {
	units := cost.large
	if units == nil {
		units = p.cost.SetInt64(cost.small)
	}
	finer := max(cost.scale-p.scale, 0)
	if finer > 0 {
		p.sum.Sub(&p.prices[head], &p.prices[tail])
		p.sum.Mul(&p.sum, p.power(finer))
		p.sum.Add(&p.sum, units)
	} else {
		p.sum.Mul(units, p.power(p.scale-cost.scale))
		p.sum.Add(&p.sum, &p.prices[head])
		p.sum.Sub(&p.sum, &p.prices[tail])
	}
	if p.sum.Sign() >= 0 {
		return 0, false
	}
	reduced, _ := p.sum.Float64()
	return reduced / math.Pow10(finer), true
}

func (p *exactPricer) power(exponent int) *big.Int {
	for len(p.powers) <= exponent {
		p.powers = append(p.powers, nil)
	}
	if p.powers[exponent] == nil {
		p.powers[exponent] = bigPow10(exponent)
	}
	return p.powers[exponent]
}

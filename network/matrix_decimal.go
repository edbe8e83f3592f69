package network

import (
	"math"
	"math/big"
	"sync"

	"github.com/flowd-engine/flowd/internal/num/bigint"
	"github.com/flowd-engine/flowd/internal/num/twofold"
)

// decimalPricer prices a matrix whose costs or prices do not fit int64. It settles most cells in floating
// point, with prices moved by more than rounding can err. It prices the rest exactly.
type decimalPricer struct {
	*Matrix
	*roundedPrices
	rounded []float64 // the costs of a row

	// A cell's reduced cost is negative if its column's price is below threshold. Cells of one row and cost share that.
	threshold, scratch big.Int
	known              float64 // the cost that threshold is for
	doubtful           int     // how many cells of the row floats could not settle
}

// roundedPrices is what the pricers of all cores share.
type roundedPrices struct {
	scale int
	units []big.Int    // counts of 10^-scale
	one   bigint.Rough // 10^scale
	// against makes each reduced cost seem lower than it is, and inFavour makes it seem higher.
	// Both are NaN for a price beyond the range of floats.
	against, inFavour []float64
	// precise has twice the digits. It is worked out only for a matrix with many cells in doubt.
	precise func() []twofold.Number
}

func (m *Matrix) decimalPricer(prices *Vector) func() pricer {
	const relativeError, underflow = 4 * bigint.RoughError, 8 * math.SmallestNonzeroFloat64
	shared := &roundedPrices{scale: prices.Scale()}
	shared.against, shared.inFavour = make([]float64, prices.Len()), make([]float64, prices.Len())
	shared.units, shared.one = prices.BigUnits(shared.scale), bigint.Round(bigint.Pow10(shared.scale))
	for v := range shared.units {
		price := bigint.Round(&shared.units[v]).Over(shared.one).Float()
		margin := relativeError*math.Abs(price) + underflow
		if v >= m.Rows {
			margin = -margin
		}
		shared.against[v], shared.inFavour[v] = finiteOrNaN(price+margin), finiteOrNaN(price-margin)
	}
	shared.precise = sync.OnceValue(shared.twofold)
	return func() pricer {
		return (&decimalPricer{Matrix: m, roundedPrices: shared, rounded: make([]float64, m.Columns)}).price
	}
}

func (r *roundedPrices) twofold() []twofold.Number {
	const extraBits = 200 // They keep rounding far below the last bits of the least cost that [twofold.Shortest] takes.
	prices, one := make([]twofold.Number, len(r.units)), new(big.Int).Lsh(bigint.Pow10(r.scale), extraBits)
	for v := range prices {
		high := finiteOrNaN(bigint.Round(&r.units[v]).Over(r.one).Float())
		prices[v].High = high
		if finite(high) {
			rest := new(big.Int).Lsh(&r.units[v], extraBits)
			rest.Sub(rest, bigint.Times(high, one))
			prices[v].Low = bigint.Round(rest).Over(bigint.Round(one)).Float()
		}
	}
	return prices
}

// finiteOrNaN turns an infinity into NaN, which no comparison settles.
func finiteOrNaN(x float64) float64 {
	if finite(x) {
		return x
	}
	return math.NaN()
}

func (p *decimalPricer) price(row, from, to int, worst *worstCells) {
	first := row * p.Columns
	costs, heads := p.Cost.floatsFrom(first, p.rounded[:to], from), p.against[p.Rows:]
	tail := p.against[row]
	p.known, p.doubtful = math.NaN(), 0
	for j := nextDoubtful(costs, heads, tail, from); j < to; j = nextDoubtful(costs, heads, tail, j+1) {
		if !p.allows(first + j) {
			continue
		}
		reduced, negative := p.reduced(row, j, costs[j])
		if !negative {
			continue
		}
		worst.offer(first+j, reduced)
		if worst.full() { // Only a cell that is worse than the last one matters now.
			tail = p.against[row] + worst.cells[worst.most-1].reduced
		}
	}
}

// reduced returns whether a cell's reduced cost is negative, and if so about what it is. It uses no more digits than it must.
func (p *decimalPricer) reduced(row, column int, cost float64) (_ float64, negative bool) {
	const fewInDoubt = 8 // A row's own cells are always in doubt.
	head := p.Rows + column
	if most := cost - (p.inFavour[row] - p.inFavour[head]); most < 0 {
		return most, true
	}
	p.doubtful++
	if cost != p.known && p.doubtful > fewInDoubt && p.Cost.HoldsFloats() {
		if reduced, sure := reducedTwofold(cost, p.precise(), row, head); sure {
			return reduced, reduced < 0
		}
	}
	if cost != p.known || !p.Cost.HoldsFloats() {
		p.setThreshold(row, p.Cost.At(row*p.Columns+column))
		p.known = cost
	}
	if p.units[head].Cmp(&p.threshold) >= 0 {
		return 0, false
	}
	return bigint.Round(p.scratch.Sub(&p.units[head], &p.threshold)).Over(p.one).Float(), true
}

// reducedTwofold returns about a reduced cost, and whether its sign is sure.
func reducedTwofold(cost float64, prices []twofold.Number, tail, head int) (reduced float64, sure bool) {
	const relativeError = 4 * twofold.ShortestError
	decimal, known := twofold.Shortest(cost)
	difference := prices[head].Minus(prices[tail])
	reduced = (cost + difference.High) + (decimal.Low + difference.Low) // The first sum is exact if it nearly cancels.
	size := math.Abs(cost) + math.Abs(prices[tail].High) + math.Abs(prices[head].High)
	return reduced, known && math.Abs(reduced) > relativeError*size
}

// setThreshold sets it to the row's price less a cost, rounded up.
func (p *decimalPricer) setThreshold(row int, cost Decimal) {
	units := cost.large
	if units == nil {
		units = p.scratch.SetInt64(cost.small)
	}
	if cost.scale <= p.scale {
		p.threshold.Mul(units, bigint.Pow10(p.scale-cost.scale))
	} else {
		p.threshold.Div(units, bigint.Pow10(cost.scale-p.scale))
	}
	p.threshold.Sub(&p.units[row], &p.threshold)
}

// floatsFrom returns len(room) entries from first on, rounded. Those before skip may be left out.
func (v *Vector) floatsFrom(first int, room []float64, skip int) []float64 {
	if v.floats != nil {
		return v.floats[first:][:len(room)]
	}
	for i := skip; i < len(room); i++ {
		room[i] = finiteOrNaN(v.Float(first + i))
	}
	return room
}

package matrices

import (
	"math"
	"math/rand/v2"

	"github.com/flowd-engine/flowd/network"
)

// AsPeopleMake draws a matrix of up to so many rows and columns, from points on a line or in a plane. Far pairs may have a huge
// cost or be forbidden, and scores may fall off over hundreds of orders of magnitude. It is an assignment, perhaps
// with a row or a column for the spare ones, or else a transport between histograms with tiny or zero weights.
func AsPeopleMake(seed uint64, side int) *network.Matrix {
	rng := rand.New(rand.NewPCG(seed, 5))
	m := &network.Matrix{Rows: 2 + rng.IntN(side-1), Columns: 2 + rng.IntN(side-1)}
	spareRow, spareColumn := -1, -1
	switch rng.IntN(4) {
	case 0:
		m.Columns, m.Supply = m.Rows, unitSupplies(m.Rows)
	case 1:
		supply, demand := ones(m.Rows), ones(m.Columns)
		if m.Rows <= m.Columns {
			spareRow = rng.IntN(m.Rows)
			supply[spareRow] += int64(m.Columns - m.Rows)
		} else {
			spareColumn = rng.IntN(m.Columns)
			demand[spareColumn] += int64(m.Rows - m.Columns)
		}
		m.Supply = transport(supply, demand, func(_, _ int) int64 { return 0 }).Supply
	default:
		m.Supply = histograms(rng, m.Rows, m.Columns)
	}
	at := points(m.Rows+m.Columns, 1+rng.IntN(2), rng.Float64)
	distance := func(i, j int) float64 { return math.Sqrt(at[i].squaredDistance(at[m.Rows+j])) }
	gate, huge := rng.Float64()/2, []float64{1e5, 1e18, math.MaxFloat64}[rng.IntN(3)]
	gated := func(d float64) float64 {
		if d > gate {
			return huge
		}
		return d
	}
	cost := []func(d float64) float64{
		math.Abs, gated, func(d float64) float64 { return d * d }, func(d float64) float64 { return -math.Exp(-2000 * d * d) },
	}[rng.IntN(4)]
	costs := fill(m.Rows, m.Columns, func(i, j int) float64 {
		if i == spareRow || j == spareColumn {
			return 0
		}
		return cost(distance(i, j))
	})
	m.Cost = network.Floats(costs)
	if rng.IntN(3) == 0 {
		m.Cost = network.Ints(fill(1, len(costs), func(_, k int) int64 { return int64(min(1000*costs[k], 1<<62)) }), rng.IntN(3))
	}
	if rng.IntN(5) == 0 {
		m.Forbidden = fill(m.Rows, m.Columns, func(i, j int) bool { return distance(i, j) > 2*gate })
	}
	return m
}

// histograms returns supplies and demands, of which the last supply or demand makes up the difference.
func histograms(rng *rand.Rand, rows, columns int) (supply network.Vector) {
	weight := []func() float64{
		rng.Float64,
		func() float64 { return math.Exp(-700 * rng.Float64()) },
		func() float64 { return float64(rng.IntN(3)/2) * rng.Float64() },
		func() float64 { return float64(rng.IntN(3)) },
	}[rng.IntN(4)]
	for v := range rows + columns {
		amount := network.FloatDecimal(weight())
		if v >= rows {
			amount = amount.Neg()
		}
		supply.Append(amount)
	}
	excess, last := supply.Sum(), rows-1
	if excess.Sign() > 0 {
		last += columns
	}
	supply.Set(last, supply.At(last).Sub(excess))
	return supply
}

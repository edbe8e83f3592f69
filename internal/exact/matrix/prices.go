package matrix

import (
	"math"
	"math/big"

	"github.com/flowd-engine/flowd/internal/num/bigint"
	"github.com/flowd-engine/flowd/network"
)

// exactPrices has a tree's prices with every digit, as counts of 10^-scale.
type exactPrices struct {
	matrix *network.Matrix
	costs  *costs
	list   *candidates

	scale int
	price []big.Int
	// A subtree of the root starts from the guessed price of its top, plus the penalty if it has a surplus.
	guessed []float64
	anchor  []*big.Int // the guessed prices, once they are needed
	penalty big.Int
	cost    []*big.Int // by candidate, once it is needed

	// These are in the units of [costs].
	rounded     []float64
	roundedCost []float64      // by candidate
	residual    []bigint.Rough // by candidate
	sum         big.Int
}

func newExactPrices(m *network.Matrix, c *costs, list *candidates, guessed []float64) *exactPrices {
	e := &exactPrices{
		matrix: m, costs: c, list: list, guessed: guessed,
		price: make([]big.Int, len(guessed)), anchor: make([]*big.Int, len(guessed)), rounded: make([]float64, len(guessed)),
	}
	if !m.Cost.HoldsFloats() {
		e.scale = m.Cost.Scale()
	}
	return e
}

// add makes candidates of some cells, and the scale fine enough for their costs.
func (e *exactPrices) add(cells []int) {
	smallest := math.Inf(1)
	for _, cell := range cells {
		e.list.add(cell/e.matrix.Columns, e.matrix.Rows+cell%e.matrix.Columns)
		e.cost, e.residual = append(e.cost, nil), append(e.residual, bigint.Rough{})
		e.roundedCost = append(e.roundedCost, e.costs.all.Cost(cell))
		if size := math.Abs(e.costs.all.Cost(cell)); size > 0 && size < smallest {
			smallest = size
		}
	}
	if e.matrix.Cost.HoldsFloats() && finite(smallest) {
		const digits = 17 // A float's shortest decimal has no more.
		_, exponent := math.Frexp(smallest)
		e.refineScale(digits - int(math.Floor(float64(exponent-1)*math.Ln2/math.Ln10)))
	}
}

func (e *exactPrices) refineScale(scale int) {
	if scale <= e.scale {
		return
	}
	factor := bigint.Pow10(scale - e.scale)
	for _, numbers := range [][]*big.Int{e.anchor, e.cost, {&e.penalty}} {
		for _, x := range numbers {
			if x != nil {
				x.Mul(x, factor)
			}
		}
	}
	e.scale = scale
}

// one returns how many counts make a unit of [costs].
func (e *exactPrices) one() *big.Int { return bigint.Pow10(e.scale - e.costs.scale) }

// counts rounds down a number in the units of [costs].
func (e *exactPrices) counts(x float64) *big.Int {
	if !finite(x) {
		return new(big.Int)
	}
	return bigint.Times(x, e.one())
}

func (e *exactPrices) cellOf(a int32) (row, column int) {
	return int(e.list.row[a]), int(e.list.column[a]) - e.matrix.Rows
}

func (e *exactPrices) costOf(a int32) *big.Int {
	if e.cost[a] != nil {
		return e.cost[a]
	}
	row, column := e.cellOf(a)
	cell := row*e.matrix.Columns + column
	if e.costs.all.Whole {
		e.cost[a] = big.NewInt(e.costs.all.Bits[cell])
	} else {
		alone := e.matrix.Cost.Slice(cell, cell+1)
		e.cost[a] = &alone.BigUnits(e.scale)[0]
	}
	return e.cost[a]
}

// follow sets the prices to those of a tree.
func (e *exactPrices) follow(t *tree) {
	one := bigint.Round(e.one())
	for v := range t.topDown {
		n, price := &t.nodes[v], &e.price[v]
		if n.arc == none && e.anchor[v] == nil {
			e.anchor[v] = e.counts(e.guessed[v])
		}
		switch {
		case n.arc == none && n.up:
			price.Add(e.anchor[v], &e.penalty)
		case n.arc == none:
			price.Set(e.anchor[v])
		case n.up:
			price.Add(&e.price[n.parent], e.costOf(n.arc))
		default:
			price.Sub(&e.price[n.parent], e.costOf(n.arc))
		}
		e.rounded[v] = bigint.Round(price).Over(one).Float()
	}
}

// reducedCost returns that of a candidate. It holds until the next call.
func (e *exactPrices) reducedCost(a int32) *big.Int {
	e.sum.Sub(e.costOf(a), &e.price[e.list.row[a]])
	return e.sum.Add(&e.sum, &e.price[e.list.column[a]])
}

// reduce gives the candidates their reduced costs, and reports whether any is negative. It scales
// them so that the most negative is about −1, and floats then have the range for all that matter.
func (e *exactPrices) reduce() (anyNegative bool) {
	one, worst := bigint.Round(e.one()), math.MinInt
	for a := range int32(len(e.residual)) {
		reduced, trusted := e.roundedReducedCost(a)
		e.residual[a], e.list.doubt[a] = bigint.Rough{Mantissa: reduced.value}, reduced.doubt
		if !trusted {
			e.residual[a] = bigint.Round(e.reducedCost(a)).Over(one)
			e.list.doubt[a] = 2 * bigint.RoughError * math.Abs(e.residual[a].Mantissa)
		}
		if e.residual[a].Mantissa < 0 {
			worst = max(worst, e.residual[a].Magnitude())
		}
	}
	if worst == math.MinInt {
		return false
	}
	const negligible = 0x1p-900 // It covers underflow.
	factor := math.Ldexp(1, -worst)
	for a, r := range e.residual {
		value, doubt := r.Mantissa*factor, e.list.doubt[a]*factor
		if r.Exponent != 0 || factor < negligible || factor > 1/negligible {
			value, doubt = math.Ldexp(r.Mantissa, r.Exponent-worst), math.Ldexp(e.list.doubt[a], r.Exponent-worst)
		}
		e.list.doubt[a] = doubt + negligible
		e.list.high[a] = value + e.list.doubt[a]
	}
	return true
}

// roundedReducedCost works in floats, and reports whether that leaves enough digits.
func (e *exactPrices) roundedReducedCost(a int32) (_ estimate, trusted bool) {
	const underflow, leastDigits = 0x1p-1000, 1 << 16
	cost, tail, head := e.roundedCost[a], e.rounded[e.list.row[a]], e.rounded[e.list.column[a]]
	reduced, size := cost-tail+head, math.Abs(cost)+math.Abs(tail)+math.Abs(head)
	if e.costs.all.Whole && size < 1<<53 { // Nothing has been rounded.
		return estimate{reduced, rounding * math.Abs(reduced)}, true
	}
	doubt := (bigint.RoughError+rounding)*size + underflow
	return estimate{reduced, doubt}, math.Abs(reduced) > leastDigits*doubt
}

// vector returns the prices. It holds until they change.
func (e *exactPrices) vector() network.Vector { return network.BigInts(e.price, e.scale) }

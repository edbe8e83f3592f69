package matrix

import (
	"math"

	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/internal/parallel"
)

// proof shows in floats that an assignment is exactly optimal, where each cost stands for its shortest decimal.
//
// It needs prices for the columns at which no row is charged less than in its own, none is negative, and a free
// column has none. A cell is beyond doubt if it charges more by a margin that covers all rounding, or if neither its
// cost nor its price is the lower. A solver's prices leave some cells tight, and so in doubt. The proof then starts
// again from zero, and raises each price as far as a cell in doubt demands. That ends unless another assignment ties.
type proof struct {
	*costs
	assigned []int32
	price    []float64
	// relative and absolute make up the margin. Whole costs need none.
	relative, absolute float64

	rivals []rival
	// clearAt has, by row, the price of its column when it last had no rival, or NaN. Other prices only rise.
	clearAt []float64
}

// rival is a cell that has been in doubt, beside its row's own.
type rival struct {
	column, own   int32
	cost, ownCost float64
}

// proves takes nothing on trust from the assignment. It overwrites the prices.
func (c *costs) proves(a assignment) bool {
	p := &proof{costs: c, assigned: a.columns, price: a.price, clearAt: make([]float64, c.rows)}
	if !c.all.Whole {
		p.relative, p.absolute = proofMargin, 8*math.SmallestNonzeroFloat64
	}
	taken, isValid := p.takenColumns()
	if !isValid {
		return false
	}
	p.forgetRows()
	if found := p.findRivals(); !found {
		return p.admits(taken)
	}
	clear(p.price)
	p.forgetRows()
	for range mostProofRounds {
		if settled := p.raisePrices(); !settled || !p.admits(taken) {
			return false
		}
		if found := p.findRivals(); !found {
			return true
		}
	}
	return false
}

// largestInProof keeps the sum of a few costs and prices from overflow, or from rounding if they are whole.
func (p *proof) largestInProof() float64 {
	if p.all.Whole {
		return kernel.WholeLimit
	}
	return math.MaxFloat64 / 8
}

// takenColumns marks the assigned columns, and reports whether each row has one of its own.
func (p *proof) takenColumns() (taken []bool, isValid bool) {
	taken = make([]bool, p.columns)
	for i, j := range p.assigned {
		if j == none || taken[j] || !(math.Abs(p.at(i, int(j))) <= p.largestInProof()) {
			return nil, false
		}
		taken[j] = true
	}
	return taken, true
}

// admits reports whether each price is within its bounds.
func (p *proof) admits(taken []bool) bool {
	most := p.largestInProof()
	for j, price := range p.price {
		if allowed := price == 0 || taken[j] && price > 0 && price <= most; !allowed {
			return false
		}
	}
	return true
}

func (p *proof) forgetRows() {
	for i := range p.clearAt {
		p.clearAt[i] = math.NaN()
	}
}

func (p *proof) margin(size float64) float64 { return p.relative*size + p.absolute }

// needed returns the price of a rival's column that puts it beyond doubt.
func (p *proof) needed(r rival) float64 {
	own := p.price[r.own]
	enough := own + (r.ownCost - r.cost) + p.margin(own+math.Abs(r.ownCost)+math.Abs(r.cost))
	if r.cost >= r.ownCost && own < enough {
		return own
	}
	return enough
}

// raisePrices is Bellman and Ford's method. It reports false if the prices go on rising.
func (p *proof) raisePrices() (settled bool) {
	for range leastSweeps + p.rows/rowsPerSweep {
		settled = true
		for _, r := range p.rivals {
			if price := p.needed(r); price > p.price[r.column] {
				p.price[r.column], settled = price, false
			}
		}
		if settled {
			return true
		}
	}
	return false
}

// findRivals adds the worst few rivals of each row, and reports whether there are any.
func (p *proof) findRivals() (found bool) {
	// With these prices a charge is too low by more than the rounding of a cost that its price cancels.
	shaded := make([]float64, p.columns)
	for j, price := range p.price {
		shaded[j] = price - p.relative*price
	}
	known := len(p.rivals)
	chunks := parallel.Map(p.rows*p.columns, func(from, to int) (rivals []rival) {
		s := newScanner(p.costs)
		for i := from / p.columns; i < to/p.columns; i++ {
			if p.clearAt[i] != p.price[p.assigned[i]] {
				rivals = p.appendRivals(rivals, s, i, shaded)
			}
		}
		return rivals
	})
	for _, more := range chunks {
		p.rivals = append(p.rivals, more...)
	}
	return len(p.rivals) > known
}

func (p *proof) appendRivals(rivals []rival, s *scanner, row int, shaded []float64) []rival {
	own := p.assigned[row]
	cost, price := p.at(row, int(own)), p.price[own]
	against := func(j int) rival { return rival{int32(j), own, p.at(row, j), cost} }
	safe := cost + price + p.margin(math.Abs(cost)+price)
	worst := make([]offer, 0, cellsAdded)
	for _, j := range s.below(row, shaded, safe) {
		if j == own {
			continue
		}
		if spare := p.price[j] - p.needed(against(int(j))); !(spare >= 0) {
			worst = keepLeast(worst, offer{int(j), spare})
		}
	}
	if len(worst) == 0 {
		p.clearAt[row] = price
	}
	for _, o := range worst {
		if rivals == nil { // Most rows have one.
			rivals = make([]rival, 0, p.rows-row)
		}
		rivals = append(rivals, against(o.cell))
	}
	return rivals
}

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
	*scanner
	assigned []int32
	price    []float64
	// With the shaded prices, a charge is too low by more than the rounding of a cost that its price cancels.
	shaded []float64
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
	p := &proof{
		scanner: newScanner(c), assigned: a.columns, price: a.price,
		shaded: make([]float64, c.columns), clearAt: make([]float64, c.rows),
	}
	if !c.all.Whole {
		p.relative, p.absolute = proofMargin, 8*math.SmallestNonzeroFloat64
	}
	taken, isValid := p.takenColumns()
	if !isValid {
		return false
	}
	p.forgetRows()
	if a.lists != nil && !c.all.Whole { // Floats nearly always leave rivals, so a pass to find none would be wasted.
		p.addListedRivals(a.lists)
	} else if found := p.findRivals(); !found {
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

// addListedRivals is a quick start for [proof.findRivals], which proves nothing.
func (p *proof) addListedRivals(lists []shortlist) {
	for i := range lists {
		p.rivals, _ = p.appendRivals(p.rivals, i, lists[i].column)
	}
}

// findRivals adds the worst few rivals of each row, and reports whether there are any.
func (p *proof) findRivals() (found bool) {
	for j, price := range p.price {
		p.shaded[j] = price - p.relative*price
	}
	known, cells := len(p.rivals), p.rows*p.columns
	if parallel.Chunks(cells) == 1 { // To allocate for a chunk would take longer than a small matrix does.
		p.rivals = p.scanForRivals(p.rivals, p.scanner, 0, p.rows)
		return len(p.rivals) > known
	}
	chunks := parallel.Map(cells, func(from, to int) []rival {
		return p.scanForRivals(nil, newScanner(p.costs), from/p.columns, to/p.columns)
	})
	for _, more := range chunks {
		p.rivals = append(p.rivals, more...)
	}
	return len(p.rivals) > known
}

// scanForRivals adds the rivals of some rows, and notes each row that has none.
func (p *proof) scanForRivals(rivals []rival, s *scanner, from, to int) []rival {
	for i := from; i < to; i++ {
		own := p.assigned[i]
		cost, price := p.at(i, int(own)), p.price[own]
		if p.clearAt[i] == price {
			continue
		}
		safe := cost + price + p.margin(math.Abs(cost)+price)
		var isClear bool
		rivals, isClear = p.appendRivals(rivals, i, s.below(i, p.shaded, safe))
		if isClear {
			p.clearAt[i] = price
		}
	}
	return rivals
}

// appendRivals adds the worst few rivals among some columns of a row, and reports whether it has found none.
func (p *proof) appendRivals(rivals []rival, row int, columns []int32) (_ []rival, isClear bool) {
	own, first := p.assigned[row], row*p.columns
	ownCost, ownPrice := p.all.Cost(first+int(own)), p.price[own]
	worst := make([]offer, 0, cellsAdded)
	for _, j := range columns {
		cost := p.all.Cost(first + int(j))
		if cost >= ownCost && p.price[j] >= ownPrice { // This holds for its own cell, and for most ties.
			continue
		}
		if spare := p.price[j] - p.needed(rival{j, own, cost, ownCost}); !(spare >= 0) {
			worst = keepLeast(worst, offer{int(j), spare})
		}
	}
	for _, o := range worst {
		if rivals == nil { // Most rows have one.
			rivals = make([]rival, 0, p.rows-row)
		}
		rivals = append(rivals, rival{int32(o.cell), own, p.all.Cost(first + o.cell), ownCost})
	}
	return rivals, len(worst) == 0
}

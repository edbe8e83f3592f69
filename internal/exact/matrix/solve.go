package matrix

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// Solution is what came of a matrix.
type Solution struct {
	// Status is optimal, infeasible, or [network.StatusLimit] if the watch stopped the solve.
	Status network.Status
	// Used and Prices are the optimum. The prices are those of the rows and then of the columns.
	Used   []Shipment
	Prices network.Vector
	// Cut proves the matrix infeasible. It numbers the nodes from 1.
	Cut []int

	Bids, Pivots int64
}

// Shipment is the flow in one cell.
type Shipment struct {
	Row, Column int
	Flow        network.Decimal
}

// Progress is how far a solve has come.
type Progress struct {
	// Finishing says that the auction is over.
	Finishing          bool
	Bids, Pivots, Work int64
	// Measure returns the cost of the auction's flow, and the share of the supply that it has yet to place.
	Measure func() (cost, unplaced float64)
}

// Watch is asked every millisecond or so whether to go on.
type Watch func(Progress) bool

// solve is one call of [Solve].
type solve struct {
	matrix   *network.Matrix
	costs    *costs
	watch    Watch
	progress Progress
}

// Solve solves a valid matrix that has no negative supply in a row, no positive one in a column, and supplies
// that add up to zero. It ignores the capacity. It returns nil if a general solver would be quicker to finish.
func Solve(m *network.Matrix, watch Watch) *Solution {
	if m.Columns > widest*m.Rows {
		return solveTransposed(m, watch)
	}
	s := &solve{matrix: m, costs: newCosts(m), watch: watch}
	amounts, unit := wholeAmounts(m)
	a := newAuction(s.costs, amounts[:m.Rows], amounts[m.Rows:])
	s.progress.Measure = func() (float64, float64) { return a.cost() * unit * math.Pow10(-s.costs.scale), a.unplaced() }
	ended := a.run(func() bool {
		s.progress.Bids, s.progress.Work = a.bids, a.work/cellsPerItem
		return watch(s.progress)
	})
	if !ended {
		return &Solution{Status: network.StatusLimit}
	}
	s.progress.Finishing, s.progress.Bids = true, a.bids
	g := a.guess(unit)
	f := &finish{solve: s, cells: g.cells, flows: g.flows, cheapest: a.cheapest}
	for _, price := range g.price {
		f.prices.Append(s.costs.decimal(price, a.epsilon/epsilonFactor))
	}
	solution := f.run()
	if solution != nil {
		solution.Bids, solution.Pivots = a.bids, s.progress.Pivots
	}
	return solution
}

// wholeAmounts returns the sizes of the supplies and demands as whole numbers of some unit. They are rounded if they must be.
func wholeAmounts(m *network.Matrix) (amounts []int64, unit float64) {
	sizes := m.Supply.Floats()
	largest := max(slices.Max(sizes), -slices.Min(sizes))
	unit = max(math.Pow10(-m.Supply.Scale()), largest/finestAmount)
	amounts = make([]int64, len(sizes))
	for v, size := range sizes {
		if units := math.Round(math.Abs(size) / unit); units <= 2*finestAmount {
			amounts[v] = int64(units)
		}
	}
	return amounts, unit
}

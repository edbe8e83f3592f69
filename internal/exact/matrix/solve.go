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

	// Start says what found the guess that was finished.
	Start        Start
	Bids, Pivots int64
}

// Start is a way to guess the optimum.
type Start int

// The ways.
const (
	ByAuction Start = iota
	ByPaths
	ByStaircase
)

// Shipment is the flow in one cell.
type Shipment struct {
	Row, Column int
	Flow        network.Decimal
}

// Progress is how far a solve has come.
type Progress struct {
	// Finishing says that the guess has been made.
	Finishing          bool
	Bids, Pivots, Work int64
	// Measure returns the cost of the guessed flow, and the share of the supply that it has yet to place.
	Measure func() (cost, unplaced float64)
}

// Watch is asked every millisecond or so whether to go on.
type Watch func(Progress) bool

// Solve solves a valid matrix that has no negative supply in a row, no positive one in a column, and supplies
// that add up to zero. It ignores the capacity. It returns nil if a general solver would be quicker to finish.
func Solve(m *network.Matrix, watch Watch) *Solution {
	return withoutEmpty(m, func(m *network.Matrix) *Solution {
		return withoutHuge(m, (&solve{watch: watch}).run)
	})
}

// solve is one call of [Solve].
type solve struct {
	watch    Watch
	progress Progress

	// These are of the matrix as it is solved, which may be the transpose.
	matrix     *network.Matrix
	transposed bool
	costs      *costs
	// The amounts count in unit.
	supply, demand []int64
	unit           float64
	auction        *auction  // once it is needed
	cheapest       []float64 // each row's least cost, once it is known
}

// run finishes the first guess that suits the matrix: a staircase, shortest paths, or else the auction's.
func (s *solve) run(m *network.Matrix) *Solution {
	s.take(m)
	if g, found := s.guessStaircase(); found {
		return s.finish(g, ByStaircase)
	}
	if g, found := s.guessByPaths(); found {
		return s.finish(g, ByPaths)
	}
	if g, found := s.guessByAuction(); found {
		return s.finish(g, ByAuction)
	}
	return &Solution{Status: network.StatusLimit}
}

func (s *solve) take(m *network.Matrix) {
	amounts, unit := wholeAmounts(m)
	s.matrix, s.costs, s.supply, s.demand, s.unit = m, newCosts(m), amounts[:m.Rows], amounts[m.Rows:], unit
	s.auction, s.cheapest = nil, nil
}

func (s *solve) transpose() {
	s.take(transposed(s.matrix))
	s.transposed = !s.transposed
}

// openAuction makes the first pass over the cells, which the paths need too.
func (s *solve) openAuction() *auction {
	if s.auction == nil {
		s.auction = newAuction(s.costs, s.supply, s.demand)
		s.cheapest = s.auction.cheapest
	}
	return s.auction
}

// measureBy takes a measure whose cost is that of so much flow, in the units of [costs].
func (s *solve) measureBy(measure func() (cost, unplaced float64), flow float64) {
	s.progress.Measure = func() (float64, float64) {
		cost, unplaced := measure()
		return cost * flow * math.Pow10(-s.costs.scale), unplaced
	}
}

func (s *solve) guessStaircase() (g guess, found bool) {
	rows, columns, found := s.costs.mongeOrder()
	if !found {
		return g, false
	}
	g = staircase(s.matrix, s.costs, rows, columns)
	s.measureBy(func() (cost, unplaced float64) {
		for v, price := range g.price {
			cost += price * s.matrix.Supply.Float(v)
		}
		return cost, 0
	}, 1)
	return g, s.costs.nearlyProved(g)
}

func (s *solve) guessByPaths() (g guess, found bool) {
	if _, isTall := spareRow(s.demand, s.supply); isTall && len(s.supply) > len(s.demand) {
		s.transpose()
	}
	spare, isAssignment := spareRow(s.supply, s.demand)
	if !isAssignment || spare != none && !s.costs.isIndifferent(spare) {
		return g, false
	}
	patience := s.openAuction().survey().patience(s.costs)
	if patience == 0 && spare == none {
		return g, false
	}
	p := newPaths(s.costs, spare, s.auction.lists)
	s.measureBy(p.measure, float64(s.demand[0])*s.unit)
	ended := p.run(max(patience, 1), func() bool {
		s.progress.Work = p.work / cellsPerItem
		return s.watch(s.progress)
	})
	s.progress.Work = p.work / cellsPerItem
	if !ended {
		return g, false
	}
	return p.guess(), true
}

// guessByAuction reports false if the watch stops it.
func (s *solve) guessByAuction() (g guess, ended bool) {
	// The side with more nodes has the smaller amounts, and so needs fewer bids for each.
	if s.matrix.Columns > widest*s.matrix.Rows {
		s.transpose()
	}
	return s.runAuction()
}

func (s *solve) runAuction() (g guess, ended bool) {
	a, before := s.openAuction(), s.progress.Work
	s.measureBy(func() (float64, float64) { return a.cost(), a.unplaced() }, s.unit)
	ended = a.run(func() bool {
		s.progress.Bids, s.progress.Work = a.bids, before+a.work/cellsPerItem
		return s.watch(s.progress)
	})
	if !ended {
		return g, false
	}
	return a.guess(s.unit), true
}

func (s *solve) finish(g guess, start Start) (solution *Solution) {
	s.progress.Finishing = true
	if unrounded := s.unit == math.Pow10(-s.matrix.Supply.Scale()); start == ByAuction && s.costs.all.Whole && unrounded {
		solution = s.newNarrowFinish(g).run()
	} else {
		solution = s.newFinish(g).run()
	}
	if solution == nil {
		return nil
	}
	if s.transposed {
		solution.transpose(s.matrix)
	}
	solution.Start, solution.Bids, solution.Pivots = start, s.progress.Bids, s.progress.Pivots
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

package matrix

import (
	"cmp"
	"slices"
)

// guess is a start for a finish. It decides how soon the answer comes, and never what its cost is.
type guess struct {
	// price has an entry for each row and then each column, in the units of [costs]. It may be off by epsilon.
	price   []float64
	epsilon float64
	// used is the cells that are likely to have flow, and cells has others that may, with repeats.
	used  []cellFlow
	cells []int
}

// inOrder returns each cell once. The used come first, from the largest flow down.
func (g *guess) inOrder() []int {
	slices.SortFunc(g.used, func(x, y cellFlow) int { return cmp.Or(cmp.Compare(y.flow, x.flow), x.cell-y.cell) })
	cells := make([]int, 0, len(g.used)+len(g.cells))
	for _, used := range g.used {
		cells = append(cells, used.cell)
	}
	used := slices.Sorted(slices.Values(cells))
	slices.Sort(g.cells)
	for _, cell := range slices.Compact(g.cells) {
		for len(used) > 0 && used[0] < cell {
			used = used[1:]
		}
		if len(used) == 0 || used[0] != cell {
			cells = append(cells, cell)
		}
	}
	return cells
}

// cellFlow is about the flow in a cell, in the matrix's own units. Only the auction says how much.
type cellFlow struct {
	cell int
	flow float64
}

// guess returns the auction's prices and flows, with the cheapest few cells of each row and column.
// The auction's amounts count in some unit.
func (a *auction) guess(unit float64) guess {
	g := guess{price: make([]float64, a.rows+a.columns), epsilon: a.epsilon, used: make([]cellFlow, 0, a.rows+a.columns)}
	g.cells = make([]int, 0, (cellsOffered+3)*a.rows)
	for i := range a.rows {
		g.price[i], g.cells = a.cheapestCells(i, g.cells)
	}
	for j, h := range a.lots {
		for _, l := range h {
			g.used = append(g.used, cellFlow{int(l.row)*a.columns + j, float64(l.amount) * unit})
		}
		g.price[a.rows+j] = a.price[j]
		if a.room[j] > 0 || !finite(a.price[j]) {
			g.price[a.rows+j], g.cells = a.bestBidders(j, g.price[:a.rows], g.cells)
		}
	}
	g.cells = a.appendLeftovers(g.cells)
	return g
}

// offer is a cell with its charge or its reduced cost.
type offer struct {
	cell  int
	value float64
}

// lowerTo takes another offer if that is lower, or if there has been none.
func (o *offer) lowerTo(other offer) {
	if other.value < o.value || o.cell == none {
		*o = other
	}
}

// keepLeast adds an offer to those in order, and keeps as many of the least as there is room for.
func keepLeast(offers []offer, o offer) []offer {
	at := len(offers)
	for at > 0 && o.value < offers[at-1].value {
		at--
	}
	if at == cap(offers) {
		return offers
	}
	return slices.Insert(offers[:min(len(offers), cap(offers)-1)], at, o)
}

// cheapestCells appends a row's cheapest cells, and returns its price.
func (a *auction) cheapestCells(row int, cells []int) (price float64, _ []int) {
	l := &a.lists[row]
	_, best, _ := l.bestTwo(a.price)
	if !finite(best) {
		return 0, cells
	}
	// Where rows far outnumber columns, few of them are split or moved.
	offers := make([]offer, cellsOffered)[:0:min(max(cellsOffered*a.columns/a.rows, 2), cellsOffered)]
	for k, j := range l.column {
		o := offer{row*a.columns + int(j), l.cost[k] + a.price[j]}
		offers = keepLeast(offers, o)
		if !a.easy && o.value < best+horizon*a.epsilon {
			cells = append(cells, o.cell)
		}
	}
	return offers[0].value, appendOffers(cells, offers)
}

// bestBidders appends the cells of a column that have the least reduced costs, and returns the price that makes the first tight.
func (a *auction) bestBidders(column int, rowPrice []float64, cells []int) (price float64, _ []int) {
	offers := make([]offer, 0, cellsOffered)
	start := scatter(int64(column), a.rows)
	for k := range a.rows {
		i := (start + k) % a.rows
		if value := a.at(i, column) - rowPrice[i]; finite(value) {
			offers = keepLeast(offers, offer{i*a.columns + column, value})
		}
	}
	if len(offers) == 0 {
		return 0, cells
	}
	return -offers[0].value, appendOffers(cells, offers)
}

func appendOffers(cells []int, offers []offer) []int {
	for _, o := range offers {
		cells = append(cells, o.cell)
	}
	return cells
}

// appendLeftovers pairs what is still to place with the room that is left. On a full matrix the cells then hold a feasible flow.
func (a *auction) appendLeftovers(cells []int) []int {
	surplus, room := slices.Clone(a.surplus), slices.Clone(a.room)
	for i, j := 0, 0; i < a.rows && j < a.columns; {
		amount := min(surplus[i], room[j])
		if amount > 0 && finite(a.at(i, j)) {
			cells = append(cells, i*a.columns+j)
		}
		surplus[i] -= amount
		room[j] -= amount
		if surplus[i] == 0 {
			i++
		} else {
			j++
		}
	}
	return cells
}

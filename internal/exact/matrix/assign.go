package matrix

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// Assign is a quick way to a cheapest assignment of the shorter side of a matrix, whose supplies it ignores.
// It returns the column of each row, or −1 for a row that is left over. It asks proceed every millisecond or so.
//
// It works in floats alone, and proves its answer by bounds on their rounding. It reports false where that
// fails or would be slow: with no feasible assignment, with many rows that compete, or with ties among rounded sums.
func Assign(m *network.Matrix, proceed func() bool) (columns []int32, proved bool) {
	m, _, _ = withCeiling(m)
	if m.Rows <= m.Columns {
		return assignRows(m, proceed)
	}
	rows, proved := assignRows(transposedCosts(m), proceed)
	columns = slices.Repeat([]int32{none}, m.Rows)
	for j, i := range rows {
		columns[i] = int32(j)
	}
	return columns, proved
}

func assignRows(m *network.Matrix, proceed func() bool) (columns []int32, proved bool) {
	c := newCosts(m)
	a, found := c.assign(m, proceed)
	if !found || !c.proves(a) {
		return nil, false
	}
	return a.columns, true
}

// assignment has a column for each row, and about the prices of the columns that would prove it.
type assignment struct {
	columns []int32
	price   []float64
	// lists has the cheap columns of each row, or is nil. It only tells the proof where to look first.
	lists []shortlist
}

// assign guesses the assignment of a matrix that has no more rows than columns.
func (c *costs) assign(m *network.Matrix, proceed func() bool) (a assignment, found bool) {
	if c.rows*c.columns <= mostPlainCells {
		a, found = c.assignPlainly()
	} else {
		a, found = c.assignByLists(proceed)
	}
	if found && !c.all.Whole {
		c.reassignSmallest(m, a.columns, proceed)
	}
	return a, found
}

func (c *costs) assignByLists(proceed func() bool) (_ assignment, found bool) {
	ones := slices.Repeat([]int64{1}, c.columns)
	first := newAuction(c, ones[:c.rows], ones)
	p := newPaths(c, none, first.lists)
	patience := first.survey().patience(c)
	if patience == 0 && c.rows == c.columns {
		return assignment{}, false
	}
	ended := p.run(max(assignPatience*max(patience, 1), leastAssignWork/p.budget(0)), proceed)
	return assignment{p.assigned, p.price, p.lists}, ended && !slices.Contains(p.assigned, none)
}

// reassignSmallest assigns once more the rows whose costs were lost in the rounding of the largest.
// They choose among their own columns and the free ones.
func (c *costs) reassignSmallest(m *network.Matrix, assigned []int32, proceed func() bool) {
	size := func(i int) float64 { return math.Abs(c.at(i, int(assigned[i]))) }
	largest, smallest := 0.0, math.Inf(1)
	for i := range assigned {
		largest, smallest = max(largest, size(i)), min(smallest, size(i))
	}
	if smallest >= leastDigits*largest {
		return
	}
	var rows, columns []int // They are offsets.
	kept := make([]bool, c.columns)
	for i, j := range assigned {
		kept[j] = size(i) >= leastDigits*largest
		if !kept[j] {
			rows = append(rows, i*c.columns)
		}
	}
	for j := range kept {
		if !kept[j] {
			columns = append(columns, j)
		}
	}
	part := byOffsets(rows, columns).matrix(&m.Cost, m.Forbidden)
	if again, found := newCosts(part).assign(part, proceed); found {
		for k, j := range again.columns {
			assigned[rows[k]/c.columns] = int32(columns[j])
		}
	}
}

// assignPlainly is the method of [paths] with no lists and no heap, which a small matrix does not repay.
func (c *costs) assignPlainly() (_ assignment, found bool) {
	n := c.columns
	numbers, indices := make([]float64, 2*n), slices.Repeat([]int32{none}, 3*n+c.rows)
	p := plainPaths{
		cost: c.floats(), price: numbers[:n], distance: numbers[n:],
		owner: indices[:n], from: indices[n : 2*n], order: indices[2*n : 3*n], assigned: indices[3*n:],
	}
	for source := range int32(c.rows) {
		reached := p.search(source)
		if reached == nil {
			return assignment{}, false
		}
		p.augment(reached)
	}
	return assignment{columns: p.assigned, price: p.price}, true
}

// plainPaths has the fields of [paths] with the same names.
type plainPaths struct {
	cost, price, distance []float64
	owner, from, assigned []int32
	order                 []int32 // the columns: first those that the search has yet to reach
}

// search returns the columns that it has reached, from the sink back to the nearest. It returns nil if there is no sink.
func (p *plainPaths) search(source int32) (reached []int32) {
	price, n := p.price, len(p.price)
	distance, from, order := p.distance[:n], p.from[:n], p.order[:n]
	for j := range order {
		order[j], distance[j] = int32(j), math.Inf(1)
	}
	for row, offset, left := source, 0.0, n-1; ; left-- {
		cost := p.cost[int(row)*n:][:n]
		nearest, at := math.Inf(1), 0
		for k, j := range order[:left+1] {
			if d := cost[j] + price[j] + offset; d < distance[j] {
				distance[j], from[j] = d, row
			}
			if d := distance[j]; d < nearest || d == nearest && p.owner[j] == none {
				nearest, at = d, k
			}
		}
		if !finite(nearest) {
			return nil
		}
		j := order[at]
		order[at], order[left] = order[left], j
		row = p.owner[j]
		if row == none {
			return order[left:]
		}
		offset = nearest - (p.cost[int(row)*n+int(j)] + price[j])
	}
}

// augment makes the path to the sink tight, and moves each row of it on to its next column.
func (p *plainPaths) augment(reached []int32) {
	sink := reached[0]
	for _, j := range reached[1:] {
		p.price[j] += max(p.distance[sink]-p.distance[j], 0)
	}
	for j := sink; j != none; {
		row := p.from[j]
		p.owner[j] = row
		p.assigned[row], j = j, p.assigned[row]
	}
}

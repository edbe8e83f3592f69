package matrix

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/kernel"
)

// paths assigns one row after another along shortest augmenting paths, in floats (Jonker and Volgenant,
// "A shortest augmenting path algorithm for dense and sparse linear assignment problems", 1987).
//
// Its invariant is that each assigned row has a column that charges it least, and that a free column has the price zero.
// It has no ε, so costs of very different sizes do not slow it. It is quick where few rows compete for a column,
// and takes the cube of the size where many do. So it works within a budget.
//
// It departs from the paper in that a search reads a row's shortlist, and scans the row only on reaching the list's bound.
type paths struct {
	*scanner
	// spare is the row that takes the columns that are left over, at one cost for all, or none.
	spare int

	// These have an entry for each row.
	lists    []shortlist
	room     []shortlist // for a list that is renewed
	assigned []int32
	// These have an entry for each column.
	price    []float64
	owner    []int32
	distance []float64
	from     []int32 // the row from which the column was last reached

	free    []int32 // the columns with no owner
	place   []int32 // by column, its place among those
	reached []int32
	queue   steps
	// sink is the nearest free column so far, and limit its distance.
	sink  int32
	limit float64

	work int64 // in cells scanned, or what takes as long
}

// spareRow reports whether some amounts make an assignment: all are of one size, but for at most one row's.
func spareRow(supply, demand []int64) (spare int, isAssignment bool) {
	differs := func(amount int64) bool { return amount != demand[0] }
	spare = slices.IndexFunc(supply, differs)
	return spare, demand[0] > 0 && !slices.ContainsFunc(demand, differs) && !slices.ContainsFunc(supply[spare+1:], differs)
}

// isIndifferent reports whether a row has one cost in all columns.
func (c *costs) isIndifferent(row int) bool {
	for j := range c.columns {
		if c.at(row, j) != c.at(row, 0) {
			return false
		}
	}
	return finite(c.at(row, 0))
}

// newPaths takes the rows' lists at prices of zero, and does not change them.
func newPaths(c *costs, spare int, lists []shortlist) *paths {
	p := &paths{
		scanner: newScanner(c), spare: spare,
		lists: slices.Clone(lists), room: newShortlists(c.rows, c.listSize()), assigned: slices.Repeat([]int32{none}, c.rows),
		price: make([]float64, c.columns), owner: slices.Repeat([]int32{none}, c.columns),
		distance: slices.Repeat([]float64{math.Inf(1)}, c.columns), from: slices.Repeat([]int32{none}, c.columns),
	}
	for j := range int32(c.columns) {
		p.free = append(p.free, j)
	}
	p.place = slices.Clone(p.free)
	return p
}

// run reports whether it has tried every row, within so many budgets and before proceed refused.
func (p *paths) run(patience float64, proceed func() bool) (ended bool) {
	askAt := int64(workBetweenWatches)
	for row := range int32(p.rows) {
		if int(row) != p.spare {
			p.assign(row)
		}
		if float64(p.work) > patience*p.budget(int(row)+1) {
			return false
		}
		if p.work < askAt {
			continue
		}
		askAt = p.work + workBetweenWatches
		if goOn := proceed(); !goOn {
			return false
		}
	}
	return true
}

// budget returns the work allowed for so many rows. Like the work itself, it rises steeply as the last rows come.
func (p *paths) budget(rows int) float64 {
	pass, done := float64(p.rows)*float64(p.columns+cellsPerRefill), float64(rows)/float64(p.rows)
	return pass * (firstPasses + lastPasses*done*steepShare/(1+steepShare-done))
}

// measure returns the cost of one unit for each assigned row, and the share of the rows that are not assigned.
func (p *paths) measure() (cost, unplaced float64) {
	for i, j := range p.assigned {
		if j != none {
			cost += p.at(i, int(j))
		} else if i != p.spare {
			unplaced += 1 / float64(p.rows)
		}
	}
	return cost, unplaced
}

// assign assigns a row, unless it can reach no free column.
func (p *paths) assign(source int32) {
	for tries := 1; source != none; tries++ {
		p.search(source)
		source = p.augment(tries < mostTries)
		p.raisePrices()
	}
}

// search finds the sink. The distance of a column starts from what it charges the source.
func (p *paths) search(source int32) {
	p.sink, p.limit, p.queue = none, math.Inf(1), p.queue[:0]
	p.readList(p.visit(source))
	for len(p.queue) > 0 && p.queue[0].distance < p.limit {
		var next step
		next, p.queue = p.queue.pop()
		p.work += cellsPerStep
		switch {
		case next.column == none:
			p.scanRow(p.visit(next.row))
		case next.distance == p.distance[next.column]:
			p.readList(p.visit(next.row))
		}
	}
}

// augment moves each row of the path on to its next column. If it may, it leaves out the last row where that one's choice
// was lost in the rounding of far larger distances, and returns it. A search of its own will tell its columns apart.
func (p *paths) augment(mayLeaveOut bool) (left int32) {
	left = none
	j := p.sink
	if j != none && mayLeaveOut && p.isBlurred(j) {
		left = p.from[j]
		j, p.assigned[left] = p.assigned[left], none
	} else if j != none {
		last := p.free[len(p.free)-1]
		p.free[p.place[j]], p.place[last] = last, p.place[j]
		p.free = p.free[:len(p.free)-1]
	}
	for j != none {
		row := p.from[j]
		p.owner[j] = row
		p.assigned[row], j = j, p.assigned[row]
	}
	return left
}

func (p *paths) isBlurred(column int32) bool {
	row := p.from[column]
	size := math.Abs(p.at(int(row), int(column))) + math.Abs(p.price[column])
	return size < leastDigits*math.Abs(p.visit(row).offset)
}

// raisePrices makes the path tight, and ends the search.
func (p *paths) raisePrices() {
	for _, j := range p.reached {
		if p.sink != none && p.distance[j] < p.limit {
			p.price[j] += p.limit - p.distance[j]
		}
		p.distance[j] = math.Inf(1)
	}
	p.reached = p.reached[:0]
}

// visit is a row in a search. A column lies at offset plus its charge, but for rounding, and never nearer than the row.
type visit struct {
	row              int32
	distance, offset float64
}

func (p *paths) visit(row int32) visit {
	j := p.assigned[row]
	if j == none {
		return visit{row, math.Inf(-1), 0}
	}
	return visit{row, p.distance[j], p.distance[j] - p.rowPrice(row)}
}

// rowPrice returns what a row's own column charges it.
func (p *paths) rowPrice(row int32) float64 {
	if j := p.assigned[row]; j != none {
		return p.at(int(row), int(j)) + p.price[j]
	}
	return p.lists[row].floor
}

// readList goes on from a row to its listed columns, and queues a scan for the others.
func (p *paths) readList(v visit) {
	l := &p.lists[v.row]
	for k, j := range l.column {
		if distance := l.cost[k] + p.price[j] + v.offset; distance < p.limit && distance < p.distance[j] {
			p.reach(j, v, distance)
		}
	}
	if rest := l.bound + v.offset; rest < p.limit {
		p.queue = p.queue.push(step{rest, v.row, none})
	}
	p.work += cellsPerListed * int64(len(l.column))
}

// scanRow goes on from a row to all columns, and renews its list.
func (p *paths) scanRow(v visit) {
	p.scan(int(v.row), p.price)
	// The free columns come first, since the nearest of them rules out most others.
	nearest := slices.Min(p.least[:]) + v.offset
	for _, j := range p.free {
		if distance := p.charge[j] + v.offset; distance < p.limit {
			p.reach(j, v, distance)
		}
		if p.limit <= nearest {
			break
		}
	}
	nearer := p.found[:kernel.Below(p.charge, p.limit-v.offset, p.found)]
	for _, j := range nearer {
		p.reach(j, v, p.charge[j]+v.offset)
	}
	p.work += int64(p.columns + cellsPerListed*(len(p.free)+len(nearer)))
	if len(nearer) > 0 { // Otherwise a free column is the row's cheapest, and ends the search.
		p.lists[v.row] = p.room[v.row]
		p.list(&p.lists[v.row], int(v.row), p.price, p.work)
		p.work += cellsPerRefill
	}
}

// reach offers a column a path by way of a row.
func (p *paths) reach(column int32, v visit, distance float64) {
	if distance < v.distance {
		distance = v.distance
	}
	if !(distance < p.distance[column] && distance < p.limit && finite(distance)) {
		return
	}
	if !finite(p.distance[column]) {
		p.reached = append(p.reached, column)
	}
	p.distance[column], p.from[column] = distance, v.row
	if p.owner[column] == none {
		p.sink, p.limit = column, distance
		return
	}
	p.queue = p.queue.push(step{distance, p.owner[column], column})
	p.work += cellsPerStep / 4
}

// guess returns the assignment. Unless the costs are whole, and so nothing
// has been rounded, it adds the cheapest few cells of each row and the last path to each column.
func (p *paths) guess() guess {
	g := guess{price: slices.Concat(make([]float64, p.rows), p.price)}
	offers := make([]offer, 0, cellsOffered)
	for i := range p.rows {
		g.price[i] = p.rowPrice(int32(i))
		if i != p.spare && !p.all.Whole {
			g.cells = appendOffers(g.cells, p.lists[i].cheapest(offers, i*p.columns, p.price))
		}
	}
	for j, row := range p.owner {
		if row == none {
			row = int32(p.spare)
		}
		if row != none {
			g.used = append(g.used, cellFlow{cell: int(row)*p.columns + j})
		}
		if p.from[j] != none && !p.all.Whole {
			g.cells = append(g.cells, int(p.from[j])*p.columns+j)
		}
	}
	return g
}

// step is a row that a search has yet to go on from: to its list if it was reached by way of its column, or else to all.
type step struct {
	distance    float64
	row, column int32
}

// steps is a heap, the nearest first.
type steps []step

func (h steps) push(s step) steps {
	h = append(h, s)
	k := len(h) - 1
	for ; k > 0 && s.distance < h[(k-1)/2].distance; k = (k - 1) / 2 {
		h[k] = h[(k-1)/2]
	}
	h[k] = s
	return h
}

func (h steps) pop() (step, steps) {
	first, last := h[0], h[len(h)-1]
	k, size := 0, len(h)-1
	for child := 1; child < size; child = 2*k + 1 {
		child += count(child+1 < size && h[child+1].distance < h[child].distance)
		if last.distance <= h[child].distance {
			break
		}
		h[k], k = h[child], child
	}
	h[k] = last
	return first, h[:size]
}

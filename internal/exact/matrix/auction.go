package matrix

// auction is Bertsekas and Castañon's auction for transportation ("The auction algorithm for the
// transportation problem", 1989). Rows bid for room in columns, and a full column turns out its lowest bids.
//
// Its invariant is that a row has flow only in columns that charge it at most about ε more than
// the cheapest one. A bid costs a look at a shortlist, and now and then a scan of the row.
//
// It departs from the paper in that a row bids for one column at a time, and in that a
// phase ends once nearly all is placed. The last few units take the longest, and the finish places them.
type auction struct {
	*scanner
	supply, demand []int64
	epsilon        float64
	easy           bool // whether the trial was the only phase

	// These have an entry for each row.
	lists    []shortlist
	surplus  []int64
	cheapest []float64 // the least cost
	// These have an entry for each column. A column with no demand has an infinite price.
	price []float64
	room  []int64
	lots  []lots

	total, empty int64 // the demand, and the room
	waiting      queue // the rows that have a surplus
	bids, scans  int64
	work         int64 // in cells scanned, or what takes as long
}

func newAuction(c *costs, supply, demand []int64) *auction {
	a := &auction{
		scanner: newScanner(c), supply: supply, demand: demand,
		lists: newShortlists(c.rows, c.listSize()), surplus: make([]int64, c.rows), waiting: queue{rows: make([]int32, c.rows)},
		price: make([]float64, c.columns), room: make([]int64, c.columns), lots: make([]lots, c.columns),
	}
	a.cheapest = make([]float64, c.rows)
	for _, amount := range demand {
		a.total += amount
	}
	each := 3 + c.rows/c.columns
	storage := make([]lot, each*c.columns)
	for j := range a.lots {
		a.lots[j] = storage[each*j : each*j : each*(j+1)]
	}
	a.reduceColumns()
	return a
}

// restart takes back all flow, and keeps the prices.
func (a *auction) restart() {
	copy(a.surplus, a.supply)
	copy(a.room, a.demand)
	a.empty = a.total
	for j := range a.lots {
		a.lots[j] = a.lots[j][:0]
	}
	a.waiting.length = 0
	for i, supply := range a.supply {
		if supply > 0 {
			a.waiting.push(int32(i))
		}
	}
}

// round lets each waiting row bid once.
func (a *auction) round() {
	for range a.waiting.length {
		a.bid(a.waiting.pop())
	}
}

// bid offers a row's surplus to its cheapest column, at the price that would make the next one as cheap, plus ε.
func (a *auction) bid(row int32) {
	a.bids++
	a.work += cellsPerBid
	l := &a.lists[row]
	at, best, second := l.bestTwo(a.price)
	if !(best < l.bound+staleness*a.epsilon) {
		a.scans++
		a.refill(l, int(row), a.price, a.scans)
		a.work += int64(len(a.charge)) + cellsPerRefill
		at, best, second = l.bestTwo(a.price)
	}
	if !finite(best) { // The row has no cell that it can see. The finish will find one if there is any.
		return
	}
	column := l.column[at]
	raise := a.epsilon
	if margin := second - best; margin > largestRaise*a.epsilon {
		raise += largestRaise * a.epsilon
	} else if margin > 0 {
		raise += margin
	}
	a.place(row, column, a.price[column]+raise)
	if a.surplus[row] > 0 {
		a.waiting.push(row)
	}
	a.evict(column)
}

// place moves as much of a row's surplus to a column as the column could hold.
func (a *auction) place(row, column int32, bid float64) {
	h, k := a.lots[column], -1
	if a.surplus[row] < a.supply[row] {
		k = h.find(row)
	}
	amount := min(a.surplus[row], a.demand[column])
	if k < 0 {
		a.lots[column] = h.push(lot{bid, amount, row})
	} else {
		amount = min(amount, a.demand[column]-h[k].amount)
		h[k].amount += amount
		h[k].bid = max(h[k].bid, bid)
		h.sink(k)
	}
	a.surplus[row] -= amount
	a.empty -= min(amount, a.room[column])
	a.room[column] -= amount
}

// evict returns the lowest bids until a column is no more than full. The price of a full one is its lowest bid.
func (a *auction) evict(column int32) {
	h := a.lots[column]
	for a.room[column] < 0 {
		lowest := &h[0]
		amount := min(lowest.amount, -a.room[column])
		if a.surplus[lowest.row] == 0 {
			a.waiting.push(lowest.row)
		}
		a.surplus[lowest.row] += amount
		a.room[column] += amount
		lowest.amount -= amount
		if lowest.amount == 0 {
			h = h.pop()
		}
	}
	a.lots[column] = h
	if a.room[column] == 0 {
		a.price[column] = h[0].bid
	}
}

// unplaced returns the share of the supply that is still to place.
func (a *auction) unplaced() float64 { return float64(a.empty) / float64(max(a.total, 1)) }

// cost returns the cost of the flow that is placed.
func (a *auction) cost() (sum float64) {
	for j, h := range a.lots {
		for _, l := range h {
			sum += a.at(int(l.row), j) * float64(l.amount)
		}
	}
	return sum
}

// scatter maps consecutive numbers to columns that are far apart.
func scatter(n int64, columns int) int {
	return int(uint64(uint32(n)*0x9e3779b9) * uint64(columns) >> 32)
}

// queue is a ring of rows, first in and first out. A row is in it at most once.
type queue struct {
	rows          []int32
	first, length int
}

func (q *queue) push(row int32) {
	last := q.first + q.length
	if last >= len(q.rows) {
		last -= len(q.rows)
	}
	q.rows[last] = row
	q.length++
}

func (q *queue) pop() int32 {
	row := q.rows[q.first]
	q.first++
	if q.first == len(q.rows) {
		q.first = 0
	}
	q.length--
	return row
}

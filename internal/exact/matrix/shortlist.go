package matrix

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/internal/memory"
)

// shortlist is the columns that charged a row least when the row was last scanned. A
// column's charge is its cost plus its price. Prices only rise, so no other column charges less than bound.
type shortlist struct {
	// floor was the least charge.
	floor, bound float64
	column       []int32
	cost         []float64
}

// newShortlists returns empty lists that lie side by side in memory.
func newShortlists(count, size int) []shortlist {
	lists := make([]shortlist, count)
	columns, costs := memory.Make[int32](count*size), memory.Make[float64](count*size)
	for i := range lists {
		lists[i].column, lists[i].cost = columns[i*size:][:0:size], costs[i*size:][:size]
	}
	return lists
}

// listSize returns the room in a shortlist.
func (c *costs) listSize() int {
	return min(max(c.columns/columnsPerListed, shortestList), longestList)
}

// bestTwo returns the place of the column that charges least, its charge, and a lower bound on every other's.
//
// Floats that are not negative sort as their bits do. With the place in the last bits, the loop needs no branch.
func (l *shortlist) bestTwo(price []float64) (at int, best, second float64) {
	const place = longestList - 1
	first, next := math.Float64bits(math.Inf(1)), math.Float64bits(math.Inf(1))
	for k, j := range l.column {
		key := math.Float64bits(l.cost[k]+price[j]-l.floor)&^place | uint64(k)
		first, next = min(first, key), min(next, max(first, key))
	}
	best, second = l.floor+math.Float64frombits(first&^place), l.floor+math.Float64frombits(next&^place)
	if l.bound < second {
		second = l.bound
	}
	return int(first & place), best, second
}

// cheapest fills some room with the listed cells that charge least, in order. first is the row's first cell.
func (l *shortlist) cheapest(room []offer, first int, price []float64) []offer {
	for k, j := range l.column {
		room = keepLeast(room, offer{first + int(j), l.cost[k] + price[j]})
	}
	return room
}

// scanner is the room that one core needs to scan rows.
type scanner struct {
	*costs
	charge []float64
	least  [kernel.Groups]float64
	found  []int32
	spare  []float64
}

func newScanner(c *costs) *scanner {
	return &scanner{costs: c, charge: make([]float64, c.columns), found: make([]int32, c.columns)}
}

// scan works out what each column charges a row.
func (s *scanner) scan(row int, price []float64) {
	kernel.Charges(s.row(row, s.charge), price, s.charge, &s.least)
}

// below returns the columns that charge a row less than a limit. They hold until the scanner's next use.
func (s *scanner) below(row int, price []float64, limit float64) []int32 {
	if s.columns > 2*kernel.Groups || s.all.Whole || s.all.Forbidden != nil {
		s.scan(row, price)
		return s.found[:kernel.Below(s.charge, limit, s.found)]
	}
	// A short row would leave most of the kernels' work to their plain loops.
	found := s.found[:0]
	for j, cost := range reinterpret[float64](s.all.Bits)[row*s.columns:][:len(price)] {
		if cost+price[j] < limit {
			found = append(found, int32(j))
		}
	}
	return found
}

// refill scans a row and renews its list.
func (s *scanner) refill(l *shortlist, row int, price []float64, seed int64) {
	s.scan(row, price)
	s.list(l, row, price, seed)
}

// list makes the list of the row just scanned, and uses up the scan. The seed decides which of the ties are listed.
func (s *scanner) list(l *shortlist, row int, price []float64, seed int64) {
	size := cap(l.column)
	// Some groups hold two charges below the bound, so this many groups about fill the list.
	groups := size * 3 / 5
	l.bound = nthLeast(s.least[:], groups)
	found := s.found[:kernel.Below(s.charge, l.bound, s.found)]
	if len(found) > size {
		found, l.bound = s.keepCheapest(found, size)
	}
	if len(found) < groups && finite(l.bound) {
		found = s.appendTies(found, size, l.bound, scatter(seed, s.columns))
	}
	l.column, l.floor = l.column[:len(found)], math.MaxFloat64
	for k, j := range found {
		l.column[k], l.cost[k] = j, s.at(row, int(j))
		if charge := l.cost[k] + price[j]; charge < l.floor {
			l.floor = charge
		}
	}
}

// keepCheapest cuts a list down to size, and returns the bound on the rest.
func (s *scanner) keepCheapest(found []int32, size int) (kept []int32, bound float64) {
	s.spare = s.spare[:0]
	for _, k := range found {
		s.spare = append(s.spare, s.charge[k])
	}
	bound = nthLeast(s.spare, size)
	return slices.DeleteFunc(found, func(k int32) bool { return s.charge[k] >= bound }), bound
}

// appendTies fills a list with columns that charge just the bound.
func (s *scanner) appendTies(found []int32, size int, bound float64, start int) []int32 {
	for _, j := range found {
		s.charge[j] = math.Inf(1)
	}
	above, room := math.Nextafter(bound, math.Inf(1)), s.found[:min(size, len(s.found))]
	count := len(found) + kernel.Below(s.charge[start:], above, room[len(found):])
	for k := len(found); k < count; k++ {
		room[k] += int32(start)
	}
	count += kernel.Below(s.charge[:start], above, room[count:])
	return room[:count]
}

// nthLeast returns the value that n others come before, by Hoare's selection. It reorders the values.
func nthLeast(values []float64, n int) float64 {
	for low, high := 0, len(values); ; {
		pivot := values[n]
		less := partition(values[low:high], pivot) + low
		if n < less {
			high = less
			continue
		}
		low = partition(values[less:high], math.Nextafter(pivot, math.Inf(1))) + less
		if n < low || low == less {
			return pivot
		}
	}
}

// partition moves the values below a pivot to the front, and counts them.
func partition(values []float64, pivot float64) (count int) {
	for i, value := range values {
		values[i], values[count] = values[count], value
		var one int // In this form the loop has no branch to mispredict.
		if value < pivot {
			one = 1
		}
		count += one
	}
	return count
}

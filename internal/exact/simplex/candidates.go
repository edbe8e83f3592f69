package simplex

import (
	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/internal/memory"
)

// candidates holds the arcs that are priced. An arc outside the tree points the way in
// which its flow can change, so that it is worth entering exactly when its
// reduced cost is negative. An arc that starts between its bounds and outside the
// tree is listed twice, once each way, and the two share its room.
type candidates struct {
	from, to   []int32 // positions in the tree
	cost, room []int64
	arc        []int32 // the instance's arc, or its complement where this runs against it

	cursor int // where pricing resumes
}

// reserve makes room for more arcs.
func (l *candidates) reserve(more int) {
	l.from, l.to, l.arc = memory.Grow(l.from, more), memory.Grow(l.to, more), memory.Grow(l.arc, more)
	l.cost, l.room = memory.Grow(l.cost, more), memory.Grow(l.room, more)
}

// add lists an arc and returns its slot.
func (l *candidates) add(arc, from, to int32, cost, room int64) int32 {
	l.arc, l.from, l.to = append(l.arc, arc), append(l.from, from), append(l.to, to)
	l.cost, l.room = append(l.cost, cost), append(l.room, room)
	return int32(len(l.arc) - 1)
}

// arcAt returns the instance's arc in a slot, whichever way the slot points.
func (l *candidates) arcAt(slot int32) int32 { return max(l.arc[slot], ^l.arc[slot]) }

func (l *candidates) reverse(slot int32) {
	l.from[slot], l.to[slot] = l.to[slot], l.from[slot]
	l.cost[slot], l.arc[slot] = -l.cost[slot], ^l.arc[slot]
}

// entering returns the best arc of the next block that has one worth entering, and
// its reduced cost, which is zero if there is none. It also says how many it priced.
func (l *candidates) entering(price []int64, block int) (slot int32, reduced int64, priced int) {
	for priced < len(l.arc) && reduced == 0 {
		first, end := l.cursor, min(l.cursor+block, len(l.arc))
		var i int
		i, reduced = kernel.Cheapest(l.from[first:end], l.to[first:], l.cost[first:], price)
		slot = int32(first + i)
		priced += end - first
		l.cursor = end
		if end == len(l.arc) {
			l.cursor = 0
		}
	}
	return slot, reduced, priced
}

// renumber follows a renumbering of the tree.
func (l *candidates) renumber(place []int32) {
	for _, ends := range [][]int32{l.from, l.to} {
		for i, v := range ends {
			ends[i] = place[v]
		}
	}
}

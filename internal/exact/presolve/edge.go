package presolve

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
)

// endless stands for a flow or a slope that has no limit. A sum of a few of them does not overflow.
const endless = math.MaxInt64 / 4

// edge is all the arcs between two nodes, either way, as one convex cost of the net flow from the first node.
type edge struct {
	// pieces are the arcs that have a capacity, in order of slope. As the flow grows from low to high, each in turn goes from
	// one of its bounds to the other. The first spent of them cost less than below does, and so are always at the second bound.
	pieces    []piece
	spent     int
	low, high int64
	// below and above are the cheapest unlimited arcs, against the edge and along it. They go on from low and from high.
	below, above piece
	// usable counts the pieces that cost less than above does.
	usable int
}

type piece struct {
	slope, length int64
	arc           int32
	against       bool
}

// gather makes the edge from one node to another, of which at least one has the arcs listed. It reuses its memory.
func (e *edge) gather(p *intflow.Instance, arcs []int32, from, to int32) {
	e.pieces, e.low = e.pieces[:0], 0
	e.below, e.above = piece{slope: -endless, arc: none}, piece{slope: endless, arc: none}
	for _, a := range arcs {
		if p.Tail[a]^p.Head[a] != from^to {
			continue
		}
		next := piece{slope: p.Cost[a], length: p.Capacity[a], arc: a, against: p.Tail[a] == to}
		if next.against {
			next.slope = -next.slope
		}
		switch {
		case next.length < intflow.Unlimited:
			e.add(next)
		case next.against && next.slope > e.below.slope:
			e.below = next
		case !next.against && next.slope < e.above.slope:
			e.above = next
		}
	}
	if len(e.pieces) > 1 {
		slices.SortFunc(e.pieces, func(a, b piece) int { return cmp.Compare(a.slope, b.slope) })
	}
	for e.spent = 0; e.spent < len(e.pieces) && e.pieces[e.spent].slope < e.below.slope; e.spent++ {
		e.low += e.pieces[e.spent].length
	}
	e.high = e.low
	for e.usable = e.spent; e.usable < len(e.pieces) && e.pieces[e.usable].slope < e.above.slope; e.usable++ {
		e.high += e.pieces[e.usable].length
	}
}

func (e *edge) add(next piece) {
	e.pieces = append(e.pieces, next)
	if next.against {
		e.low -= next.length
	}
}

// gainsWithoutLimit reports whether flow there and back would pay for ever.
func (e *edge) gainsWithoutLimit() bool { return e.below.slope > e.above.slope }

// bounds returns the least and the most net flow.
func (e *edge) bounds() (least, most int64) {
	least, most = e.low, e.high
	if e.below.arc != none {
		least = -endless
	}
	if e.above.arc != none {
		most = endless
	}
	return least, most
}

// carry sets the cheapest flows that make up a net flow, and returns the drops in price that prove them so.
func (e *edge) carry(net int64, flow []int64) (least, most int64) {
	least, most = e.below.slope, e.above.slope
	switch {
	case net < e.low:
		flow[e.below.arc], most = e.low-net, least
	case net > e.high:
		flow[e.above.arc], least = net-e.high, most
	}
	left := net - e.low
	for i, p := range e.pieces {
		var moved int64
		switch {
		case i < e.spent:
			moved = p.length
		case i < e.usable:
			moved = min(max(left, 0), p.length)
			left -= moved
		}
		if moved > 0 {
			least = max(least, p.slope)
		}
		if moved < p.length {
			most = min(most, p.slope)
		}
		flow[p.arc] = moved
		if p.against {
			flow[p.arc] = p.length - moved
		}
	}
	return least, most
}

package presolve

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
)

// forced is an instance without the nodes that have no choice. A node whose supply is all that its arcs can take away
// must fill them, and can take nothing in. So too a demand. A dead end is such a node, with no supply and no way out.
type forced struct {
	kept
	incidence
	order []int32 // the nodes, as they went
	// side is 1 for a node that fills its arcs out, −1 for one that fills those in, and 0 for one that stays.
	side []int8
}

// room is what a node's arcs could still carry one way. It counts the unlimited arcs apart, so that they can be taken off again.
type room struct{ finite, unlimited int64 }

func (r *room) add(capacity, sign int64) {
	if capacity == intflow.Unlimited {
		r.unlimited += sign
	} else {
		r.finite += sign * capacity
	}
}

func (r room) isFilledBy(amount int64) bool { return r == room{finite: amount} }

func fixForced(s *survey) step {
	var nodes, arcs int
	for v, supply := range s.Supply {
		if out, in := &s.out[v], &s.in[v]; supply == out.capacity || -supply == in.capacity {
			nodes, arcs = nodes+1, arcs+int(out.arcs+in.arcs)
		}
	}
	if nodes*leastForcedShare <= s.Nodes() && !s.worthRemoving(nodes+arcs) {
		return nil
	}
	f := &forced{incidence: s.incidenceOf(nil), side: make([]int8, s.Nodes())}
	supply, removed := f.search(s.Instance)
	if !s.worthRemoving(len(f.order) + removed) {
		return nil
	}
	gone := make([]bool, s.Nodes())
	for _, v := range f.order {
		gone[v] = true
	}
	full := f.full
	f.kept = keep(s.Instance, gone, supply, s.Arcs()-removed)
	f.full = full
	for a, tail := range s.Tail {
		if head := s.Head[a]; tail == head || !gone[tail] && !gone[head] {
			f.keepArc(a, tail, head, s.Cost[a])
		}
	}
	return f
}

// search removes forced nodes until there are none. It returns the supplies that are left, and how many arcs have gone.
func (f *forced) search(p *intflow.Instance) (supply []int64, arcs int) {
	supply = slices.Clone(p.Supply)
	out, in := make([]room, p.Nodes()), make([]room, p.Nodes())
	for a, tail := range p.Tail {
		if head := p.Head[a]; tail != head {
			out[tail].add(p.Capacity[a], 1)
			in[head].add(p.Capacity[a], 1)
		}
	}
	waiting := make([]int32, p.Nodes())
	for v := range waiting {
		waiting[v] = int32(v)
	}
	for len(waiting) > 0 {
		v := waiting[len(waiting)-1]
		waiting = waiting[:len(waiting)-1]
		switch {
		case f.side[v] != 0 || len(f.order) == p.Nodes()-1: // The last node stays, as a place for any loops.
			continue
		case out[v].isFilledBy(supply[v]):
			f.side[v] = 1
		case in[v].isFilledBy(-supply[v]):
			f.side[v] = -1
		default:
			continue
		}
		f.order = memory.Append(f.order, v)
		for _, a := range f.at(v) {
			tail, head, other := p.Tail[a], p.Head[a], p.OtherEnd(a, v)
			if f.side[other] != 0 {
				continue
			}
			if (tail == v) == (f.side[v] > 0) {
				f.full = memory.Append(f.full, a)
				supply[tail] -= p.Capacity[a]
				supply[head] += p.Capacity[a]
			}
			out[tail].add(p.Capacity[a], -1)
			in[head].add(p.Capacity[a], -1)
			waiting, arcs = memory.Append(waiting, other), arcs+1
		}
	}
	return supply, arcs
}

// back prices each node just high enough to fill its arcs out and to shut those in, or just low enough for the reverse.
func (f *forced) back(flow, price []int64) (_, _ []int64) {
	flow, price = f.kept.back(flow, price)
	p, priced := f.whole, make([]bool, len(f.side))
	for _, v := range slices.Backward(f.order) {
		sign, extreme := int64(f.side[v]), int64(math.MinInt64)
		for _, a := range f.at(v) {
			other := p.OtherEnd(a, v)
			if f.side[other] != 0 && !priced[other] {
				continue
			}
			even := price[other] + p.Cost[a]
			if p.Head[a] == v {
				even = price[other] - p.Cost[a]
			}
			extreme = max(extreme, sign*even)
		}
		priced[v] = true
		if extreme != math.MinInt64 {
			price[v] = sign * extreme
		}
	}
	return flow, price
}

func (f *forced) backCut(inside []bool) []bool {
	inside = f.kept.backCut(inside)
	for _, v := range f.order {
		inside[v] = f.side[v] > 0
	}
	return inside
}

package scaling

import "github.com/flowd-engine/flowd/internal/exact/intflow"

// result is how an attempt to route the surpluses ended.
type result int

const (
	routed  result = iota
	stuck          // a surplus has no way to a deficit on the listed arcs
	astray         // the prices have moved so far that an arc is missing from the list
	stopped        // by the meter, or because a price would overflow
)

// highestPrice leaves room to add a cost and a rise without overflow.
const highestPrice = 4 * intflow.PriceLimit

// closed stands for the price that a half with no room would need.
const closed = 1 << 62

// refine sweeps over the nodes with a surplus, first in and first out, until there are none.
func (s *solver) refine() result {
	s.relabels = 0
	for len(s.queue) > 0 {
		s.next = s.next[:0]
		for _, v := range s.queue {
			if r := s.discharge(v); r != routed {
				return r
			}
		}
		s.queue, s.next = s.next, s.queue
	}
	return routed
}

func (s *solver) discharge(v int32) result {
	for s.nodes[v].surplus > 0 {
		if s.relabels > s.relabelLimit {
			if r := s.updatePrices(); r != routed {
				return r
			}
		}
		if r := s.advance(v); r != routed {
			return r
		}
		if s.work < workPerReport {
			continue
		}
		if proceed := s.spend(); !proceed {
			return stopped
		}
	}
	return routed
}

// advance grows a short path of admissible halves from a node, and pushes its surplus along it.
// A half is admissible if it has room and a negative reduced cost. Where the path can go no further,
// its last node is relabelled and the path backs up. It also ends, with no push, when a global update is due.
func (s *solver) advance(start int32) result {
	var path [longestPath]int32
	tip, length := start, 0
	for length < len(path) && s.nodes[tip].surplus >= 0 {
		at, least := s.admissible(tip)
		if at >= 0 {
			path[length], tip = at, s.halves[at].to
			length++
			continue
		}
		dead := tip
		if length > 0 {
			// The half that leads back will have room once flow comes this way.
			length--
			in := &s.halves[path[length]]
			tip = s.halves[in.twin].to
			least = min(least, s.price[tip]-in.cost)
		}
		if least == closed {
			return stuck
		}
		if least > highestPrice {
			return stopped
		}
		s.price[dead], s.nodes[dead].current = least+s.epsilon(), s.first[dead]
		s.relabels++
		if s.relabels > 2*s.relabelLimit {
			return routed
		}
	}
	s.push(start, path[:length])
	return routed
}

// admissible returns a node's next admissible half. If there is none, it returns
// −1, and the highest price that the node could have without making one.
func (s *solver) admissible(v int32) (at int32, least int64) {
	n, price := &s.nodes[v], s.price
	own, least := price[v], int64(closed)
	ahead := s.halves[n.current:n.end]
	for i := range ahead {
		needed := ahead[i].neededPrice(price)
		if needed < own {
			n.current += int32(i)
			s.work += workPerVisit + workPerScan*i
			return n.current, 0
		}
		least = min(least, needed)
	}
	behind := s.halves[s.first[v]:n.current]
	for i := range behind {
		least = min(least, behind[i].neededPrice(price))
	}
	s.work += workPerVisit + workPerScan*(len(ahead)+len(behind))
	return -1, least
}

// neededPrice returns the price at which the half's reduced cost would be zero.
func (h *half) neededPrice(price []int64) int64 {
	needed := h.cost + price[h.to]
	if h.room == 0 {
		needed = closed
	}
	return needed
}

// push sends as much along each half of a path as its near end has, and it can take.
func (s *solver) push(v int32, path []int32) {
	for _, at := range path {
		h := &s.halves[at]
		amount := min(h.room, s.nodes[v].surplus)
		h.room -= amount
		s.halves[h.twin].room += amount
		s.nodes[v].surplus -= amount
		v = h.to
		before := s.nodes[v].surplus
		s.nodes[v].surplus += amount
		if before <= 0 && before+amount > 0 {
			s.next = append(s.next, v)
		}
	}
	s.work += workPerVisit * len(path)
}

package paths

import (
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/radix"
)

// label is a node's price, and what the last search to reach the node knows of it.
type label struct {
	price, distance int64
	search          int32 // the one that set distance and via
	via             int32 // the arc that reached the node, or its complement if against the search
}

func (l label) isPastLimit() bool { return max(l.price, -l.price) > intflow.PriceLimit }

// searchFrom is Dijkstra's method from a node with a surplus, or backwards from
// one with a deficit. It augments to each opposite node that it settles, until a
// path is full, and then moves the prices. It reports false if there is no way on.
func (s *Solver) searchFrom(start int32, limit int) (open bool) {
	direction, sign := forwards, int64(1)
	if s.surplus[start] < 0 {
		direction, sign = backwards, -1
	}
	s.beginSearch()
	s.reach(start, 0, 0)
	for {
		v, found := s.settleNext()
		if !found {
			return false
		}
		more := true
		if s.surplus[v]*sign < 0 {
			more = s.augment(start, v, sign)
		}
		if !more || len(s.settled) == limit {
			s.movePrices(sign)
			return true
		}
		s.scan(v, direction, sign)
	}
}

func (s *Solver) beginSearch() {
	s.search++
	s.settled = s.settled[:0]
	s.heap.Reset()
}

// settleNext returns the nearest node that the search has reached and not yet settled.
func (s *Solver) settleNext() (v int32, found bool) {
	for {
		next, found := s.heap.Pop()
		if !found {
			return 0, false
		}
		if next.Distance == s.labels[next.Node].distance {
			s.settled = append(s.settled, next.Node)
			return next.Node, true
		}
	}
}

// movePrices takes the reduced cost out of the shortest paths to the settled nodes.
func (s *Solver) movePrices(sign int64) {
	farthest := s.labels[s.settled[len(s.settled)-1]].distance
	for _, v := range s.settled {
		s.labels[v].price += sign * (farthest - s.labels[v].distance)
	}
}

func (s *Solver) scan(v int32, direction int, sign int64) {
	base := s.labels[v].distance - sign*s.labels[v].price
	carries := s.carries[v]
	s.scansLeft -= 1 + len(s.stars[direction].at(v))
	for _, l := range s.stars[direction].at(v) {
		if !carries || s.flow[l.arc] < s.Capacity[l.arc] {
			s.reach(l.other, base+s.Cost[l.arc]+sign*s.labels[l.other].price, l.arc)
		}
	}
	if !carries {
		return
	}
	s.scansLeft -= len(s.stars[1-direction].at(v))
	for _, l := range s.stars[1-direction].at(v) {
		if s.flow[l.arc] > 0 {
			s.reach(l.other, base-s.Cost[l.arc]+sign*s.labels[l.other].price, ^l.arc)
		}
	}
}

func (s *Solver) reach(v int32, distance int64, via int32) {
	if l := &s.labels[v]; l.search != s.search || distance < l.distance {
		l.search, l.distance, l.via = s.search, distance, via
		s.heap.Push(radix.Entry{Distance: distance, Node: v})
	}
}

// augment sends what it can between the start of the search and end. It reports
// whether the search can go on: the start has more, and the path has room.
func (s *Solver) augment(start, end int32, sign int64) bool {
	room := int64(intflow.Unlimited)
	for v := end; v != start; v = s.before(v) {
		if via := s.labels[v].via; via >= 0 {
			room = min(room, s.Capacity[via]-s.flow[via])
		} else {
			room = min(room, s.flow[^via])
		}
	}
	amount := min(room, sign*s.surplus[start], -sign*s.surplus[end])
	for v := end; v != start; v = s.before(v) {
		if via := s.labels[v].via; via >= 0 {
			s.flow[via] += amount
		} else {
			s.flow[^via] -= amount
		}
		s.carries[v] = true
	}
	s.carries[start] = true
	s.surplus[start] -= sign * amount
	s.surplus[end] += sign * amount
	s.unrouted -= amount
	s.meter.Augmentations++
	return amount < room && s.surplus[start] != 0
}

// before returns the node from which the search reached v.
func (s *Solver) before(v int32) int32 {
	via := s.labels[v].via
	return s.OtherEnd(max(via, ^via), v)
}

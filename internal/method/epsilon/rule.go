package epsilon

import "github.com/flowd-engine/flowd/internal/exact/intflow"

// highestPrice is beyond the prices of a feasible instance, and leaves room for a survey's rise.
const highestPrice = 4 * intflow.PriceLimit

// closed is the price that a half with no room would need, and the rank of a node that no survey has reached.
const closed = 1<<63 - 1

// discharge serves the nodes with a surplus, first in and first out, for one turn.
func (s *shard) discharge() {
	for s.work < workPerTurn && !s.active.empty() {
		v := s.active.front()
		if s.nodes[v].surplus <= 0 {
			s.active.pop()
			continue
		}
		if moved := s.advance(v); !moved {
			s.stuck = append(s.stuck, v)
			s.active.pop()
		}
	}
}

// advance grows a short path of admissible halves from a node, and pushes its surplus along it. A half is
// admissible if it has room and a negative reduced cost. A path ends at a deficit or a ghost. Where it can go no
// further, its last node is relabelled and the path backs up. advance reports false if the surplus has no way out.
func (s *shard) advance(start int32) bool {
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
		if least > highestPrice {
			return false
		}
		s.raise(dead, least+s.epsilon)
		s.effort++
		if s.work > 2*workPerTurn {
			return true
		}
	}
	for _, at := range path[:length] {
		h := &s.halves[at]
		s.push(start, h, min(h.room, s.nodes[start].surplus))
		start = h.to
	}
	return true
}

// admissible returns a node's next admissible half. If there is none, it returns
// −1, and the highest price that the node could have without making one.
func (s *shard) admissible(v int32) (at int32, least int64) {
	n, price := &s.nodes[v], s.price
	own, least := price[v], int64(closed)
	ahead := s.halves[n.current:n.end]
	for i := range ahead {
		needed := ahead[i].neededPrice(price)
		if needed < own {
			n.current += int32(i)
			s.work += workPerVisit + i
			return n.current, 0
		}
		least = min(least, needed)
	}
	behind := s.halves[s.first[v]:n.current]
	for i := range behind {
		least = min(least, behind[i].neededPrice(price))
	}
	s.work += workPerVisit + len(ahead) + len(behind)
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

// raise gives one of the shard's own nodes a higher price.
func (s *shard) raise(v int32, price int64) {
	s.price[v], s.nodes[v].current = price, s.first[v]
	if !s.isRaised[v] {
		s.raised, s.isRaised[v] = append(s.raised, v), true
	}
}

// push sends flow along a half of one of the shard's own nodes.
func (s *shard) push(from int32, h *half, amount int64) {
	s.move(h, amount)
	s.add(from, -amount)
	if h.to >= s.own {
		s.notePush(h, amount)
	}
}

// move changes the shard's view of an arc, and of the surplus where the flow arrives.
func (s *shard) move(h *half, amount int64) {
	twin := &s.halves[h.twin]
	if s.survey.open && twin.room == 0 && h.to < s.own {
		s.survey.opened = append(s.survey.opened, h.twin)
	}
	h.room -= amount
	twin.room += amount
	if activated := s.add(h.to, amount); activated {
		s.active.push(h.to)
	}
	s.work += workPerVisit
}

// accept takes in a neighbour's push along a ghost's half. If the push was made on a price that is out of
// date, it may open a half of negative reduced cost. It then goes straight back.
func (s *shard) accept(h *half, amount int64) {
	back := &s.halves[h.twin]
	wasClosed := back.room == 0
	s.move(h, amount)
	if wasClosed {
		s.saturateBelow(0, h.to, back)
	}
}

// saturateBelow fills a half of node v if its reduced cost is below a limit.
func (s *shard) saturateBelow(limit int64, v int32, h *half) {
	if h.neededPrice(s.price) < s.price[v]+limit {
		s.push(v, h, h.room)
	}
}

// queue is nodes, first in and first out.
type queue struct {
	nodes []int32
	taken int
}

func (q *queue) empty() bool  { return q.taken == len(q.nodes) }
func (q *queue) front() int32 { return q.nodes[q.taken] }
func (q *queue) push(v int32) { q.nodes = append(q.nodes, v) }

func (q *queue) pop() {
	q.taken++
	if 2*q.taken >= len(q.nodes) {
		q.nodes, q.taken = q.nodes[:copy(q.nodes, q.nodes[q.taken:])], 0
	}
}

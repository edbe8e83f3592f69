package epsilon

import (
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
)

// highestPrice is beyond the prices of a feasible instance, and leaves room for a survey's rise.
const highestPrice = 4 * intflow.PriceLimit

// closed is the price that a half with no room would need, and the rank of a node that no survey has reached.
const closed = 1<<63 - 1

// discharge serves the nodes with a surplus, first in and first out, for one turn.
func (s *shard) discharge() {
	for s.work < workPerTurn && !s.active.empty() {
		waiting := s.active.waiting()
		v := waiting[0]
		if s.nodes[v].surplus <= 0 {
			s.active.pop()
			continue
		}
		if len(waiting) > lookAhead {
			memory.Prefetch(s.nearHalves(waiting[lookAhead]))
			memory.Prefetch(s.copiesOf(waiting[lookAhead]))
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
	var path [longestPath]struct{ from, half int32 }
	tip, length := start, 0
	for length < len(path) && tip < s.own && s.nodes[tip].surplus >= 0 {
		at, least := s.admissible(tip)
		if at < 0 && s.nodes[tip].far < least {
			s.sortHalves(tip)
			at, least = s.admissible(tip)
			least = min(least, s.nodes[tip].far)
		}
		if at >= 0 {
			path[length].from, path[length].half = tip, at
			tip, length = s.halves[at].to, length+1
			continue
		}
		dead := tip
		if length > 0 {
			// The half that leads back will have room once flow comes this way.
			length--
			tip = path[length].from
			least = min(least, s.price[tip]-s.halves[path[length].half].cost)
		}
		if least > highestPrice {
			return false
		}
		s.relabel(dead, least)
		if s.work > 2*workPerTurn {
			return true
		}
	}
	for _, step := range path[:length] {
		h := &s.halves[step.half]
		s.push(step.from, h, min(h.room, s.nodes[step.from].surplus))
	}
	return true
}

// admissible returns the next admissible one of a node's near halves. If there is none, it
// returns −1, and the highest price that the node could have without making one.
func (s *shard) admissible(v int32) (at int32, least int64) {
	n, price := &s.nodes[v], s.price
	own, least := price[v], int64(closed)
	ahead := s.halves[n.current:n.near]
	for i := range ahead {
		needed := ahead[i].neededPrice(price)
		if needed < own {
			n.current += int32(i)
			s.work += workPerVisit + i
			return n.current, 0
		}
		least = min(least, needed)
	}
	behind := s.halves[n.first:n.current]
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

// relabel raises a node's price past the least that its halves need, by at most ε. Its ghosts will hear of it.
func (s *shard) relabel(v int32, least int64) {
	price := least + s.epsilon
	if s.survey.open {
		// The lift must raise every price by a multiple of ε, or it could close a cycle of admissible halves.
		price -= (price - s.price[v]) & (s.epsilon - 1)
	}
	s.price[v], s.nodes[v].current = price, s.nodes[v].first
	s.effort++
	if !s.isRaised[v] {
		s.raised, s.isRaised[v] = append(s.raised, v), true
	}
}

// push sends flow along a half of one of the shard's own nodes.
func (s *shard) push(from int32, h *half, amount int64) {
	h.room -= amount
	s.add(from, -amount)
	if h.to < s.own {
		s.arrive(h.to, h.twin, amount)
	} else {
		s.notePush(h, amount)
	}
	s.work += workPerVisit
}

// arrive takes in flow at a node. The half that leads back gets as much more room.
func (s *shard) arrive(v, at int32, amount int64) {
	back := &s.halves[at]
	if s.survey.open && back.room == 0 {
		s.survey.opened = append(s.survey.opened, v)
	}
	back.room += amount
	if n := &s.nodes[v]; at >= n.near {
		n.far = min(n.far, back.neededPrice(s.price))
	}
	if activated := s.add(v, amount); activated {
		s.active.push(v)
	}
}

// accept takes in a neighbour's push. If that was made on a price that is out of date, the neighbour is told
// the true one. Such a push may also have opened a half of negative reduced cost. It then goes straight back.
func (s *shard) accept(arc cutArc, amount int64) {
	back := &s.halves[arc.half]
	wasClosed := back.room == 0
	s.arrive(arc.node, arc.half, amount)
	if back.neededPrice(s.price) >= s.price[arc.node] {
		return
	}
	s.notePrice(arc.node, s.linkOf(back.to))
	if wasClosed {
		s.push(arc.node, back, back.room)
	}
}

package scaling

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/radix"
)

// updatePrices is the global update. It raises each price by the least multiple of ε that
// gives the node an admissible path to a deficit, as far as the last node with a surplus.
func (s *solver) updatePrices() result {
	s.relabels = 0
	level, r := s.rankNodes()
	if r != routed {
		return r
	}
	var highest int64
	for v := range s.nodes {
		s.price[v] += min(s.rank[v], level) << s.logEpsilon
		s.nodes[v].current = s.first[v]
		highest = max(highest, s.price[v])
	}
	if highest > highestPrice {
		return stopped
	}
	if !s.listSuffices() {
		return astray
	}
	return routed
}

// rankNodes is Dijkstra's method, backwards from all the deficits, on lengths in
// whole ε. It returns the last rank that it settled.
func (s *solver) rankNodes() (level int64, _ result) {
	s.heap.Reset()
	waiting := 0
	for v, n := range s.nodes {
		s.rank[v] = closed
		if n.surplus < 0 {
			s.rank[v] = 0
			s.heap.Push(radix.Entry{Node: int32(v)})
		} else if n.surplus > 0 {
			waiting++
		}
	}
	for waiting > 0 {
		next, found := s.heap.Pop()
		switch {
		case !found:
			return 0, stuck
		case next.Distance > highestPrice>>s.logEpsilon:
			return 0, stopped
		case next.Distance > s.rank[next.Node]:
			continue
		}
		level = next.Distance
		if s.nodes[next.Node].surplus > 0 {
			waiting--
		}
		s.rankNeighbours(next.Node, level)
	}
	return level, routed
}

func (s *solver) rankNeighbours(v int32, level int64) {
	rank, price, halves := s.rank, s.price, s.halves
	own, shift := price[v]+s.epsilon(), uint(s.logEpsilon)&63
	at := halves[s.first[v]:s.first[v+1]]
	for i := range at {
		h := &at[i]
		// This is the twin's reduced cost plus ε. The twin itself is read last, since it is seldom in the cache.
		length := own - h.cost - price[h.to]
		reached := level + length>>shift
		if length >= 0 && reached < rank[h.to] && (h.room == 0 || halves[h.twin].room > 0) {
			rank[h.to] = reached
			s.heap.Push(radix.Entry{Distance: reached, Node: h.to})
		}
	}
	s.work += workPerRank + workPerPriceScan*len(at)
}

// optimalPrices returns prices of the instance that prove the flow optimal, or nil if it finds none soon.
// It rounds the prices down to whole units of cost, and mends them by Bellman and Ford's method.
func (s *solver) optimalPrices() []int64 {
	price, offset := s.rank, s.roundingOffset()
	s.queue = s.queue[:0]
	queued := make([]bool, len(price))
	for v, p := range s.price {
		price[v] = (p - offset) >> s.scale
		s.queue, queued[v] = append(s.queue, int32(v)), true
	}
	for scans := 0; len(s.queue) > 0; s.queue, s.next = s.next, s.queue {
		if scans > mostRefiningScans*len(s.halves) {
			return nil
		}
		s.next = s.next[:0]
		for _, v := range s.queue {
			queued[v] = false
			at := s.halves[s.first[v]:s.first[v+1]]
			for _, h := range at {
				if needed := price[v] - h.cost>>s.scale; h.room > 0 && needed > price[h.to] {
					price[h.to] = min(needed, highestPrice)
					if !queued[h.to] {
						s.next, queued[h.to] = append(s.next, h.to), true
					}
				}
			}
			scans += len(at)
			s.work += workPerPriceScan * len(at)
		}
	}
	if !s.Proves(s.flow, price) || len(price) > 0 && slices.Max(price)-slices.Min(price) > 4*intflow.PriceLimit {
		return nil
	}
	return price
}

// roundingOffset returns a fraction of a unit of cost that no price has. At ε = 1 only an
// arc with an end at that fraction could break slackness when the prices are rounded down to it.
func (s *solver) roundingOffset() int64 {
	taken := make([]bool, 1<<s.scale)
	for _, p := range s.price {
		taken[p&(1<<s.scale-1)] = true
	}
	return int64(max(slices.Index(taken, false), 0))
}

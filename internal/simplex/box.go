package simplex

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/parallel"
)

// Each node has two artificial arcs, to the root and from it, with unlimited
// room. They come first in the list.
func toRoot(node int32) (slot int32)   { return 2 * node }
func fromRoot(node int32) (slot int32) { return 2*node + 1 }

// box sets the artificial arcs' costs so that they hold each node's price within
// width of its centre, and recomputes the prices. While the box holds no optimal
// prices, some artificial arc keeps its flow.
func (s *solver) box(centre []int64, width int64) {
	for node, c := range centre {
		s.list.cost[toRoot(int32(node))], s.list.cost[fromRoot(int32(node))] = width+c, width-c
	}
	s.price[root] = 0
	for v := s.next[root]; v != root; v = s.next[v] {
		cost := s.list.cost[s.slot[v]]
		if s.list.from[s.slot[v]] != v {
			cost = -cost
		}
		s.price[v] = s.price[s.nodes[v].parent] + cost
	}
}

// widen returns the next box. The last is so wide that flow takes any path
// before an artificial arc.
func (s *solver) widen(width int64) (centre []int64, _ int64) {
	longest := s.longestPath()
	if float64(width) >= float64(longest)/Grow {
		return make([]int64, len(s.supply)), longest
	}
	centre = s.prices()
	for v, c := range centre {
		centre[v] = min(max(c, -longest), longest)
	}
	return centre, width * int64(Grow)
}

// artificialFlow returns the flow on the arc that joins v to its parent, the root.
func (s *solver) artificialFlow(v int32) int64 { return min(s.edges[v].up, s.edges[v].down) }

// feasible reports whether the artificial arcs carry nothing.
func (s *solver) feasible() bool {
	for v := s.next[root]; v != root; v = s.next[s.last[v]] {
		if s.artificialFlow(v) != 0 {
			return false
		}
	}
	return true
}

// enlist prices the arcs outside the list, and adds those whose reduced cost is
// below reach. It reports whether any is worth entering.
func (s *solver) enlist(reach int64) (violated bool) {
	price, place := s.prices(), memory.Make[int32](len(s.supply))
	for v := root + 1; v < len(s.nodes); v++ {
		place[s.node[v]] = int32(v)
	}
	near := make([][]int32, parallel.Chunks(len(s.tail)))
	parallel.Ranges(len(s.tail), len(near), func(chunk, from, to int) {
		var found []int32
		head, cost, listed := s.head[from:to], s.cost[from:to], s.listed[from:to]
		for i, tail := range s.tail[from:to] {
			if cost[i]-price[tail]+price[head[i]] < reach && !listed[i] && s.room[from+i] > 0 {
				found = append(found, int32(from+i))
			}
		}
		near[chunk] = found
	})
	all := slices.Concat(near...)
	stride := 1
	if Mix > 0 {
		stride = max(len(all)/len(s.nodes), 3) * int(Mix)
	}
	for first := range stride {
		for i := first; i < len(all); i += stride {
			a := all[i]
			tail, head := s.tail[a], s.head[a]
			s.list.add(a, place[tail], place[head], s.cost[a], s.room[a])
			s.listed[a], violated = true, violated || s.cost[a]-price[tail]+price[head] < 0
		}
	}
	return violated
}

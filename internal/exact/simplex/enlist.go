package simplex

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/method/shortlist"
	"github.com/flowd-engine/flowd/internal/parallel"
)

// enlist prices the arcs outside the list, and adds those whose reduced cost is
// below reach. It reports whether any is worth entering.
func (s *solver) enlist(reach int64) (violated bool) {
	price, place := s.prices(), memory.Make[int32](len(s.supply))
	for v := root + 1; v < len(s.nodes); v++ {
		place[s.node[v]] = int32(v)
	}
	found := make([][]int32, parallel.Chunks(len(s.tail)))
	parallel.Ranges(len(s.tail), len(found), func(chunk, from, to int) {
		var arcs []int32
		head, cost, listed := s.head[from:to], s.cost[from:to], s.listed[from:to]
		for i, tail := range s.tail[from:to] {
			if cost[i]-price[tail]+price[head[i]] < reach && !listed[i] && s.room[from+i] > 0 {
				arcs = append(arcs, int32(from+i))
			}
		}
		found[chunk] = arcs
	})
	near := slices.Concat(found...)
	// A poor start on a dense network finds most arcs near, and pricing them all would slow every pivot.
	const perNode = 8
	if s.thinned = reach != unlimited && len(near) > 2*perNode*len(price); s.thinned {
		near = shortlist.Thin(near, s.tail, s.head, len(price), perNode, func(a int32) float64 {
			return float64(s.cost[a] - price[s.tail[a]] + price[s.head[a]])
		})
	}
	s.list.reserve(len(near))
	// Files list arcs node by node. Striding lets one block see many nodes.
	stride := max(len(near)/len(s.nodes), 3)
	for first := range stride {
		for i := first; i < len(near); i += stride {
			a := near[i]
			tail, head := s.tail[a], s.head[a]
			s.list.add(a, place[tail], place[head], s.cost[a], s.room[a])
			s.listed[a], violated = true, violated || s.cost[a]-price[tail]+price[head] < 0
		}
	}
	return violated
}

// sampled calls visit on a few thousand arcs, spread over the instance.
func (p *instance) sampled(visit func(a int)) {
	const samples, prime = 2048, 2654435761
	for i := range uint64(min(samples, len(p.tail))) {
		visit(int(i * prime % uint64(len(p.tail))))
	}
}

// nearReach estimates the reduced cost below which lie two arcs a node.
func (p *instance) nearReach(price []int64) int64 {
	var reduced []int64
	p.sampled(func(a int) {
		if r := p.cost[a] - price[p.tail[a]] + price[p.head[a]]; r > 0 {
			reduced = append(reduced, r)
		}
	})
	if len(reduced) == 0 {
		return max(p.maxCost, 1)
	}
	slices.Sort(reduced)
	share := min(2*float64(len(p.supply))/float64(len(p.tail)), 0.5)
	return reduced[int(share*float64(len(reduced)))] + 1
}

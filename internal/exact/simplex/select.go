package simplex

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/parallel"
)

// selection says what a pass over all arcs found.
type selection struct {
	worthEntering bool // a new candidate has a negative reduced cost
	thinned       bool // only each node's best arcs were taken
}

// selectCandidates adds the arcs whose reduced cost is below near to the candidates.
func (s *solver) selectCandidates(near int64) (selected selection) {
	price := s.Prices()
	// A poor start on a dense network finds most arcs near, and pricing them all would slow every pivot.
	most := 2 * candidatesPerNode * s.Nodes()
	if near == intflow.Unlimited {
		most = s.Arcs()
	}
	arcs := s.unlistedBelow(near, price, most)
	selected.thinned = len(arcs) > most
	if selected.thinned {
		arcs = s.thin(near, price)
	}
	place := memory.Make[int32](s.Nodes())
	for v := root + 1; v < len(s.nodes); v++ {
		place[s.node[v]] = int32(v)
	}
	s.list.reserve(len(arcs))
	// Files list arcs node by node. Striding lets one block see many nodes.
	stride := max(len(arcs)/len(s.nodes), 3)
	for first := range stride {
		for i := first; i < len(arcs); i += stride {
			a := arcs[i]
			s.list.add(a, place[s.Tail[a]], place[s.Head[a]], s.Cost[a], s.Capacity[a])
			s.listed[a] = true
			selected.worthEntering = selected.worthEntering || s.ReducedCost(int(a), price) < 0
		}
	}
	s.meter.Work += int64(s.Arcs() + workToList*len(arcs) + workToPlace*s.Nodes())
	return selected
}

// eachUnlistedBelow calls take with the open arcs of a range that are not candidates, and whose reduced cost is below near.
func (s *solver) eachUnlistedBelow(near int64, price []int64, from, to int, take func(a int32, reduced int64) (more bool)) {
	head, cost, listed := s.Head[from:to], s.Cost[from:to], s.listed[from:to]
	for i, tail := range s.Tail[from:to] {
		reduced := cost[i] - price[tail] + price[head[i]]
		if reduced >= near || listed[i] || s.Capacity[from+i] == 0 {
			continue
		}
		if more := take(int32(from+i), reduced); !more {
			return
		}
	}
}

// unlistedBelow returns those arcs of the whole network. Once it has found over most, it may leave the rest out.
func (s *solver) unlistedBelow(near int64, price []int64, most int) []int32 {
	return slices.Concat(parallel.Map(s.Arcs(), func(from, to int) (arcs []int32) {
		s.eachUnlistedBelow(near, price, from, to, func(a int32, _ int64) bool {
			arcs = memory.Append(arcs, a)
			return len(arcs) <= most
		})
		return arcs
	})...)
}

// nearCost estimates the reduced cost below which lie two arcs a node.
func nearCost(p *intflow.Instance, price []int64) int64 {
	var reduced []int64
	for a := range p.SampleArcs {
		if r := p.ReducedCost(a, price); r > 0 {
			reduced = append(reduced, r)
		}
	}
	if len(reduced) == 0 {
		return max(p.MaxCost, 1)
	}
	slices.Sort(reduced)
	share := min(2*float64(p.Nodes())/float64(p.Arcs()), 0.5)
	return reduced[int(share*float64(len(reduced)))] + 1
}

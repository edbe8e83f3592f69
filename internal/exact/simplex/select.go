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
	arcs := s.unlistedBelow(near, price)
	// A poor start on a dense network finds most arcs near, and pricing them all would slow every pivot.
	selected.thinned = near != intflow.Unlimited && len(arcs) > 2*candidatesPerNode*s.Nodes()
	if selected.thinned {
		s.meter.Work += int64(workToThin * len(arcs))
		reducedCost := func(a int32) float64 { return float64(s.ReducedCost(int(a), price)) }
		arcs = thin(arcs, s.Tail, s.Head, s.Nodes(), candidatesPerNode, reducedCost)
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

// unlistedBelow returns the open arcs that are not candidates, and whose reduced cost is below near.
func (s *solver) unlistedBelow(near int64, price []int64) []int32 {
	found := make([][]int32, parallel.Chunks(s.Arcs()))
	parallel.Ranges(s.Arcs(), len(found), func(chunk, from, to int) {
		var arcs []int32
		head, cost, listed := s.Head[from:to], s.Cost[from:to], s.listed[from:to]
		for i, tail := range s.Tail[from:to] {
			if cost[i]-price[tail]+price[head[i]] < near && !listed[i] && s.Capacity[from+i] > 0 {
				arcs = append(arcs, int32(from+i))
			}
		}
		found[chunk] = arcs
	})
	return slices.Concat(found...)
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

package epsilon

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
)

// Carrier is an arc that has no upper bound, and that has flow at an optimum under the flow bound.
type Carrier struct {
	Arc, Tail, Head int32
	// Gainful says that its reduced cost is negative, so that it would take more than the bound.
	Gainful bool
}

// NegativeCycle returns the arcs of a cycle that makes the network unbounded, or nil if the optimum holds without the flow bound.
//
// A gainful arc carries more than all the supplies and finite capacities together. So some of its
// flow goes round a cycle of carriers, none of which has a positive reduced cost.
func NegativeCycle(carriers []Carrier) (cycle []int32) {
	first := slices.IndexFunc(carriers, func(c Carrier) bool { return c.Gainful })
	if first < 0 {
		return nil
	}
	leaving := map[int32][]Carrier{}
	for _, c := range carriers {
		leaving[c.Tail] = append(leaving[c.Tail], c)
	}
	gainful := carriers[first]
	reachedBy := map[int32]Carrier{gainful.Head: gainful}
	for queue := []int32{gainful.Head}; len(queue) > 0; queue = queue[1:] {
		for _, c := range leaving[queue[0]] {
			if _, seen := reachedBy[c.Head]; !seen {
				reachedBy[c.Head], queue = c, append(queue, c.Head)
			}
		}
	}
	for c, found := reachedBy[gainful.Tail]; found && c != gainful; c = reachedBy[c.Tail] {
		cycle = append(cycle, c.Arc)
	}
	cycle = append(cycle, gainful.Arc)
	slices.Reverse(cycle)
	return cycle
}

// carriers lists those of an instance.
func carriers(p *intflow.Instance, flow, price []int64) (list []Carrier) {
	for a, x := range flow {
		if x > 0 && p.Capacity[a] == intflow.Unlimited {
			list = append(list, Carrier{int32(a), p.Tail[a], p.Head[a], p.ReducedCost(a, price) < 0})
		}
	}
	return list
}

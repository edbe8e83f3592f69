package mincost

import (
	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/network"
)

// CarryOver returns an earlier result as a point of n, which is the problem itself or its minimum-cost form.
func CarryOver(problem, n *network.Network, earlier *network.Result) *exact.Start {
	oldNodes := matchByPosition(problem.Nodes(), earlier.Prices.Len())
	oldArcs := matchByPosition(problem.Arcs(), earlier.Flows.Len())
	if problem.Names != nil && earlier.Names != nil {
		oldNodes, oldArcs = matchByName(problem, earlier.Names)
	}
	point := &exact.Start{Prices: make([]float64, n.Nodes())}
	for v, old := range oldNodes {
		if old != unmatched && old < earlier.Prices.Len() {
			point.Prices[v] = earlier.Prices.Float(old)
		}
	}
	for a, old := range oldArcs {
		if old == unmatched || old >= earlier.Flows.Len() {
			continue
		}
		if flow := earlier.Flows.Float(old) - n.Lower.Float(a); flow > 0 {
			point.Arcs = append(point.Arcs, int32(a))
			point.Flows = append(point.Flows, flow)
		}
	}
	return point
}

// unmatched stands for a node or an arc that the earlier result lacks.
const unmatched = -1

func matchByPosition(count, earlier int) []int {
	old := make([]int, min(count, earlier))
	for i := range old {
		old[i] = i
	}
	return old
}

// matchByName returns where each node and arc was. Parallel arcs match in order.
func matchByName(n *network.Network, earlier *network.Names) (oldNodes, oldArcs []int) {
	nodes := map[string]int{}
	for v, name := range earlier.Nodes {
		nodes[name] = v
	}
	for _, name := range n.Names {
		old, known := nodes[name]
		if !known {
			old = unmatched
		}
		oldNodes = append(oldNodes, old)
	}
	arcs := map[[2]string][]int{}
	for a, ends := range earlier.Arcs {
		arcs[ends] = append(arcs[ends], a)
	}
	for a, tail := range n.Tail {
		ends, old := [2]string{n.Names[tail], n.Names[n.Head[a]]}, unmatched
		if waiting := arcs[ends]; len(waiting) > 0 {
			old = waiting[0]
			arcs[ends] = waiting[1:]
		}
		oldArcs = append(oldArcs, old)
	}
	return oldNodes, oldArcs
}

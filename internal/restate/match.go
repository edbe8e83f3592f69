package restate

import "github.com/flowd-engine/flowd/network"

// match returns an earlier optimum with an entry for each node and arc of a network. They are matched by name
// if both have names, and otherwise by position.
func match(n *network.Network, earlier *network.Result) *network.Result {
	oldNodes, oldArcs := matchByPosition(n.Nodes()), matchByPosition(n.Arcs())
	if n.Names != nil && earlier.Names != nil {
		oldNodes, oldArcs = matchByName(n, earlier.Names)
	}
	start := &network.Result{Status: network.StatusOptimal, Objective: new(network.Decimal), Added: earlier.Added}
	start.Flows, start.Prices = pick(&earlier.Flows, oldArcs), pick(&earlier.Prices, oldNodes)
	start.Unrouted = pick(&earlier.Unrouted, oldNodes)
	return start
}

// pick returns some entries, with zeros for those that the vector lacks.
func pick(v *network.Vector, indices []int) network.Vector {
	picked := network.Zeros(len(indices))
	for i, index := range indices {
		if index != unmatched && index < v.Len() {
			picked.Set(i, v.At(index))
		}
	}
	return picked
}

// unmatched stands for a node or an arc that the earlier result lacks.
const unmatched = -1

func matchByPosition(count int) []int {
	old := make([]int, count)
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

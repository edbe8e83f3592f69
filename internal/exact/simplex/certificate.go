package simplex

import (
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// cycleIsArtificial reports whether the last pivot's cycle passes the root.
func (s *solver) cycleIsArtificial() bool {
	return slices.ContainsFunc(slices.Concat(s.cycle.tail, s.cycle.head), func(v int32) bool { return s.slot[v] == artificial })
}

// cycleArcs returns the arcs of the last pivot's cycle, in the direction of flow.
func (s *solver) cycleArcs() (arcs []int32) {
	add := func(slot int32) { arcs = append(arcs, max(s.list.arc[slot], ^s.list.arc[slot])) }
	for _, v := range slices.Backward(s.cycle.tail) {
		add(s.slot[v])
	}
	add(s.cycle.slot)
	for _, v := range s.cycle.head {
		add(s.slot[v])
	}
	return arcs
}

// unboundedIfFeasible settles an instance that has a negative cycle with
// unlimited room, which proves nothing unless there is a flow to add it to.
func unboundedIfFeasible(p *instance, cycle []int32, m *meter) answer {
	free := *p
	free.cost, free.maxCost = make([]int64, len(p.cost)), 0
	if a := solve(&free, nil, m); a.status != network.StatusOptimal {
		return a
	}
	return answer{status: network.StatusUnbounded, cycle: cycle}
}

// cut returns the nodes that the stranded supply can reach, or those that can
// reach the unmet demand if they are fewer. The flow must route all that can be.
func (p *instance) cut(flow []int64) []int32 {
	surplus := slices.Clone(p.supply)
	// Each node's arcs form a linked list of halves: 2a at a's tail, 2a+1 at its head.
	first, next := slices.Repeat([]int32{none}, len(surplus)), make([]int32, 2*len(flow))
	for a, x := range flow {
		for end, v := range [2]int32{p.tail[a], p.head[a]} {
			next[2*a+end], first[v] = first[v], int32(2*a+end)
		}
		surplus[p.tail[a]] -= x
		surplus[p.head[a]] += x
	}
	reach := func(outwards bool) (nodes []int32) {
		seen := make([]bool, len(surplus))
		for v, left := range surplus {
			if left != 0 && left > 0 == outwards {
				nodes, seen[v] = append(nodes, int32(v)), true
			}
		}
		for i := 0; i < len(nodes); i++ {
			for half := first[nodes[i]]; half != none; half = next[half] {
				a, room := half/2, flow[half/2]
				if half%2 == 0 == outwards {
					room = p.room[a] - room
				}
				if other := p.tail[a] ^ p.head[a] ^ nodes[i]; room > 0 && !seen[other] {
					nodes, seen[other] = append(nodes, other), true
				}
			}
		}
		slices.Sort(nodes)
		return nodes
	}
	supplying, demanding := reach(true), reach(false)
	if len(demanding) < len(supplying) {
		return demanding
	}
	return supplying
}

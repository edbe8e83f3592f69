package intflow

import "slices"

// Cut proves an instance infeasible, given a flow that routes all that can be routed.
// It returns the nodes that the unrouted supply can reach, or those that can reach
// the unmet demand if they are fewer.
func (p *Instance) Cut(flow []int64) []int32 {
	const none = -1
	// Each node's arcs form a linked list of halves: 2a at the tail of arc a, and 2a+1 at its head.
	first := slices.Repeat([]int32{none}, p.Nodes())
	next := make([]int32, 2*p.Arcs())
	for a := range flow {
		for end, v := range [2]int32{p.Tail[a], p.Head[a]} {
			half := int32(2*a + end)
			next[half] = first[v]
			first[v] = half
		}
	}
	surplus := p.Surpluses(flow)
	reach := func(outwards bool) (nodes []int32) {
		seen := make([]bool, p.Nodes())
		for v, left := range surplus {
			if left != 0 && (left > 0) == outwards {
				nodes = append(nodes, int32(v))
				seen[v] = true
			}
		}
		for i := 0; i < len(nodes); i++ {
			for half := first[nodes[i]]; half != none; half = next[half] {
				a, atTail := half/2, half%2 == 0
				room := flow[a]
				if atTail == outwards {
					room = p.Capacity[a] - flow[a]
				}
				if other := p.OtherEnd(a, nodes[i]); room > 0 && !seen[other] {
					nodes = append(nodes, other)
					seen[other] = true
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

// OtherEnd returns the end of arc a that is not v.
func (p *Instance) OtherEnd(a, v int32) int32 { return p.Tail[a] ^ p.Head[a] ^ v }

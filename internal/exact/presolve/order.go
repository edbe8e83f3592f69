package presolve

import (
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/parallel"
)

// isInDisorder reports whether the solvers would lose time to the order of an instance. With
// few nodes their numbers hardly matter, so it is enough that the arcs are listed node by node.
func isInDisorder(p *intflow.Instance) bool {
	if p.Arcs() < leastArcsToOrder {
		return false
	}
	either, both := p.Scatter()
	return either >= leastScatter && (p.Nodes() > nodesInCache || both >= leastScatter/2)
}

// putInOrder numbers the nodes breadth first, as Cuthill and McKee (1969) do, so that neighbours have near
// numbers. It lists the arcs by tail and then by head. It returns nil for a random network, which no order helps.
func putInOrder(p *intflow.Instance) step {
	var out, in star
	parallel.Both(p.Arcs(),
		func() { out = newStar(p.Nodes(), p.Tail, p.Head) },
		func() { in = newStar(p.Nodes(), p.Head, p.Tail) })
	nodes := breadthFirst(p, &out, &in)
	if nodes == nil {
		return nil
	}
	left := &intflow.Instance{Supply: memory.Pick(p.Supply, nodes), MaxCost: p.MaxCost}
	arcs := joinInOrder(left, nodes, &out, &in)
	parallel.Both(p.Arcs(),
		func() { left.Cost = memory.Pick(p.Cost, arcs) },
		func() { left.Capacity = memory.Pick(p.Capacity, arcs) })
	return &kept{whole: p, instance: left, nodes: nodes, arcs: arcs}
}

// joinInOrder sets the new instance's tails and heads, and returns the old number of each arc.
func joinInOrder(left *intflow.Instance, nodes []int32, out, in *star) (arcs []int32) {
	count := len(out.spokes)
	left.Tail, left.Head, arcs = memory.Make[int32](count)[:0], memory.Make[int32](count), memory.Make[int32](count)
	next := make([]int32, len(nodes)) // This has the place of each node's next arc, by its old number.
	for tail, v := range nodes {
		next[v] = int32(len(left.Tail))
		for range out.of(v) {
			left.Tail = append(left.Tail, int32(tail))
		}
	}
	for head, v := range nodes {
		for _, s := range in.of(v) {
			left.Head[next[s.far]], arcs[next[s.far]] = int32(head), s.arc
			next[s.far]++
		}
	}
	return arcs
}

// breadthFirst returns nil if a level grows too wide. It does not pass through a hub, since that is near to everything.
func breadthFirst(p *intflow.Instance, out, in *star) []int32 {
	order, seen := make([]int32, 0, p.Nodes()), make([]bool, p.Nodes())
	hubDegree, mostWaiting := hubFactor*2*p.Arcs()/p.Nodes(), p.Nodes()/nodesPerWaiting
	if p.Arcs() > mostArcsPerNode*p.Nodes() { // Any dense network has wide levels.
		mostWaiting = max(mostWaiting, nodesInCache)
	}
	visit := func(v int32) {
		if !seen[v] {
			seen[v], order = true, append(order, v)
		}
	}
	for done, root := 0, int32(0); done < p.Nodes(); done++ {
		for ; done == len(order); root++ {
			visit(root)
		}
		if len(order)-done > mostWaiting {
			return nil
		}
		spokes := [2][]spoke{out.of(order[done]), in.of(order[done])}
		if len(spokes[0])+len(spokes[1]) > hubDegree {
			continue
		}
		for _, side := range spokes {
			for _, s := range side {
				visit(s.far)
			}
		}
	}
	return order
}

// star lists the arcs by one of their ends.
type star struct {
	first  []int32
	spokes []spoke
}

type spoke struct{ far, arc int32 }

func newStar(nodes int, near, far []int32) star {
	next := memory.Make[int32](nodes + 2)
	for _, v := range near {
		next[v+2]++
	}
	for v := range nodes {
		next[v+2] += next[v+1]
	}
	spokes := memory.Make[spoke](len(near))
	for a, v := range near {
		spokes[next[v+1]] = spoke{far[a], int32(a)}
		next[v+1]++
	}
	return star{next, spokes}
}

func (s *star) of(v int32) []spoke { return s.spokes[s.first[v]:s.first[v+1]] }

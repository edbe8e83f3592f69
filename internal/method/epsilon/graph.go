package epsilon

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/memory"
)

// graph is a part's arcs, listed at both their ends. The halves at a ghost are this shard's view of its neighbour's.
type graph struct {
	own    int32 // the nodes from here on are ghosts
	nodes  []node
	first  []int32 // where each node's halves begin
	halves []half
	// backward has, for each arc, the half whose room is its flow.
	backward []int32
	supply   []int64
	// spilled counts the lots of each surplus that would overflow. It is nil if none can.
	spilled []int32
}

// half is an arc as one of its ends sees it.
type half struct {
	cost, room int64
	to, twin   int32
}

type node struct {
	// A ghost's surplus is always −1, so that a path ends there.
	surplus int64
	// The search for an admissible half goes on from current.
	current, end int32
}

// lot is more than any one push. A surplus that has spilled keeps at least a lot, and so keeps its sign.
const lot = 1 << 60

func newGraph(p *Part) graph {
	nodes := len(p.Supply) + len(p.Owners)
	g := graph{
		own: int32(len(p.Supply)), nodes: memory.Make[node](nodes), first: make([]int32, nodes+2),
		halves: memory.Make[half](2 * len(p.Tail)), backward: make([]int32, len(p.Tail)), supply: p.Supply,
	}
	var capacities float64
	next := g.first[1:]
	for a, tail := range p.Tail {
		capacities += float64(p.Capacity[a])
		if head := p.Head[a]; head != tail {
			next[tail+1]++
			next[head+1]++
		}
	}
	for v := range nodes {
		next[v+1] += next[v]
		g.nodes[v] = node{surplus: -1, end: next[v+1]}
	}
	for v, supply := range p.Supply {
		g.nodes[v].surplus = supply
	}
	if capacities > lot {
		g.spilled = make([]int32, g.own)
	}
	for a := range p.Tail {
		g.place(p, a, next)
	}
	return g
}

// place gives an arc the next half at each end. A loop's halves come last, at no node, since its flow never changes.
func (g *graph) place(p *Part, a int, next []int32) {
	tail, head, cost, capacity := p.Tail[a], p.Head[a], p.Cost[a], p.Capacity[a]
	take := func(v int32) int32 {
		if tail == head {
			v = int32(len(g.nodes))
		}
		next[v]++
		return next[v] - 1
	}
	var flow int64
	switch {
	case tail == head:
		flow = capacity & (cost >> 63)
	case p.Start.Flow != nil:
		flow = p.Start.Flow[a]
		g.add(tail, -flow)
		g.add(head, flow)
	}
	forward, backward := take(tail), take(head)
	g.halves[forward] = half{cost, capacity - flow, head, backward}
	g.halves[backward] = half{-cost, flow, tail, forward}
	g.backward[a] = backward
}

func (g *graph) halvesAt(v int32) []half { return g.halves[g.first[v]:g.first[v+1]] }

// ownArcs yields the two halves of each arc whose tail is here, so that each arc counts in one shard.
func (g *graph) ownArcs(yield func(forward, backward *half) bool) {
	for _, at := range g.backward {
		if backward := &g.halves[at]; backward.to < g.own && !yield(&g.halves[backward.twin], backward) {
			return
		}
	}
}

// add changes a surplus, unless the node is a ghost, and reports whether that has made it positive.
func (g *graph) add(v int32, amount int64) (activated bool) {
	if v >= g.own {
		return false
	}
	before := g.nodes[v].surplus
	g.nodes[v].surplus += amount
	if g.spilled != nil {
		g.spill(v)
	}
	return before <= 0 && before+amount > 0
}

func (g *graph) spill(v int32) {
	surplus, lots := &g.nodes[v].surplus, &g.spilled[v]
	switch {
	case *surplus > 4*lot, *lots < 0 && *surplus > -2*lot:
		*surplus -= lot
		*lots++
	case *surplus < -4*lot, *lots > 0 && *surplus < 2*lot:
		*surplus += lot
		*lots--
	}
}

func (g *graph) flows() []int64 {
	flow := slices.Grow([]int64(nil), len(g.backward))
	for _, at := range g.backward {
		flow = append(flow, g.halves[at].room)
	}
	return flow
}

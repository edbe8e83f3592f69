package epsilon

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/memory"
)

// graph is a part's arcs, listed at each of their ends that the part owns.
type graph struct {
	own    int32 // the nodes from here on are ghosts
	nodes  []node
	halves []half
	// arcOf has the arc of each half. It is complemented for a backward half, whose room is the arc's flow.
	arcOf  []int32
	cut    []cutArc // by neighbour, and then in the network's order
	loops  []loop
	arcs   int
	supply []int64
	// spilled counts the lots of each surplus that would overflow. It is nil if none can.
	spilled []int32
}

// half is an arc as one of its ends sees it.
type half struct {
	cost, room int64
	// twin is the half at the other end. If that end is a ghost, it is the arc's place in cut.
	to, twin int32
}

type node struct {
	surplus int64
	// The node's halves run from first to end, and the near ones stop at near (near.go).
	// The search for an admissible one goes on from current.
	first, current, near, end int32
	// far is at most the price that any of the others would need.
	far int64
}

// cutArc is an arc that joins one of the part's nodes to a ghost.
type cutArc struct {
	node, half int32
	capacity   int64
}

// loop is an arc from a node to itself. Its flow never changes, so it has no halves.
type loop struct {
	arc        int
	cost, flow int64
}

// lot is more than any one push. A surplus that has spilled keeps at least a lot, and so keeps its sign.
const lot = 1 << 60

func newGraph(p *Part, b *boundary) graph {
	g := graph{own: int32(len(p.Supply)), nodes: memory.Make[node](len(p.Supply)), arcs: len(p.Tail), supply: p.Supply}
	var capacities float64
	for a, tail := range p.Tail {
		capacities += float64(p.Capacity[a])
		for _, v := range [2]int32{tail, p.Head[a]} {
			if v < g.own && tail != p.Head[a] {
				g.nodes[v].end++
			}
		}
	}
	var halves int32
	for v, supply := range p.Supply {
		degree := g.nodes[v].end
		g.nodes[v] = node{surplus: supply, first: halves, end: halves}
		halves += degree
	}
	g.halves, g.arcOf, g.cut = memory.Make[half](int(halves)), make([]int32, halves), memory.Make[cutArc](b.cutArcs)
	if capacities > lot {
		g.spilled = make([]int32, g.own)
	}
	placed := make([]int32, len(b.links))
	for a := range p.Tail {
		g.place(p, a, b, placed)
	}
	return g
}

// place gives an arc the next half at each of its ends here. placed counts the cut arcs of each link so far.
func (g *graph) place(p *Part, a int, b *boundary, placed []int32) {
	tail, head, cost, capacity := p.Tail[a], p.Head[a], p.Cost[a], p.Capacity[a]
	if tail == head {
		g.loops = append(g.loops, loop{a, cost, capacity & (cost >> 63)})
		return
	}
	var flow int64
	if p.Start.Flow != nil {
		flow = p.Start.Flow[a]
		g.add(tail, -flow)
		g.add(head, flow)
	}
	// Each end gets a half, or else the arc gets a place in the cut.
	take := func(v int32) int32 {
		if v < g.own {
			g.nodes[v].end++
			return g.nodes[v].end - 1
		}
		l := b.ghostLink[v-g.own]
		placed[l]++
		return b.links[l].firstCut + placed[l] - 1
	}
	forward, backward := take(tail), take(head)
	if tail < g.own {
		g.halves[forward], g.arcOf[forward] = half{cost, capacity - flow, head, backward}, int32(a)
	} else {
		g.cut[forward] = cutArc{head, backward, capacity}
	}
	if head < g.own {
		g.halves[backward], g.arcOf[backward] = half{-cost, flow, tail, forward}, ^int32(a)
	} else {
		g.cut[backward] = cutArc{tail, forward, capacity}
	}
}

func (g *graph) halvesAt(v int32) []half { return g.halves[g.nodes[v].first:g.nodes[v].end] }

func (g *graph) isBackward(at int32) bool { return g.arcOf[at] < 0 }

// capacity returns that of a half's arc.
func (g *graph) capacity(h *half) int64 {
	if h.to >= g.own {
		return g.cut[h.twin].capacity
	}
	return h.room + g.halves[h.twin].room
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

// flows returns this part's view of each of its arcs.
func (g *graph) flows() []int64 {
	flow := slices.Grow([]int64(nil), g.arcs)[:g.arcs]
	for at, arc := range g.arcOf {
		if h := &g.halves[at]; arc < 0 {
			flow[^arc] = h.room
		} else if h.to >= g.own {
			flow[arc] = g.capacity(h) - h.room
		}
	}
	for _, l := range g.loops {
		flow[l.arc] = l.flow
	}
	return flow
}

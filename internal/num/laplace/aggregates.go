package laplace

import (
	"math"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/parallel"
)

// aggregates is a support tree (Gremban, 1996). Each node joins its heaviest neighbour, and so do
// the aggregates that they form, as in Borůvka's method. The preconditioner moves each aggregate
// by its residual over the weight of its boundary, and adds the moves up.
type aggregates struct {
	nodes int
	pair  *parallel.Pair
	// These go by aggregate: first the nodes, and then level after level.
	parent  []int32
	inverse []float32 // of the boundary's weight
	y       []float32

	// These belong to the level that is being built.
	members [2][]member // what each half of the edges adds, and then the whole in the first
	set     Sets
	coarse  [2]Graph
}

// member is a node of one level.
type member struct {
	// heaviest has an edge's weight in its upper half, and its far end in the lower.
	heaviest uint64
	boundary float32
}

func (m *member) add(weight float32, other int32) {
	m.heaviest = max(m.heaviest, uint64(math.Float32bits(weight))<<32|uint64(other))
	m.boundary += weight
}

func newAggregates(nodes int, pair *parallel.Pair) *aggregates {
	members := [2][]member{memory.Make[member](nodes), memory.Make[member](nodes)}
	return &aggregates{nodes: nodes, pair: pair, members: members, set: make(Sets, nodes)}
}

func (t *aggregates) build(g Graph, spend Spend) bool {
	t.parent, t.inverse = t.parent[:0], t.inverse[:0]
	halves, size := [2]Graph{g.half(0), g.half(1)}, t.nodes
	for level := 0; ; level++ {
		t.pair.Do(len(halves[0].Tail)+len(halves[1].Tail), func(half int) {
			if level > 0 {
				halves[half] = t.contract(halves[half], &t.coarse[half])
			}
			weigh(halves[half], t.members[half][:size])
		})
		t.addLevel(size)
		edges := len(halves[0].Tail) + len(halves[1].Tail)
		if edges == 0 {
			t.y = memory.Resize(t.y, len(t.inverse))
			return true
		}
		if proceed := spend(workPerCoarseEdge*edges + workPerMember*size); !proceed {
			return false
		}
		size = t.join(size)
	}
}

func weigh(g Graph, members []member) {
	clear(members)
	head, weight := g.Head[:len(g.Tail)], g.Weight[:len(g.Tail)]
	for a, u := range g.Tail {
		v, w := head[a], weight[a]
		members[u].add(w, v)
		members[v].add(w, u)
	}
}

// addLevel adds a level of so many members to the tree.
func (t *aggregates) addLevel(size int) {
	members := t.members[0][:size]
	for v, more := range t.members[1][:size] {
		m := &members[v]
		m.heaviest, m.boundary = max(m.heaviest, more.heaviest), m.boundary+more.boundary
		var inverse float32
		if m.boundary > 0 {
			inverse = 1 / m.boundary
		}
		t.inverse = append(t.inverse, inverse)
	}
}

// join gives each member its parent, and returns how many parents there are. It leaves their numbers in set.
// Members without edges share one parent, so that each level is at most about half the size of the last.
func (t *aggregates) join(size int) (parents int) {
	set := t.set[:size]
	set.Reset()
	lone := int32(-1)
	for v, m := range t.members[0][:size] {
		other := int32(m.heaviest)
		if m.heaviest == 0 {
			if lone < 0 {
				lone = int32(v)
			}
			other = lone
		}
		set.Join(int32(v), other)
	}
	// A set's least member is its root, so each member comes after the one that it points to.
	for v, up := range set {
		if up == int32(v) {
			set[v] = int32(parents)
			parents++
		} else {
			set[v] = set[up]
		}
		t.parent = append(t.parent, int32(len(t.inverse))+set[v])
	}
	return parents
}

// contract returns the edges between different parents, in the room of c. That may be where g is.
func (t *aggregates) contract(g Graph, c *Graph) Graph {
	edges := len(g.Tail)
	c.Tail, c.Head, c.Weight = memory.Resize(c.Tail, edges), memory.Resize(c.Head, edges), memory.Resize(c.Weight, edges)
	tail, head, weight := c.Tail[:edges], c.Head[:edges], c.Weight[:edges]
	parent, kept := t.set, 0
	for a, u := range g.Tail {
		u, v := parent[u], parent[g.Head[a]]
		tail[kept], head[kept], weight[kept] = u, v, g.Weight[a]
		kept += int(uint32(-(u ^ v)) >> 31) // This adds one if they differ, with no branch to mispredict.
	}
	return Graph{tail[:kept], head[:kept], weight[:kept]}
}

func (t *aggregates) apply(z []float32) (work int) {
	y, inverse := t.y, t.inverse[:len(t.y)]
	copy(y, z)
	clear(y[len(z):])
	for v, up := range t.parent {
		y[up] += y[v]
	}
	clear(y[len(t.parent):]) // The top level has no boundary.
	for v := len(t.parent) - 1; v >= 0; v-- {
		y[v] = float32(y[v]*inverse[v]) + y[t.parent[v]]
	}
	copy(z, y)
	return 2 * len(y)
}

func (t *aggregates) strengthOf(v int32) float32 { return 1 / t.inverse[v] }

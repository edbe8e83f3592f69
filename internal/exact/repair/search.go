package repair

import (
	"github.com/flowd-engine/flowd/internal/exact/radix"
	"github.com/flowd-engine/flowd/internal/memory"
)

// The two sides of a search. One follows the flow from where it starts, and the other traces it back from where it ends.
const (
	forward = iota
	backward
)

// side is Dijkstra's search from one node. An arc's length is its reduced cost, or zero if that is negative.
type side struct {
	labels  []label // by node
	reached []int32 // the nodes that have a label, the root first
	settled []int32 // the nodes that were scanned, nearest first
	heap    radix.Heap
	next    radix.Entry // the nearest node that is not settled. Its distance is endless if there is none.
	work    int64
}

type label struct {
	distance int64
	via      step // from the node before, on the way out from the root
	before   int32
}

const none = -1

func (s *side) begin(root int32, nodes int) {
	for _, v := range s.reached {
		s.labels[v].distance = endless
	}
	for len(s.labels) < nodes {
		s.labels = append(s.labels, label{distance: endless})
	}
	s.heap.Reset()
	s.labels[root] = label{before: none}
	s.reached, s.settled = append(s.reached[:0], root), s.settled[:0]
	s.next, s.work = radix.Entry{Node: root}, 0
}

func (s *side) advance() {
	for {
		e, ok := s.heap.Pop()
		if !ok {
			s.next.Distance = endless
			return
		}
		if e.Distance == s.labels[e.Node].distance {
			s.next = e
			return
		}
	}
}

// meeting is the shortest path that a search knows: its length, and a node that both sides have reached on it.
type meeting struct {
	length int64
	node   int32
}

// path is the steps from one node to another.
type path struct {
	from, to int32
	steps    []step
}

// search looks for a shortest path that is shorter than limit, and moves prices so that its length becomes zero.
// If there is none, it moves them so that every path is shorter by limit, unless that is endless.
// With anyEnd, the path may instead end at any deficit, or start at any surplus.
func (g *Graph) search(from, to int32, limit int64, anyEnd bool) (_ path, found bool) {
	ahead, behind := &g.sides[forward], &g.sides[backward]
	ahead.begin(from, len(g.price))
	behind.begin(to, len(g.price))
	best := meeting{length: limit, node: none}
	for ahead.next.Distance+behind.next.Distance < best.length {
		which := g.cheaperSide()
		next := g.sides[which].next
		if anyEnd && g.surplus[next.Node]*sign(which) < 0 {
			g.reprice(which, next.Distance)
			return g.trace(next.Node, which), true
		}
		g.scan(which, &best)
	}
	if best.length == endless {
		return path{}, false
	}
	// Either side may move as far as it has searched. The one with fewer nodes goes first.
	first := forward
	if len(behind.settled) < len(ahead.settled) {
		first = backward
	}
	radius := min(g.sides[first].next.Distance, best.length)
	g.reprice(first, radius)
	g.reprice(1-first, best.length-radius)
	if best.node == none {
		return path{}, false
	}
	return g.trace(best.node, forward, backward), true
}

// sign is 1 for the forward side, and -1 for the backward one.
func sign(which int) int64 { return int64(1 - 2*which) }

// cheaperSide returns the side that will have done less work after its next scan.
func (g *Graph) cheaperSide() int {
	after := func(s *side) int64 { return s.work + int64(len(g.halves[s.next.Node])) }
	if after(&g.sides[backward]) < after(&g.sides[forward]) {
		return backward
	}
	return forward
}

// scan settles a side's next node.
func (g *Graph) scan(which int, best *meeting) {
	s, opposite := &g.sides[which], g.sides[1-which].labels
	u, distance := s.next.Node, s.next.Distance
	price, labels, halves := g.price, s.labels, g.halves[u]
	open, direction, own := uint32(canLeave)<<which, sign(which), price[u]
	for _, h := range halves {
		if h.bits&open == 0 {
			continue
		}
		v := h.other
		d := distance + max(0, direction*(h.cost-own+price[v]))
		if d >= best.length || d >= labels[v].distance {
			continue
		}
		if labels[v].distance == endless {
			s.reached = append(s.reached, v)
		}
		labels[v] = label{distance: d, via: h.step(), before: u}
		s.heap.Push(radix.Entry{Distance: d, Node: v})
		memory.Prefetch(g.halves[v : v+1])
		if length := d + opposite[v].distance; length < best.length {
			*best = meeting{length: length, node: v}
		}
	}
	s.settled = append(s.settled, u)
	work := int64(len(halves)) + halvesPerNode
	s.work += work
	g.work += work * workPerHalf
	s.advance()
	memory.Prefetch(g.halves[s.next.Node]) // They arrive while the other side has its turn.
}

// reprice moves the price of each node that is within a radius of a side's root, by how far within it is.
func (g *Graph) reprice(which int, radius int64) {
	s := &g.sides[which]
	for _, v := range s.settled {
		within := radius - s.labels[v].distance
		if within <= 0 {
			return
		}
		g.setPrice(v, g.price[v]+sign(which)*within)
	}
}

// trace returns the path that joins a node to the roots of some sides. Its steps are in no order.
func (g *Graph) trace(node int32, sides ...int) path {
	ends := [2]int32{node, node}
	var steps []step
	for _, which := range sides {
		labels := g.sides[which].labels
		for at := labels[node]; at.before != none; at = labels[at.before] {
			steps = append(steps, at.via^step(which))
			ends[which] = at.before
		}
	}
	return path{from: ends[forward], to: ends[backward], steps: steps}
}

package presolve

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
)

// contracted is an instance without the nodes that have one way out and no demand. All that enters such a node goes
// on by that arc, so the arcs into it can lead to the far end, at the sum of the costs.
//
// That drops the arc's capacity, so it is done only where no arc into the node is wider. The arc may
// still overflow where several meet, and the solver that wraps the steps then mends the flow.
type contracted struct {
	kept
	order []int32 // the nodes, each before the one that its arc leads to
	via   []int32 // by node: its arc, or none if it stays
}

func contractOutwards(s *survey) step {
	c := &contracted{via: slices.Repeat([]int32{none}, s.Nodes())}
	feeders, count := make([]int32, s.Nodes()), 0
	for v, supply := range s.Supply {
		if out := &s.out[v]; out.arcs == 1 && supply >= 0 && out.capacity >= max(s.in[v].widest, supply) && mayContract(s, v) {
			c.via[v] = out.last
			feeders[s.Head[out.last]]++
			count++
		}
	}
	if !s.worthRemoving(2 * count) {
		return nil
	}
	c.order = make([]int32, 0, count)
	gone, supply := c.sort(s.Instance, feeders)
	root, toRoot := make([]int32, s.Nodes()), make([]int64, s.Nodes())
	for v := range root {
		root[v] = int32(v)
	}
	for _, v := range slices.Backward(c.order) {
		next := s.Head[c.via[v]]
		root[v], toRoot[v] = root[next], s.Cost[c.via[v]]+toRoot[next]
	}
	c.kept = keep(s.Instance, gone, supply, s.Arcs()-len(c.order))
	for a, tail := range s.Tail {
		switch head := s.Head[a]; {
		case tail == head:
			c.keepArc(a, root[tail], root[tail], s.Cost[a])
		case !gone[tail]:
			c.keepArc(a, tail, root[head], s.Cost[a]+toRoot[head])
		}
	}
	if len(c.order) == 0 {
		return nil
	}
	return c
}

// mayContract leaves out the narrow arcs that collect from several others, since those are there to be a limit.
func mayContract(s *survey, v int) bool {
	capacity, most := s.out[v].capacity, s.in[v].capacity+s.Supply[v]
	return capacity >= most || capacity == intflow.Unlimited || capacity >= most-most/narrowerShare
}

// sort orders the nodes and passes their supplies on. Those on a cycle of such arcs stay.
func (c *contracted) sort(p *intflow.Instance, feeders []int32) (gone []bool, supply []int64) {
	gone, supply = make([]bool, p.Nodes()), slices.Clone(p.Supply)
	for first := range int32(p.Nodes()) {
		for v := first; c.via[v] != none && feeders[v] == 0 && !gone[v]; v = p.Head[c.via[v]] {
			c.order, gone[v] = append(c.order, v), true
			feeders[p.Head[c.via[v]]]--
			supply[p.Head[c.via[v]]] += supply[v]
		}
	}
	for v := range gone {
		if !gone[v] {
			c.via[v] = none
		}
	}
	return gone, supply
}

func (c *contracted) back(flow, price []int64) (_, _ []int64) {
	flow, price = c.kept.back(flow, price)
	p := c.whole
	surplus := p.Surpluses(flow)
	for _, v := range c.order {
		flow[c.via[v]] = surplus[v]
		surplus[p.Head[c.via[v]]] += surplus[v]
	}
	for _, v := range slices.Backward(c.order) {
		price[v] = p.Cost[c.via[v]] + price[p.Head[c.via[v]]]
	}
	return flow, price
}

func (c *contracted) backCut(inside []bool) []bool {
	inside = c.kept.backCut(inside)
	for _, v := range slices.Backward(c.order) {
		inside[v] = inside[c.whole.Head[c.via[v]]]
	}
	return inside
}

func (c *contracted) backArc(a int32) []int32 {
	path := c.kept.backArc(a)
	for v := c.whole.Head[path[0]]; c.via[v] != none && v != c.whole.Tail[path[0]]; v = c.whole.Head[c.via[v]] {
		path = append(path, c.via[v])
	}
	return path
}

// contractInwards is contractOutwards on the instance with every arc turned round.
func contractInwards(s *survey) step {
	turned := contractOutwards(&survey{Instance: s.Turned(), out: s.in, in: s.out})
	if turned == nil {
		return nil
	}
	return mirrored{turned, turned.left().Turned()}
}

// mirrored is a step that was made with every arc turned round. Flows are the same either way, and prices are opposite.
type mirrored struct {
	turned   step
	instance *intflow.Instance
}

func (m mirrored) left() *intflow.Instance { return m.instance }

func (m mirrored) forward(flow, price []int64) (_, _ []int64) { return m.turned.forward(flow, price) }

func (m mirrored) back(flow, price []int64) (_, _ []int64) {
	flow, price = m.turned.back(flow, intflow.Negated(price))
	return flow, intflow.Negated(price)
}

func (m mirrored) backCut(inside []bool) []bool { return m.turned.backCut(inside) }

func (m mirrored) backArc(a int32) []int32 {
	path := m.turned.backArc(a)
	slices.Reverse(path)
	return path
}

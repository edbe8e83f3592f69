// Package commodity holds what the methods for a [network.Multiflow] share: its plain form, its
// linear program, the projection on an arc's bounds, and the mending of prices that makes their bound a proof.
package commodity

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// Plain is a multiflow with nothing but directed arcs and costs. It starts with the problem's own nodes and arcs.
//
//   - A node with terms is split: arcs enter a new node, and one arc from there has the terms.
//   - An undirected arc moves between two new nodes. Each end has an arc to the first, and one from the second.
//   - What a balance lets a node keep goes into a loop with no yield. A demand's loop carries a negative flow.
//
// So it need not be valid. Its arcs have a Lower of minus infinity where there is none.
type Plain struct {
	network.Multiflow
	problem *network.Multiflow
	// split has, by node, the arc that holds its terms, or 0. turns has, by undirected arc, the first of its four others.
	split []int
	turns map[int]int
}

// OnArcs returns the plain form of a valid problem, in which trips are supplies of commodities.
func OnArcs(m *network.Multiflow) *Plain {
	p := newPlain(m)
	p.Commodities = m.CommodityNames()
	for _, t := range m.Terms {
		t.Cost *= sense(m)
		p.Terms = append(p.Terms, t)
	}
	p.splitNodes(m.Zones)
	loops := map[int]int{}
	for k, c := range m.Each {
		for v, supply := range c.Supply {
			if a := p.split[v]; a != 0 && (c.NodeCost[v] != p.Arcs[a].Cost || !math.IsInf(c.NodeCapacity[v], 1)) {
				p.Terms = append(p.Terms, network.Terms{Arc: a, Commodity: k, Cost: c.NodeCost[v], Capacity: c.NodeCapacity[v]})
			}
			if supply != 0 {
				p.addSupply(network.Supply{Node: v, Commodity: k, Amount: supply}, loops)
			}
		}
	}
	p.directArcs()
	return p
}

// OnPaths returns the plain form of a valid problem that keeps its trips and zones.
// It returns nil unless every trip may take any path, and a shortest one is the cheapest.
func OnPaths(m *network.Multiflow) *Plain {
	unusualArc := func(a network.SharedArc) bool { return a.Yield != 1 || a.Lower != 0 || sense(m)*a.Cost < 0 }
	unusualNode := func(t network.NodeTerms) bool { return t.Commodity != network.AllCommodities || sense(m)*t.Cost < 0 }
	if len(m.Trips) == 0 || len(m.Terms) > 0 || slices.ContainsFunc(m.Arcs, unusualArc) ||
		slices.ContainsFunc(m.NodeTerms, unusualNode) {
		return nil
	}
	p := newPlain(m)
	p.Trips, p.Zones, p.Congestion = m.Trips, m.Zones, m.Congestion
	p.splitNodes(nil)
	p.directArcs()
	for a, arc := range p.Arcs {
		if arc.Reserved { // With no terms it is closed to all, and no path takes a loop.
			p.Arcs[a].Head = arc.Tail
		}
	}
	return p
}

func sense(m *network.Multiflow) float64 {
	if m.Maximize {
		return -1
	}
	return 1
}

func newPlain(m *network.Multiflow) *Plain {
	p := &Plain{problem: m, split: make([]int, m.Nodes), turns: map[int]int{}}
	p.Nodes, p.Arcs = m.Nodes, slices.Clone(m.Arcs)
	for a := range p.Arcs {
		arc := &p.Arcs[a]
		arc.Cost, arc.Lower = sense(m)*arc.Cost, cmp.Or(arc.Lower, math.Inf(-1))
	}
	return p
}

// addArc adds one that is free and has no limit.
func (p *Plain) addArc(tail, head int) (index int) {
	p.Arcs = append(p.Arcs, network.SharedArc{Tail: tail, Head: head, Lower: math.Inf(-1), Capacity: math.Inf(1), Yield: 1})
	return len(p.Arcs) - 1
}

func (p *Plain) addNode() int {
	p.Nodes++
	return p.Nodes - 1
}

// splitNodes splits the nodes that have terms, and some others.
func (p *Plain) splitNodes(others []int) {
	if len(p.Arcs) == 0 { // Nothing can arrive.
		return
	}
	arcOf := func(v int) *network.SharedArc {
		if p.split[v] == 0 {
			p.split[v] = p.addArc(p.addNode(), v)
		}
		return &p.Arcs[p.split[v]]
	}
	for _, v := range others {
		arcOf(v)
	}
	for _, t := range p.problem.NodeTerms {
		if arc := arcOf(t.Node); t.Commodity == network.AllCommodities {
			arc.Cost, arc.Capacity = sense(p.problem)*t.Cost, t.Capacity
		}
	}
}

// entry returns the node at which arcs enter one of the problem's.
func (p *Plain) entry(v int) int {
	if p.split[v] == 0 {
		return v
	}
	return p.Arcs[p.split[v]].Tail
}

func (p *Plain) addSupply(s network.Supply, loops map[int]int) {
	p.Supplies = append(p.Supplies, s)
	least, most := p.problem.Balance.Outflow(s.Amount)
	if least == most {
		return
	}
	if _, made := loops[s.Node]; !made {
		a := p.addArc(s.Node, s.Node)
		p.Arcs[a].Yield, p.Arcs[a].Reserved, loops[s.Node] = 0, true, a
	}
	p.Terms = append(
		p.Terms,
		network.Terms{Arc: loops[s.Node], Commodity: s.Commodity, Lower: s.Amount - most, Capacity: s.Amount - least},
	)
}

// An undirected arc has four others: from its tail, from its head, to its tail and to its head.
const fromTail, toTail = 0, 2

// directArcs leads each of the problem's arcs to its head's entry, and gives the undirected ones their turns.
func (p *Plain) directArcs() {
	for a, arc := range p.problem.Arcs {
		tail, head := arc.Tail, p.entry(arc.Head)
		if arc.Undirected {
			tail, head = p.addNode(), p.addNode()
			p.turns[a] = p.addArc(arc.Tail, tail)
			p.addArc(arc.Head, tail)
			p.addArc(head, p.entry(arc.Tail))
			p.addArc(head, p.entry(arc.Head))
		}
		p.Arcs[a].Tail, p.Arcs[a].Head, p.Arcs[a].Undirected = tail, head, false
	}
}

// Back turns flows, prices and tolls of the plain form into the problem's. The costs count for nothing in a ray.
// Its prices are in terms of costs, as [Tighten] takes them.
func (p *Plain) Back(plain network.Shared, ray bool) network.Shared {
	m := p.problem
	out := network.Shared{Tolls: plain.Tolls[:len(m.Arcs)]}
	if len(m.NodeTerms) > 0 {
		out.NodeTolls = make([]float64, m.Nodes)
	}
	for v := range out.NodeTolls {
		if a := p.split[v]; a != 0 {
			out.NodeTolls[v] = plain.Tolls[a]
		}
	}
	for k, name := range m.CommodityNames() {
		own := network.CommodityFlow{Name: name}
		own.Arcs, own.Flows = p.ownFlows(&plain.Commodities[k])
		if prices := plain.Commodities[k].Prices; prices != nil {
			own.Prices = prices[:m.Nodes]
		}
		out.Commodities = append(out.Commodities, own)
	}
	for _, t := range p.Terms {
		if arc := &p.Arcs[t.Arc]; t.Arc >= len(m.Arcs) && arc.Yield == 1 && !math.IsInf(t.Capacity, 1) {
			prices, own := plain.Commodities[t.Commodity].Prices, &out.Commodities[t.Commodity]
			if own.NodeTolls == nil {
				own.NodeTolls = make([]float64, m.Nodes)
			}
			own.NodeTolls[arc.Head] = max(prices[arc.Tail]-prices[arc.Head]-plain.Tolls[t.Arc]-unlessRay(ray, t.Cost), 0)
		}
	}
	return out
}

func unlessRay(ray bool, cost float64) float64 {
	if ray {
		return 0
	}
	return cost
}

// ownFlows keeps the problem's own arcs. What goes along an undirected one is what its tail sends, net.
func (p *Plain) ownFlows(plain *network.CommodityFlow) (arcs []int, flows []float64) {
	flowOf := func(a int) float64 {
		if i, used := slices.BinarySearch(plain.Arcs, a+1); used {
			return plain.Flows[i]
		}
		return 0
	}
	arcs, flows = []int{}, []float64{}
	for i, number := range plain.Arcs {
		flow := plain.Flows[i]
		if first, undirected := p.turns[number-1]; undirected {
			flow = min(max(flowOf(first+fromTail)-flowOf(first+toTail), -flow), flow)
		}
		if number <= len(p.problem.Arcs) && flow != 0 {
			arcs, flows = append(arcs, number), append(flows, flow)
		}
	}
	return arcs, flows
}

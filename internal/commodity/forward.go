package commodity

import (
	"maps"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// InUsersSign turns prices in terms of costs into those of the problem's result, or back. It writes to them.
func InUsersSign(m *network.Multiflow, point network.Shared) network.Shared {
	for _, own := range point.Commodities {
		for v, price := range own.Prices {
			own.Prices[v] = sense(m)*price + 0 // Adding 0 turns −0 into 0.
		}
	}
	return point
}

// Forward turns a point of the problem, as a result has it, into a start for the plain form. The loops of a balance start empty.
func (p *Plain) Forward(point network.Shared) network.Shared {
	start := Empty(&p.Multiflow)
	copy(start.Tolls, point.Tolls)
	for v, toll := range point.NodeTolls {
		if a := p.split[v]; a != 0 {
			start.Tolls[a] = toll
		}
	}
	for k, own := range point.Commodities {
		plain, flows := &start.Commodities[k], p.plainFlows(&own)
		for _, a := range slices.Sorted(maps.Keys(flows)) {
			plain.Arcs, plain.Flows = append(plain.Arcs, a+1), append(plain.Flows, flows[a])
		}
		if own.Prices != nil {
			plain.Prices = p.plainPrices(own.Prices, start.Tolls)
		}
	}
	return start
}

// plainFlows carries each flow on through the turns of its arc, and through the node that it enters.
func (p *Plain) plainFlows(own *network.CommodityFlow) map[int]float64 {
	flows := map[int]float64{}
	for i, number := range own.Arcs {
		a, flow := number-1, own.Flows[i]
		arc := &p.problem.Arcs[a]
		enters, from, to := arc.Head, fromTail, toTail+1
		if arc.Undirected && flow < 0 {
			flow, enters, from, to = -flow, arc.Tail, fromTail+1, toTail
		}
		flows[a] += flow
		if first, undirected := p.turns[a]; undirected {
			flows[first+from] += flow
			flows[first+to] += arc.Yield * flow
		}
		if through := p.split[enters]; through != 0 {
			flows[through] += arc.Yield * flow
		}
	}
	return flows
}

// plainPrices gives each added node the price at which the cheapest way on from it has no reduced cost.
func (p *Plain) plainPrices(own, tolls []float64) []float64 {
	prices := make([]float64, p.Nodes)
	for v, price := range own {
		prices[v] = sense(p.problem) * price
	}
	priceTail := func(a int) {
		arc := &p.Arcs[a]
		prices[arc.Tail] = arc.Cost + tolls[a] + arc.Yield*prices[arc.Head]
	}
	for _, a := range p.split {
		if a != 0 {
			priceTail(a)
		}
	}
	for a, first := range p.turns {
		prices[p.Arcs[a].Head] = min(prices[p.Arcs[first+toTail].Head], prices[p.Arcs[first+toTail+1].Head])
		priceTail(a)
	}
	return prices
}

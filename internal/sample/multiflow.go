package sample

import (
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/flowd-engine/flowd/network"
)

// Multiflow draws a small problem with commodities. Some have own costs and limits, yields, undirected
// arcs, nodes' terms, a balance or gains. The supplies are those of some flow, which the limits may not allow.
func Multiflow(seed uint64) *network.Multiflow {
	d := dice{rand.New(rand.NewPCG(seed, 24))}
	m := &network.Multiflow{Nodes: 2 + d.IntN(8), Maximize: d.oneIn(6)}
	m.Balance = []network.Balance{"", "", network.BalanceSupplyLimit, network.BalanceDemandLimit}[d.IntN(4)]
	for k := range 1 + d.IntN([]int{3, 18}[d.IntN(2)]) {
		m.Commodities = append(m.Commodities, "c"+strconv.Itoa(k))
	}
	lossy, gainful := d.oneIn(2), d.oneIn(3)
	for a := range m.Nodes + d.IntN(3*m.Nodes) {
		arc := network.SharedArc{
			Tail:     d.IntN(m.Nodes),
			Head:     d.IntN(m.Nodes),
			Cost:     d.between(0, 20),
			Yield:    1,
			Reserved: d.oneIn(8),
		}
		switch {
		case d.oneIn(6):
			arc.Undirected = true
		case lossy && d.oneIn(2):
			arc.Yield = d.between(2, 5) / 4
		case gainful:
			arc.Cost -= 5
		}
		m.Arcs = append(m.Arcs, arc)
		d.loadArc(m, a)
	}
	for v := range m.Nodes {
		if d.oneIn(6) {
			commodity := d.IntN(len(m.Commodities)+1) - 1
			m.NodeTerms = append(
				m.NodeTerms,
				network.NodeTerms{Node: v, Commodity: commodity, Cost: d.between(0, 3), Capacity: d.limit(20)},
			)
		}
	}
	if m.Maximize {
		negateCosts(m)
	}
	return m
}

// limit returns none, or one that is mostly at least an amount.
func (d dice) limit(amount float64) float64 {
	if d.oneIn(3) {
		return math.Inf(1)
	}
	return max(amount+d.between(-1, 6), 0)
}

// loadArc gives an arc some flows, and limits near them.
func (d dice) loadArc(m *network.Multiflow, a int) {
	arc, total := &m.Arcs[a], 0.0
	for k := range m.Commodities {
		flow, own := d.between(0, 6)*d.between(0, 1), d.oneIn(6)
		if arc.Reserved && !own {
			continue
		}
		if own {
			terms := network.Terms{Arc: a, Commodity: k, Cost: arc.Cost + d.between(0, 9), Capacity: d.limit(flow)}
			if !arc.Undirected && d.oneIn(4) {
				terms.Lower = min(flow, terms.Capacity)
			}
			m.Terms = append(m.Terms, terms)
		}
		m.Supplies = append(
			m.Supplies,
			network.Supply{
				Node:      arc.Tail,
				Commodity: k,
				Amount:    flow,
			},
			network.Supply{Node: arc.Head, Commodity: k, Amount: -arc.Yield * flow},
		)
		total += flow
	}
	arc.Capacity = d.limit(total)
	if !arc.Undirected && d.oneIn(8) {
		arc.Lower = min(total+d.between(-3, 1), arc.Capacity)
		arc.Lower = max(arc.Lower, 0)
	}
}

func negateCosts(m *network.Multiflow) {
	for i := range m.Arcs {
		m.Arcs[i].Cost = -m.Arcs[i].Cost
	}
	for i := range m.Terms {
		m.Terms[i].Cost = -m.Terms[i].Cost
	}
	for i := range m.NodeTerms {
		m.NodeTerms[i].Cost = -m.NodeTerms[i].Cost
	}
}

// Trips draws a small network of roads with trips on it. Some have zones or undirected roads, and unless they are
// for congestion, nodes' terms. A few trips have no path.
func Trips(seed uint64, forCongestion bool) *network.Multiflow {
	d := dice{rand.New(rand.NewPCG(seed, 25))}
	m := &network.Multiflow{Nodes: 3 + d.IntN(12)}
	for a := range 2*m.Nodes + d.IntN(2*m.Nodes) {
		arc := network.SharedArc{
			Tail:     a % m.Nodes,
			Head:     (a + 1) % m.Nodes,
			Cost:     d.between(0, 20),
			Capacity: 1 + d.limit(d.between(0, 25)),
			Yield:    1,
		}
		if a >= m.Nodes {
			arc.Head = d.IntN(m.Nodes)
		}
		arc.Undirected, arc.B, arc.Power = d.oneIn(5), d.between(0, 3)/4, d.between(0, 9)/2
		m.Arcs = append(m.Arcs, arc)
	}
	for range 1 + d.IntN(2*m.Nodes) {
		m.Trips = append(m.Trips, network.Trip{Origin: d.IntN(m.Nodes), Destination: d.IntN(m.Nodes), Amount: d.between(0, 9)})
	}
	if d.oneIn(3) {
		m.Zones = []int{d.IntN(m.Nodes)}
	}
	if !forCongestion && d.oneIn(3) {
		m.NodeTerms = []network.NodeTerms{
			{Node: d.IntN(m.Nodes), Commodity: network.AllCommodities, Cost: d.between(0, 5), Capacity: d.limit(15)},
		}
	}
	return m
}

package analysis

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// MayBePlan reports whether a plan can hold all that a problem has.
func MayBePlan(problem network.Problem) bool {
	switch p := problem.(type) {
	case *network.Plan, *network.Matrix:
		return true
	case *network.Network:
		return p.Kind != network.MaxFlow && p.Curves == nil && len(p.Budgets) == 0
	case *network.Multiflow:
		return len(p.Trips) == 0
	}
	return false
}

// PlanOf returns a problem as a plan with the same nodes and arcs. It returns nil unless [MayBePlan].
func PlanOf(problem network.Problem) *network.Plan {
	if !MayBePlan(problem) {
		return nil
	}
	switch p := problem.(type) {
	case *network.Matrix:
		return planOfNetwork(p.Network())
	case *network.Network:
		return planOfNetwork(p)
	case *network.Multiflow:
		return planOfMultiflow(p)
	}
	return problem.(*network.Plan)
}

func limit(d network.Decimal, none bool) *network.Decimal {
	if none {
		return nil
	}
	return &d
}

func withSupply(site network.Site, supply network.Decimal) network.Site {
	site.Supply, site.Demand = limit(supply, supply.Sign() <= 0), limit(supply.Neg(), supply.Sign() >= 0)
	return site
}

func planOfNetwork(n *network.Network) *network.Plan {
	p, o := &network.Plan{Nodes: n.Nodes(), Names: n.Names, Maximize: n.Maximize, Balance: n.Balance}, OutlineOf(n, false)
	for a := range n.Arcs() {
		arc := n.Arc(a)
		if given, isForbidden := n.Forbidden[a]; isForbidden {
			arc = given
			arc.Cost = network.FloatDecimal(math.Inf(1))
		}
		p.Arcs = append(p.Arcs, network.PlanArc{Tail: arc.Tail, Head: arc.Head, Undirected: o.TwoWay(a)})
		p.Lanes = append(p.Lanes, network.Lane{
			Arc: a, Cost: &arc.Cost,
			Capacity: limit(arc.Upper, arc.Uncapacitated), Lower: limit(arc.Lower, arc.Lower.Sign() == 0),
		})
	}
	for v := range n.Nodes() {
		p.Sites = append(p.Sites, withSupply(network.Site{Node: v}, n.Supply.At(v)))
	}
	for _, t := range n.Throughputs {
		p.Sites[t.Node].Capacity, p.Sites[t.Node].Cost = limit(t.Capacity, t.Uncapacitated), &t.Cost
	}
	return p
}

func planOfMultiflow(m *network.Multiflow) *network.Plan {
	p := &network.Plan{Nodes: m.Nodes, Names: m.Names, Commodities: m.Commodities, Maximize: m.Maximize, Balance: m.Balance}
	// One commodity with no terms of its own needs no name.
	isOwn := func(t network.NodeTerms) bool { return t.Commodity != network.AllCommodities }
	if len(m.Commodities) == 1 && len(m.Terms) == 0 && !slices.ContainsFunc(m.NodeTerms, isOwn) {
		p.Commodities = nil
	}
	number := func(x, none float64) *network.Decimal { return limit(network.FloatDecimal(x), x == none) }
	for a, arc := range m.Arcs {
		p.Arcs = append(p.Arcs, network.PlanArc{Tail: arc.Tail, Head: arc.Head, Undirected: arc.Undirected})
		p.Lanes = append(p.Lanes, network.Lane{
			Arc: a, Cost: limit(network.FloatDecimal(arc.Cost), arc.Reserved),
			Capacity: number(arc.Capacity, math.Inf(1)), Lower: number(arc.Lower, 0), Yield: number(arc.Yield, 1),
		})
	}
	priced := make([]bool, len(m.Arcs))
	for i, t := range m.Terms {
		if capacity, isForbidden := m.Forbidden[i]; isForbidden {
			t.Cost, t.Capacity = math.Inf(1), capacity
		}
		priced[t.Arc] = true
		p.Lanes = append(p.Lanes, network.Lane{
			Arc: t.Arc, Scope: p.Scope(0, t.Commodity), Cost: new(network.FloatDecimal(t.Cost)),
			Capacity: number(t.Capacity, math.Inf(1)), Lower: number(t.Lower, 0),
		})
	}
	for a, arc := range m.Arcs {
		if arc.Reserved && !priced[a] { // It is reserved for no one, as a cost of inf makes it.
			p.Lanes[a].Cost = new(network.FloatDecimal(math.Inf(1)))
		}
	}
	places := map[network.Site]int{}
	site := func(v, k int) *network.Site {
		key := network.Site{Node: v, Scope: p.Scope(0, k)}
		if _, known := places[key]; !known {
			places[key], p.Sites = len(p.Sites), append(p.Sites, key)
		}
		return &p.Sites[places[key]]
	}
	for k, c := range m.Each {
		for v, supply := range c.Supply {
			if supply != 0 {
				row := site(v, k)
				*row = withSupply(*row, network.FloatDecimal(supply))
			}
		}
	}
	for _, t := range m.NodeTerms {
		row := site(t.Node, t.Commodity)
		row.Capacity, row.Cost = number(t.Capacity, math.Inf(1)), new(network.FloatDecimal(t.Cost))
	}
	return p
}

// Package usage adds up what a solution with commodities uses and pays, for its tables and its summary.
package usage

import (
	"math"
	"slices"
	"strconv"

	"github.com/flowd-engine/flowd/network"
)

// Usage is the totals of a solution. Its costs have the user's signs, and under congestion they are times.
type Usage struct {
	// Commodities is in the problem's order.
	Commodities []Commodity
	// ArcCosts is what all commodities pay on each arc.
	ArcCosts []float64
	// Nodes goes by the problem's NodeTerms.
	Nodes []Node
}

// Commodity is one commodity's part.
type Commodity struct {
	Name string
	// Delivered is what its demands receive, and Cost what it pays on arcs and at nodes.
	Delivered, Cost float64
	// UnitCosts goes by the arcs that the result lists for it.
	UnitCosts []float64
	// Ends has its nodes with a supply or a demand.
	Ends []End
}

// End is a node with a commodity's supply, and what it sends of it. Both are negative at a demand.
type End struct {
	Node         int
	Supply, Sent float64
}

// Node is what arrives under an entry of NodeTerms, and the toll on that entry's capacity.
type Node struct{ Arrivals, Toll float64 }

// Fits reports whether a result has an optimum whose vectors are of a problem's sizes.
func Fits(m *network.Multiflow, r *network.Result) bool {
	arcs := len(m.Arcs)
	misfits := func(own network.CommodityFlow) bool {
		isUnknown := func(number int) bool { return number < 1 || number > arcs }
		return len(own.Arcs) != len(own.Flows) || slices.ContainsFunc(own.Arcs, isUnknown)
	}
	hasTimes := len(r.Times) == arcs && len(r.TripTimes) == len(m.Trips)
	return r.Status == network.StatusOptimal && r.Objective != nil && r.Flows.Len() == arcs && (r.Times == nil || hasTimes) &&
		len(r.Commodities) == len(m.CommodityNames()) && !slices.ContainsFunc(r.Commodities, misfits)
}

// Of returns the totals of a result that [Fits].
func Of(m *network.Multiflow, r *network.Result) *Usage {
	u := &Usage{ArcCosts: make([]float64, len(m.Arcs)), Nodes: make([]Node, len(m.NodeTerms))}
	asCosts := *m
	asCosts.Maximize = false // So that gains keep their signs.
	sent, arrived := make([]float64, m.Nodes), make([]float64, m.Nodes)
	for k, c := range asCosts.Each {
		own, total := &r.Commodities[k], Commodity{Name: c.Name}
		for i, number := range own.Arcs {
			a, arc := number-1, &m.Arcs[number-1]
			from, to, flow, cost := arc.Tail, arc.Head, math.Abs(own.Flows[i]), c.Cost[a]
			if own.Flows[i] < 0 {
				from, to = to, from
			}
			if r.Times != nil {
				cost = r.Times[a]
			}
			sent[from] += flow
			arrived[to] += arc.Yield * flow
			u.ArcCosts[a] += cost * flow
			total.Cost += (cost + arc.Yield*c.NodeCost[to]) * flow
			total.UnitCosts = append(total.UnitCosts, cost)
		}
		for v, supply := range c.Supply {
			if supply != 0 {
				total.Ends = append(total.Ends, End{v, supply, sent[v] - arrived[v]})
			}
			if supply < 0 {
				total.Delivered += arrived[v] - sent[v]
			}
		}
		u.addArrivals(m, r, k, arrived)
		u.Commodities = append(u.Commodities, total)
		clear(sent)
		clear(arrived)
	}
	return u
}

func (u *Usage) addArrivals(m *network.Multiflow, r *network.Result, k int, arrived []float64) {
	for i, t := range m.NodeTerms {
		switch t.Commodity {
		case network.AllCommodities:
			u.Nodes[i] = Node{u.Nodes[i].Arrivals + arrived[t.Node], At(r.NodeTolls, t.Node)}
		case k:
			u.Nodes[i] = Node{arrived[t.Node], At(r.Commodities[k].NodeTolls, t.Node)}
		}
	}
}

// At returns an entry of tolls, which a result leaves out where all are zero.
func At(tolls []float64, i int) float64 {
	if i < len(tolls) {
		return tolls[i]
	}
	return 0
}

// Rounded returns a number to so many significant digits.
func Rounded(x float64, digits int) network.Decimal {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64) // It reads what it wrote.
	return network.FloatDecimal(rounded + 0)
}

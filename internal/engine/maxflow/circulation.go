package maxflow

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/engine/mincost"
	"github.com/flowd-engine/flowd/network"
)

// circulation is the [mincost.Form] of a maximum flow. It has a last arc, of cost −1,
// that returns the flow from the sink to the source.
type circulation struct{ problem, network *network.Network }

func newCirculation(n *network.Network) circulation {
	c := circulation{problem: n, network: &network.Network{Supply: n.Supply}}
	for a := range n.Arcs() {
		c.network.AddArc(n.Arc(a))
	}
	c.network.AddArc(network.Arc{Tail: n.Sink, Head: n.Source, Cost: network.NewDecimal(-1, 0), Uncapacitated: true})
	return c
}

func (c circulation) Network() *network.Network      { return c.network }
func (c circulation) Problem() *network.Network      { return c.problem }
func (c circulation) Objective(cost float64) float64 { return -cost }

// Prices puts the sink at 0, and clamps the others to at most 1. Where nothing flows, an iterate's may be further apart.
func (c circulation) Prices(iterate []float64) []float64 {
	prices := make([]float64, len(iterate))
	for v, price := range iterate {
		prices[v] = min(max(price-iterate[c.problem.Sink], 0), 1)
	}
	return prices
}

func (c circulation) Restore(r *network.Result) {
	n := c.problem
	if r.Status == network.StatusUnbounded {
		cycle := r.Certificate.Cycle
		back := slices.Index(cycle, n.Arcs()+1)
		r.Certificate.Cycle = slices.Concat(cycle[back+1:], cycle[:back])
		r.Flows = network.Vector{} // Zero flow is feasible, so no other needs showing.
		r.Explanation = n.Explain(r.Certificate)
		return
	}
	sourceSide := make([]int64, n.Nodes())
	for v := range sourceSide {
		if r.Prices.At(v).Cmp(r.Prices.At(n.Sink)) > 0 {
			sourceSide[v] = 1
		}
	}
	r.Objective = new(r.Flows.At(n.Arcs()))
	r.Flows, r.Prices = mincost.Prefix(&r.Flows, n.Arcs()), network.Ints(sourceSide, 0)
}

package actors

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/method/altstep"
	"github.com/flowd-engine/flowd/network"
)

// reduction is a network in the minimum-cost form that the methods take. A maximum
// flow gains a last arc, of cost −1, that returns the flow from the sink to the source.
// For a balance it is [network.Network.Balanced].
type reduction struct {
	original, minCost *network.Network
	balance           network.Balance
}

func reduce(n *network.Network, balance network.Balance) reduction {
	if n.Kind != network.MaxFlow {
		return reduction{n, n.Balanced(balance), balance}
	}
	circulation := &network.Network{Supply: n.Supply}
	for a := range n.Arcs() {
		circulation.AddArc(n.Arc(a))
	}
	circulation.AddArc(network.Arc{Tail: n.Sink, Head: n.Source, Cost: network.NewDecimal(-1, 0), Uncapacitated: true})
	return reduction{original: n, minCost: circulation}
}

func (r reduction) objective(cost float64) float64 {
	if r.original.Kind == network.MaxFlow {
		return -cost
	}
	return cost
}

// restore turns an exact result for the minimum-cost form into one for the original.
func (r reduction) restore(result *network.Result) {
	explains := r.minCost
	if r.original.Kind == network.MaxFlow {
		explains = r.original
		r.restoreMaxFlow(result)
	} else if r.minCost != r.original {
		r.restoreBalance(result)
	}
	if c := result.Certificate; c != nil {
		if result.Explanation = explains.Explain(c); c.Cut != nil && r.balance != network.BalanceMost {
			result.Explanation += " The option balance lets supplies or demands go unmet."
		}
	}
}

func (r reduction) restoreBalance(result *network.Result) {
	n := r.original
	if result.Balance = r.balance; result.Status != network.StatusOptimal {
		if c := result.Certificate; slices.Contains(c.Cut, n.Nodes()+1) { // the other side proves as much
			inside := c.Cut
			c.Cut = nil
			for v := 1; v <= n.Nodes(); v++ {
				if _, found := slices.BinarySearch(inside, v); !found {
					c.Cut = append(c.Cut, v)
				}
			}
		}
		return
	}
	var prices network.Vector
	for v := range n.Nodes() {
		prices.Append(result.Prices.At(v).Sub(result.Prices.At(n.Nodes())))
	}
	result.Unrouted = network.Zeros(n.Nodes())
	for a := n.Arcs(); a < r.minCost.Arcs(); a++ {
		v := int(min(r.minCost.Tail[a], r.minCost.Head[a]))
		result.Unrouted.Set(v, result.Flows.At(a).Mul(network.NewDecimal(int64(n.Supply.At(v).Sign()), 0)))
	}
	result.Flows, result.Prices = r.ownFlows(result), prices
	result.Objective = new(n.Cost.Dot(&result.Flows))
}

func (r reduction) ownFlows(result *network.Result) (flows network.Vector) {
	for a := range r.original.Arcs() {
		flows.Append(result.Flows.At(a))
	}
	return flows
}

func (r reduction) restoreMaxFlow(result *network.Result) {
	n := r.original
	if result.Status == network.StatusUnbounded {
		cycle := result.Certificate.Cycle
		back := slices.Index(cycle, n.Arcs()+1)
		result.Certificate.Cycle = slices.Concat(cycle[back+1:], cycle[:back])
		return
	}
	sourceSide := make([]int64, n.Nodes())
	for v := range sourceSide {
		if result.Prices.At(v).Cmp(result.Prices.At(n.Sink)) > 0 {
			sourceSide[v] = 1
		}
	}
	value := result.Flows.At(n.Arcs())
	result.Objective, result.Flows, result.Prices = &value, r.ownFlows(result), network.Ints(sourceSide, 0)
}

// approximate returns an iterate of the minimum-cost form as a result for the original.
func (r reduction) approximate(it altstep.Iterate) *network.Result {
	n := r.original
	flows := make([]float64, r.minCost.Arcs())
	for a := range n.Arcs() {
		flows[a] = n.Lower.Float(a)
	}
	for i, a := range it.Arcs {
		flows[a] += it.Flows[i]
	}
	result := &network.Result{Status: network.StatusOptimal, Flows: network.Floats(flows[:n.Arcs()])}
	prices := slices.Clone(it.Prices[:n.Nodes()])
	if n.Kind == network.MaxFlow { // where nothing flows, the prices may be further apart than 1
		for v, price := range it.Prices {
			prices[v] = min(max(price-it.Prices[n.Sink], 0), 1)
		}
	}
	result.Prices = network.Floats(prices)
	objective, residuals := n.Measure(&result.Flows, &result.Prices)
	result.Objective, result.Residuals = new(network.FloatDecimal(objective)), &residuals
	return result
}

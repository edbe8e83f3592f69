package usage

import (
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// ExpansionOf returns the expansion that an optimum of a plan solves, or nil if the vectors are not of its sizes.
func ExpansionOf(p *network.Plan, r *network.Result) *network.Expansion {
	if r.Status != network.StatusOptimal || r.Expanded == nil || r.Costs == nil || r.Flows.Len() != len(p.Arcs) {
		return nil
	}
	x, err := p.ExpandFor(r)
	if err != nil {
		return nil
	}
	nodes, arcs := x.Problem.Size()
	solution := x.Result(r)
	fits := solution.Flows.Len() == arcs && solution.Prices.Len() == nodes && solution.Unrouted.Len()%max(nodes, 1) == 0
	if m, isShared := x.Problem.(*network.Multiflow); isShared {
		lacksPrices := func(own network.CommodityFlow) bool { return len(own.Prices) != nodes }
		fits = Fits(m, solution) && !slices.ContainsFunc(solution.Commodities, lacksPrices)
	}
	if !fits {
		return nil
	}
	return x
}

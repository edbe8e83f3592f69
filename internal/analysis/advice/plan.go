package advice

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/analysis/usage"
	"github.com/flowd-engine/flowd/network"
)

// forPlan advises on the plan's expansion, in the plan's own words. An infeasible result has its obstacles already.
func forPlan(p *network.Plan, r *network.Result) Advice {
	if r.Status != network.StatusOptimal || max(len(p.Periods), 1)*len(p.Arcs) > mostArcs {
		return Advice{}
	}
	x := usage.ExpansionOf(p, r)
	if x == nil {
		return Advice{}
	}
	if m, isShared := x.Problem.(*network.Multiflow); isShared {
		return Advice{Shares: planShares(x, r), Tolls: planTolls(x, m, r.Expanded)}
	}
	if !r.Exact {
		return Advice{}
	}
	s := newSolved(x.Problem, x.Result(r))
	s.expansion = x
	return s.optimal()
}

// mayWiden reports whether a part's capacity is a limit that a planner could raise. A supply that must all be used is none.
func mayWiden(x *network.Expansion, part network.Part) bool {
	switch part.Kind {
	case network.PartLane, network.PartHandling, network.PartStock:
		return true
	case network.PartProduction:
		return x.Plan().Balance == network.BalanceSupplyLimit || x.Plan().Balance == network.BalanceMost
	}
	return false
}

// bottleneckOf returns the limit of a part that all commodities share.
func bottleneckOf(x *network.Expansion, part network.Part) Bottleneck {
	cell := x.Cell(part, network.AllCommodities)
	b := Bottleneck{Name: cell.String(), Tail: int(part.Index), Head: int(part.Index), Capacity: cell.Value}
	switch part.Kind {
	case network.PartLane:
		arc := x.Plan().Arcs[part.Index]
		b.Name, b.Tail, b.Head = cell.Place(), arc.Tail, arc.Head
	case network.PartHandling:
		b.Name = "through " + cell.Place()
	}
	return b
}

func planTolls(x *network.Expansion, m *network.Multiflow, solution *network.Expanded) []Bottleneck {
	var full []Bottleneck
	for j, part := range x.Parts {
		toll, capacity := usage.At(solution.Tolls, j), m.Arcs[j].Capacity
		if toll <= 0 || capacity == 0 || solution.Flows.Float(j) < fullShare*capacity || !mayWiden(x, part) {
			continue
		}
		b := bottleneckOf(x, part)
		b.Worth = shown(toll * capacity / b.Capacity.Float64()) // The arc may count in other units than the plan.
		full = append(full, b)
	}
	return highest(full)
}

// planShares returns nothing for a plan that has only yields.
func planShares(x *network.Expansion, r *network.Result) (shares []Share) {
	p := x.Plan()
	if len(p.Commodities) == 0 {
		return nil
	}
	delivered, cost := make([]float64, len(p.Commodities)), make([]float64, len(p.Commodities))
	for _, supply := range x.Problem.(*network.Multiflow).Supplies { // An expansion has only demands.
		delivered[supply.Commodity] -= supply.Amount
	}
	for a := range x.Activities(r.Expanded) {
		cost[a.Commodity] += a.Cost().Float64()
		if a.Kind == network.PartShortfall {
			delivered[a.Commodity] -= a.Flow.Float64()
		}
	}
	for k, name := range p.Commodities {
		shares = append(shares, Share{fmt.Sprintf("%.60s", name), shown(delivered[k]), shown(cost[k])})
	}
	slices.SortStableFunc(shares, func(a, b Share) int {
		return cmp.Compare(math.Abs(b.Cost.Float64()), math.Abs(a.Cost.Float64()))
	})
	return shares
}

package network

import (
	"context"
	"fmt"
	"slices"
)

func (p *Plan) check(ctx context.Context, r *Result) error {
	x, err := p.ExpandFor(r)
	if err != nil {
		return refuted("the result answers a question that does not fit the problem: %v", err)
	}
	return x.Check(ctx, r)
}

// Check is [CheckContext] for a result of the plan, under the question and the balance with which that was expanded.
func (x *Expansion) Check(ctx context.Context, r *Result) error {
	if err := x.Problem.check(ctx, x.Result(r)); err != nil || r.Status != StatusOptimal {
		return err
	}
	if r.Expanded == nil || r.Costs == nil || r.Shortfall == nil {
		return refuted("the result must have its expanded solution, its costs and its shortfall")
	}
	want := &Result{Exact: r.Exact, Planned: Planned{Expanded: r.Expanded}}
	x.summarise(want)
	for what, follows := range map[string]bool{
		"flows": sameNumbers(&r.Flows, &want.Flows), "prices": sameNumbers(&r.Prices, &want.Prices),
		"commodities": slices.EqualFunc(r.Commodities, want.Commodities, sameFlows), "tolls": slices.Equal(r.Tolls, want.Tolls),
		"sites": slices.EqualFunc(r.Sites, want.Sites, sameSite), "costs": fmt.Sprint(*r.Costs) == fmt.Sprint(*want.Costs),
		"shortfall": r.Shortfall.Cmp(*want.Shortfall) == 0, "periods": slices.Equal(r.Periods, x.plan.Periods),
	} {
		if !follows {
			return refuted("the result's %s must follow from its expanded solution", what)
		}
	}
	return nil
}

func sameNumbers(v, w *Vector) bool {
	for i := range min(v.Len(), w.Len()) {
		if v.At(i).Cmp(w.At(i)) != 0 {
			return false
		}
	}
	return v.Len() == w.Len()
}

func sameFlows(a, b CommodityFlow) bool {
	return a.Name == b.Name && a.Period == b.Period && slices.Equal(a.Arcs, b.Arcs) && slices.Equal(a.Flows, b.Flows)
}

func sameSite(a, b SiteFlow) bool {
	return a.Node == b.Node && a.Scope == b.Scope &&
		a.Production.Cmp(b.Production) == 0 && a.Stock.Cmp(b.Stock) == 0 && a.Shortfall.Cmp(b.Shortfall) == 0
}

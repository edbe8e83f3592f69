package solution

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/analysis/usage"
	"github.com/flowd-engine/flowd/network"
)

// schedule is the solution of a [network.Plan], added up as its tables show it.
type schedule struct {
	*Writer
	*network.Expansion
	p *network.Plan
	r *network.Result

	// shipments has the activities on lanes, and laneCosts their sum for each arc.
	shipments []network.Activity
	laneCosts []network.Decimal
	// stays goes by node, then by period, and then by commodity. A plan always has one of each.
	stays                []totals
	periods, commodities int
	byPeriod             []totals
}

// totals is what happens at some nodes. For a period, the costs include those of its lanes.
type totals struct {
	demand, production, stock, shortfall network.Decimal
	costs                                network.Costs
}

func (t *totals) add(a network.Activity) {
	t.costs.Add(a)
	switch a.Kind {
	case network.PartProduction:
		t.production = t.production.Add(a.Flow)
	case network.PartStock:
		t.stock = t.stock.Add(a.Flow)
	case network.PartShortfall:
		t.shortfall = t.shortfall.Add(a.Flow)
	}
}

func (t *totals) cost() (sum network.Decimal) {
	for _, amount := range t.costs.All {
		sum = sum.Add(*amount)
	}
	return sum
}

// scheduleParts returns nil for a solution that is not of the plan's size.
func scheduleParts(l *Writer, p *network.Plan, r *network.Result) []part {
	x := usage.ExpansionOf(p, r)
	if x == nil {
		return nil
	}
	s := &schedule{Writer: l, Expansion: x, p: p, r: r, periods: max(len(p.Periods), 1), commodities: max(len(p.Commodities), 1)}
	s.addUp()
	parts := []part{{"flow", s.flows()}, {"lane", s.lanes()}, {"site", s.sites()}}
	if len(p.Periods) > 0 {
		parts = append([]part{{"period", s.overview()}}, parts...)
	}
	return parts
}

func (s *schedule) stay(v, t, k int) *totals { return &s.stays[(v*s.periods+t)*s.commodities+k] }

// row returns the values of a node that hold for one commodity alone, or for the only one.
func (s *schedule) row(v, t, k int) network.Site {
	if len(s.p.Commodities) == 0 {
		k = network.AllCommodities
	}
	return s.Site(v, t, k)
}

func (s *schedule) addUp() {
	s.laneCosts, s.byPeriod = make([]network.Decimal, len(s.p.Arcs)), make([]totals, s.periods)
	s.stays = make([]totals, s.p.Nodes*s.periods*s.commodities)
	for a := range s.Activities(s.r.Expanded) {
		s.byPeriod[a.Period].add(a)
		if a.Kind == network.PartLane {
			s.shipments, s.laneCosts[a.Index] = append(s.shipments, a), s.laneCosts[a.Index].Add(a.Cost())
		} else {
			s.stay(int(a.Index), int(a.Period), a.Commodity).add(a)
		}
	}
	s.eachStay(func(v, t, k int) bool {
		if demand := s.row(v, t, k).Demand; demand != nil {
			s.stay(v, t, k).demand, s.byPeriod[t].demand = *demand, s.byPeriod[t].demand.Add(*demand)
		}
		return true
	})
}

func (s *schedule) eachStay(do func(v, t, k int) (goOn bool)) {
	for i := range s.stays {
		if goOn := do(i/s.commodities/s.periods, i/s.commodities%s.periods, i%s.commodities); !goOn {
			return
		}
	}
}

// amounts returns the cells of some numbers, without the noise of floating point.
func (s *schedule) amounts(numbers ...network.Decimal) []any {
	cells := make([]any, len(numbers))
	for i, each := range numbers {
		cells[i] = each
		if !s.r.Exact {
			cells[i] = number(each.Float64())
		}
	}
	return cells
}

// scoped returns those of a period's and a commodity's cells that the plan has a column for.
func scoped[T any](p *network.Plan, period, commodity T) (cells []T) {
	if len(p.Periods) > 0 {
		cells = append(cells, period)
	}
	if len(p.Commodities) > 0 {
		cells = append(cells, commodity)
	}
	return cells
}

func (s *schedule) scope(t, k int) []any {
	scope := s.p.Scope(t, k)
	return scoped[any](s.p, scope.Period, scope.Commodity)
}

func (s *schedule) ends(a int) []any {
	return []any{s.p.NodeName(s.p.Arcs[a].Tail), s.p.NodeName(s.p.Arcs[a].Head)}
}

// scheduleHeadings are those that the tables of a schedule may have, beside the usual ones.
var scheduleHeadings = []string{
	"kind", "period", "commodity", "arrives", "arrives_in", "toll", "demand", "production", "stock", "shortfall",
	"transport_cost", "handling_cost", "production_cost", "holding_cost", "penalty_cost",
}

func (s *schedule) overview() Table {
	headings := []string{"period", "demand", "production", "stock", "shortfall"}
	for kind := range s.r.Costs.All {
		headings = append(headings, kind+"_cost")
	}
	return listed("Periods", append(headings, "total_cost"), s.periods, func(t int) []any {
		all := &s.byPeriod[t]
		numbers := []network.Decimal{all.demand, all.production, all.stock, all.shortfall}
		for _, amount := range all.costs.All {
			numbers = append(numbers, *amount)
		}
		return append([]any{s.p.Periods[t]}, s.amounts(append(numbers, all.cost())...)...)
	})
}

// flows has a row for what leaves on a lane in a period. Its capacity is the one that all commodities share.
func (s *schedule) flows() Table {
	headings := append([]string{"from", "to"}, scoped(s.p, "period", "commodity")...)
	headings = append(headings, "flow", "cost", "total_cost", "capacity")
	hasDelays := slices.ContainsFunc(s.p.Lanes, func(l network.Lane) bool { return l.Delay() > 0 })
	if hasDelays {
		headings = append(headings, "arrives_in")
	}
	hasYields := slices.ContainsFunc(s.p.Lanes, network.Lane.HasYield)
	if hasYields {
		headings = append(headings, "arrives")
	}
	return listed("Flows", withCarried(headings, s.Arcs.Headings, scheduleHeadings...), len(s.shipments), func(i int) []any {
		sent := s.shipments[i]
		a, t := int(sent.Index), int(sent.Period)
		lane := s.Lane(a, t, network.AllCommodities)
		cells := slices.Concat(s.ends(a), s.scope(t, sent.Commodity), s.amounts(sent.Flow, sent.UnitCost, sent.Cost()))
		cells = append(cells, optional(lane.Capacity))
		if hasDelays {
			cells = append(cells, s.p.Periods[t+lane.Delay()])
		}
		if lane.HasYield() {
			cells = append(cells, s.amounts(sent.Flow.Mul(*lane.Yield))...)
		} else if hasYields {
			cells = append(cells, s.amounts(sent.Flow)...)
		}
		return append(cells, s.Arcs.Row(a)...)
	})
}

// lanes has each arc's totals.
func (s *schedule) lanes() Table {
	headings := []string{"from", "to", "flow", "total_cost"}
	if s.r.Tolls != nil {
		headings = append(headings, "toll")
	}
	return listed("Lanes", withCarried(headings, s.Arcs.Headings, scheduleHeadings...), len(s.p.Arcs), func(a int) []any {
		cells := append(s.ends(a), s.amounts(s.r.Flows.At(a), s.laneCosts[a])...)
		if s.r.Tolls != nil {
			cells = append(cells, number(usage.At(s.r.Tolls, a)))
		}
		return append(cells, s.Arcs.Row(a)...)
	})
}

func (s *schedule) sites() Table {
	own := append([]string{"site"}, scoped(s.p, "period", "commodity")...)
	own = append(own, "demand", "production", "stock", "shortfall", "price", "total_cost")
	headings := withCarried(own, s.Nodes.Headings, scheduleHeadings...)
	return Table{"Sites", headings, func(yield func([]any) bool) {
		s.eachStay(func(v, t, k int) bool {
			here, price := s.stay(v, t, k), s.Price(s.r.Expanded, v, t, k)
			numbers := s.amounts(here.demand, here.production, here.stock, here.shortfall, price, here.cost())
			return yield(slices.Concat([]any{s.p.NodeName(v)}, s.scope(t, k), numbers, s.Nodes.Row(v)))
		})
	}}
}

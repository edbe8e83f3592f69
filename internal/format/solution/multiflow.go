package solution

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/analysis/usage"
	"github.com/flowd-engine/flowd/network"
)

// sharedPlan is the solution of a problem with commodities, yields or trips.
type sharedPlan struct {
	*Writer
	m *network.Multiflow
	r *network.Result
	u *usage.Usage
}

// planDigits leaves out the noise of floating point, and keeps more than any tolerance vouches for.
const planDigits = 12

func number(x float64) network.Decimal { return usage.Rounded(x, planDigits) }

// limitCells returns the cells of a capacity and of its slack.
func limitCells(capacity, load float64) (limit, slack any) {
	if math.IsInf(capacity, 1) {
		return nil, nil
	}
	return number(capacity), number(capacity).Sub(number(load))
}

// part is a sheet of a solution, with the kind by which a CSV file tells its rows apart.
type part struct {
	kind string
	Table
}

func sharedParts(l *Writer, m *network.Multiflow, r *network.Result) (parts []part) {
	p := &sharedPlan{l, m, r, usage.Of(m, r)}
	add := func(kind string, t Table) { parts = append(parts, part{kind, t}) }
	add("commodity", p.commodities())
	add("flow", p.flows())
	if r.Times == nil {
		add("lane", p.lanes())
	} else {
		add("lane", p.links())
		add("trip", p.trips())
	}
	if len(m.Trips) == 0 {
		add("supply", p.supplies())
	}
	if len(m.NodeTerms) > 0 {
		add("site", p.sites())
	}
	return parts
}

// listed returns a table with a row for each of some items.
func listed(name string, headings []string, count int, row func(int) []any) Table {
	return Table{name, headings, func(yield func([]any) bool) {
		for i := range count {
			if !yield(row(i)) {
				return
			}
		}
	}}
}

func (p *sharedPlan) ends(a int) []any {
	return []any{p.m.NodeName(p.m.Arcs[a].Tail), p.m.NodeName(p.m.Arcs[a].Head)}
}

func (p *sharedPlan) commodities() Table {
	return listed("Commodities", []string{"commodity", "delivered", "total_cost"}, len(p.u.Commodities), func(k int) []any {
		c := &p.u.Commodities[k]
		return []any{c.Name, number(c.Delivered), number(c.Cost)}
	})
}

func (p *sharedPlan) flows() Table {
	return Table{"Flows", []string{"from", "to", "commodity", "flow", "cost", "total_cost"}, func(yield func([]any) bool) {
		for k, own := range p.r.Commodities {
			for i, flow := range own.Flows {
				cost := p.u.Commodities[k].UnitCosts[i]
				if !yield(append(p.ends(own.Arcs[i]-1), own.Name, number(flow), number(cost), number(cost*math.Abs(flow)))) {
					return
				}
			}
		}
	}}
}

func (p *sharedPlan) lanes() Table {
	headings := []string{"from", "to", "flow", "capacity", "slack", "toll", "total_cost"}
	hasYields := slices.ContainsFunc(p.m.Arcs, func(arc network.SharedArc) bool { return arc.Yield != 1 })
	if hasYields {
		headings = append(headings, "yield", "arrives")
	}
	return listed("Lanes", p.withCarried(headings), len(p.m.Arcs), func(a int) []any {
		arc, flow := &p.m.Arcs[a], p.r.Flows.Float(a)
		capacity, slack := limitCells(arc.Capacity, flow)
		cells := append(p.ends(a), number(flow), capacity, slack, number(usage.At(p.r.Tolls, a)), number(p.u.ArcCosts[a]))
		if hasYields {
			cells = append(cells, number(arc.Yield), number(arc.Yield*flow))
		}
		return append(cells, p.Arcs.Row(a)...)
	})
}

// links is the lanes under congestion, where a capacity is no limit.
func (p *sharedPlan) links() Table {
	headings := []string{"from", "to", "flow", "capacity", "free_time", "time", "toll", "total_cost"}
	return listed("Lanes", p.withCarried(headings), len(p.m.Arcs), func(a int) []any {
		arc, flow := &p.m.Arcs[a], p.r.Flows.Float(a)
		capacity, _ := limitCells(arc.Capacity, flow)
		cells := append(p.ends(a), number(flow), capacity, number(arc.Cost), number(p.r.Times[a]))
		if arc.Reserved { // A closed arc has no time.
			cells[4], cells[5] = nil, nil
		}
		return slices.Concat(cells, []any{number(usage.At(p.r.Tolls, a)), number(p.u.ArcCosts[a])}, p.Arcs.Row(a))
	})
}

func (p *sharedPlan) withCarried(own []string) []string {
	return withCarried(own, p.Arcs.Headings, "kind", "commodity", "delivered", "toll", "yield", "arrives", "free_time", "time",
		"amount", "sent")
}

func (p *sharedPlan) trips() Table {
	return listed("Trips", []string{"from", "to", "amount", "time"}, len(p.m.Trips), func(i int) []any {
		t := p.m.Trips[i]
		return []any{p.m.NodeName(t.Origin), p.m.NodeName(t.Destination), number(t.Amount), number(p.r.TripTimes[i])}
	})
}

func (p *sharedPlan) supplies() Table {
	return Table{"Supplies", []string{"site", "commodity", "supply", "sent", "price"}, func(yield func([]any) bool) {
		for k, c := range p.u.Commodities {
			for _, end := range c.Ends {
				price := usage.At(p.r.Commodities[k].Prices, end.Node)
				if !yield([]any{p.m.NodeName(end.Node), c.Name, number(end.Supply), number(end.Sent), number(price)}) {
					return
				}
			}
		}
	}}
}

func (p *sharedPlan) sites() Table {
	headings := []string{"site", "commodity", "throughput", "capacity", "slack", "cost", "toll"}
	return listed("Sites", headings, len(p.m.NodeTerms), func(i int) []any {
		t, used := p.m.NodeTerms[i], p.u.Nodes[i]
		var commodity any
		if t.Commodity != network.AllCommodities {
			commodity = p.u.Commodities[t.Commodity].Name
		}
		capacity, slack := limitCells(t.Capacity, used.Arrivals)
		return []any{p.m.NodeName(t.Node), commodity, number(used.Arrivals), capacity, slack, number(t.Cost), number(used.Toll)}
	})
}

// withKinds puts some tables in one. Its first column gives each row's kind, and a site stands under from.
func withKinds(tables []part) Table {
	all := slices.DeleteFunc([]string{"kind", "from", "to", "period", "commodity", "flow"}, func(heading string) bool {
		hasIt := func(t part) bool { return slices.Contains(t.Headings, heading) }
		return heading != "kind" && !slices.ContainsFunc(tables, hasIt)
	})
	parts := make([]Table, len(tables))
	for i, t := range tables {
		headings := append([]string{"kind"}, t.Headings...)
		if headings[1] == "site" {
			headings[1] = "from"
		}
		if own := slices.Index(t.Headings, "kind"); own >= 0 {
			headings[own+1] = "kind (input)"
		}
		all = append(all, headings...)
		parts[i] = Table{t.Name, headings, func(yield func([]any) bool) {
			for cells := range t.Rows {
				if !yield(append([]any{t.kind}, cells...)) {
					return
				}
			}
		}}
	}
	return stacked(all, parts)
}

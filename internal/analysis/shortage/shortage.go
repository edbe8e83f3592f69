// Package shortage tells a planner why a problem has no plan: who is short, by how much, and which limits bind.
// It reads that from the closest plan, which is the optimum of [network.Plan.Relax].
package shortage

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/internal/analysis"
	"github.com/flowd-engine/flowd/internal/analysis/usage"
	"github.com/flowd-engine/flowd/network"
)

const (
	// slight is the share of an amount that an iteration's tolerance may explain. It also bounds a price that counts as none.
	slight = 1e-4
	// shownDigits is as many as the default tolerance vouches for, and mostNamed how many things a sentence names.
	shownDigits, mostNamed = 5, 5
	// mostListed bounds each list of a result, which has no vectors to leave out.
	mostListed = 1000
)

// closest is the optimum of a relaxed plan.
type closest struct {
	*network.Expansion
	r *network.Result
	network.Obstacles
	// unmet has the nodes of the expansion that lack flow, and unsent those that have too much.
	unmet, unsent []int
}

// Find returns what keeps a plan from being feasible, with that in words. It returns nothing if it cannot tell.
func Find(p *network.Plan, solve func(network.Problem) (*network.Result, error)) (_ network.Obstacles, explanation string) {
	x, err := p.Relax()
	if err != nil {
		return network.Obstacles{}, ""
	}
	r, err := solve(x.Problem)
	if err != nil || r.Status != network.StatusOptimal {
		return network.Obstacles{}, ""
	}
	c := &closest{Expansion: x, r: r}
	if n, isPlain := x.Problem.(*network.Network); isPlain {
		c.readPlain(n)
	} else {
		c.readShared(x.Problem.(*network.Multiflow))
	}
	slices.SortStableFunc(c.Shortages, func(a, b network.Shortage) int { return b.Short.Cmp(a.Short) })
	slices.SortStableFunc(c.Binding, func(a, b network.Cell) int { return b.Value.Cmp(a.Value) })
	explanation = c.explain()
	c.Shortages, c.Binding = c.Shortages[:min(len(c.Shortages), mostListed)], c.Binding[:min(len(c.Binding), mostListed)]
	return c.Obstacles, explanation
}

// isElastic reports whether a part's flow, or its lack, is what falls short. Only such a part has a cost.
func isElastic(part network.Part, cost float64) (byFlow, byLack bool) {
	return cost > 0, cost < 0 && part.Kind != network.PartWaiver
}

func (c *closest) readPlain(n *network.Network) {
	for j, part := range c.Parts {
		flow := c.r.Flows.At(j)
		switch byFlow, byLack := isElastic(part, n.Cost.Float(j)); {
		case byFlow && flow.Sign() > 0:
			c.Shortages = append(c.Shortages, network.Shortage{Cell: c.Cell(part, network.AllCommodities), Short: flow})
			if part.Kind == network.PartShortfall {
				c.unmet = append(c.unmet, int(n.Head[j]))
			}
		case byLack && flow.Cmp(n.Upper.At(j)) < 0:
			short := network.Shortage{Cell: c.Cell(part, network.AllCommodities), Short: n.Upper.At(j).Sub(flow)}
			c.Shortages, c.unsent = append(c.Shortages, short), append(c.unsent, int(n.Head[j]))
		}
	}
	// The limits are those at the edge of the nodes that could help: the cut that is nearest to the trouble.
	g, outside := analysis.NewResidual(n, &c.r.Flows, &c.r.Prices), int32(c.Node(0, max(len(c.Plan().Periods), 1)))
	inside := func(s analysis.Step) bool {
		return g.From(s) != outside && g.To(s) != outside && c.Parts[s.Arc()].Kind != network.PartWaiver
	}
	lacking, spare := g.Reversed().ReachableBy(c.unmet, inside), g.ReachableBy(c.unsent, inside)
	for j, part := range c.Parts {
		tail, head := n.Tail[j], n.Head[j]
		helps, hinders := !lacking[tail] && lacking[head] || spare[tail] && !spare[head], lacking[tail] && !lacking[head]
		hinders = hinders || !spare[tail] && spare[head]
		isFull := n.Capacitated(j) && c.r.Flows.At(j).Cmp(n.Upper.At(j)) == 0
		switch {
		case helps && isFull:
			c.bind(part, network.AllCommodities)
		case hinders && n.Lower.At(j).Sign() > 0:
			part.Kind = network.PartWaiver // Its cell is the lower bound.
			c.Binding = append(c.Binding, c.Cell(part, network.AllCommodities))
		}
	}
}

// bind lists a part's limit, if it is one that a planner could raise.
func (c *closest) bind(part network.Part, commodity int) {
	kinds := []network.PartKind{network.PartLane, network.PartHandling, network.PartProduction, network.PartStock}
	if cell := c.Cell(part, commodity); slices.Contains(kinds, part.Kind) && cell.Value.Sign() > 0 {
		c.Binding = append(c.Binding, cell)
	}
}

func (c *closest) readShared(m *network.Multiflow) {
	short := func(j, k int, amount, whole float64) {
		if part := c.Parts[j]; amount > slight*(1+whole) {
			if part.Kind == network.PartWaiver {
				amount *= m.Arcs[j].Yield
			}
			c.Shortages = append(c.Shortages, network.Shortage{Cell: c.Cell(part, k), Short: usage.Rounded(amount, shownDigits)})
		}
	}
	// wanted marks the arcs on which some commodity would do good.
	wanted := make([]bool, len(m.Arcs))
	for k, commodity := range m.Each {
		own, flows := &c.r.Commodities[k], make([]float64, len(m.Arcs))
		for i, number := range own.Arcs {
			flows[number-1] = own.Flows[i]
		}
		for j, arc := range m.Arcs {
			capacity := commodity.Capacity[j]
			switch byFlow, byLack := isElastic(c.Parts[j], commodity.Cost[j]); {
			case capacity == 0:
				continue
			case byFlow && (arc.Reserved || len(m.Commodities) == 1):
				short(j, k, flows[j], min(capacity, arc.Capacity))
			case byLack && !math.IsInf(capacity, 1):
				short(j, k, capacity-flows[j], capacity)
			}
			helps := own.Prices[arc.Tail]-arc.Yield*own.Prices[arc.Head] > slight
			wanted[j] = wanted[j] || helps
			if helps && flows[j] >= (1-slight)*capacity {
				c.bind(c.Parts[j], k)
			}
		}
	}
	for j, arc := range m.Arcs {
		load := c.r.Flows.Float(j)
		switch byFlow, byLack := isElastic(c.Parts[j], arc.Cost); {
		case byFlow && len(m.Commodities) > 1:
			short(j, network.AllCommodities, load, arc.Capacity)
		case byLack:
			short(j, network.AllCommodities, arc.Capacity-load, arc.Capacity)
		}
		if wanted[j] && load >= (1-slight)*arc.Capacity {
			c.bind(c.Parts[j], network.AllCommodities)
		}
	}
}

// listed joins the first few of some things.
func listed[T any](things []T, words func(T) string) string {
	var parts []string
	for _, thing := range things[:min(len(things), mostNamed)] {
		parts = append(parts, words(thing))
	}
	if more := len(things) - mostNamed; more > 0 {
		parts = append(parts, fmt.Sprintf("and %d more", more))
	}
	return strings.Join(parts, "; ")
}

// sentences has, for each column that may fall short, the words for its total and for each case.
var sentences = []struct{ column, total, each string }{
	{network.ColumnLower, "Lower bounds cannot be met, by %v in all", "%s is %v below its %v"},
	{network.ColumnDemand, "Demand is short by %v in the closest plan", "%s lacks %v of %v"},
	{network.ColumnSupply, "A supply of %v cannot be sent", "%s is left with %v of %v"},
	{network.ColumnOpeningStock, "An opening stock of %v can be neither sent on nor kept", "%s is left with %v of %v"},
}

func (c *closest) explain() string {
	var words []string
	has := map[string]bool{}
	for _, s := range sentences {
		cases := slices.DeleteFunc(slices.Clone(c.Shortages), func(short network.Shortage) bool {
			return short.Column != s.column
		})
		var total network.Decimal
		for _, short := range cases {
			total = total.Add(short.Short)
		}
		has[s.column] = len(cases) > 0
		if has[s.column] {
			each := func(short network.Shortage) string {
				return fmt.Sprintf(s.each, short.Place(), short.Short, short.Value)
			}
			words = append(words, fmt.Sprintf(s.total, total)+": "+listed(cases, each)+".")
		}
	}
	switch {
	case len(words) == 0:
		return ""
	case len(c.Binding) > 0:
		each := func(cell network.Cell) string { return fmt.Sprintf("%v, %v", cell, cell.Value) }
		words = append(words, "These limits bind: "+listed(c.Binding, each)+".")
	case has[network.ColumnDemand] && len(c.Plan().Periods) > 0:
		words = append(words, "No limit binds: no open lanes bring a supply there in time.")
	case has[network.ColumnDemand]:
		words = append(words, "No limit binds: no open lanes bring a supply there.")
	}
	return strings.Join(append(words, c.remedy(has)), " ")
}

// remedy is told which columns fall short.
func (c *closest) remedy(has map[string]bool) string {
	_, isPlain := c.Problem.(*network.Network)
	isLower := func(cell network.Cell) bool { return cell.Column == network.ColumnLower }
	switch {
	case has[network.ColumnLower]:
		return "No balance would help: reduce the lower bounds."
	case has[network.ColumnOpeningStock]:
		return "Give the stock storage, or a lane by which to leave."
	case slices.ContainsFunc(c.Binding, isLower):
		return "Reduce the lower bounds, or raise another of those limits."
	case !has[network.ColumnDemand]:
		return "If supplies are only upper limits, set the option balance to supply-limit."
	case isPlain:
		return "To let demand go unmet, give it a penalty. To route as much as can be routed, set the option balance to most."
	}
	return "To let demand go unmet, give it a penalty."
}

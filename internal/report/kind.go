package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/solution"
	"github.com/flowd-engine/flowd/network"
)

// kind is what sort of question a solve answers. Each has its own words and tables.
type kind string

const (
	shipping   kind = ""
	maxFlow    kind = "maximum flow"
	assignment kind = "assignment"
	program    kind = "program"
	process    kind = "process"
)

// kindOf goes by the result alone where there is no problem.
func kindOf(problem network.Problem, r *network.Result) kind {
	n, isNetwork := problem.(*network.Network)
	m, isMatrix := problem.(*network.Matrix)
	switch {
	case r.X.Len() > 0:
		return program
	case r.Values.Len() > 0:
		return process
	case len(r.Sources) > 0 || isNetwork && n.Kind == network.MaxFlow:
		return maxFlow
	case isNetwork && n.Kind == network.Assignment || isMatrix && hasUnitSupplies(&m.Supply):
		return assignment
	}
	return shipping
}

func hasUnitSupplies(supply *network.Vector) bool {
	for v := range supply.Len() {
		if math.Abs(supply.Float(v)) != 1 {
			return false
		}
	}
	return true
}

// objective returns the heading of a result's objective.
func (k kind) objective(r *network.Result) string {
	switch {
	case k == maxFlow:
		return "Maximum flow"
	case k == program || r.Congestion == network.CongestionEquilibrium:
		return "Objective"
	case k == process:
		return "Sum of the values"
	case r.Congestion != "":
		return "Total time"
	case r.Maximize:
		return "Total gain"
	}
	return "Total cost"
}

// meanings returns what the three conditions of optimality say of a result.
func (k kind) meanings(r *network.Result) [len(conditions)]string {
	said := [...]string{
		"Every balance and limit is met", "At these prices no change would pay",
		"The objective meets the bound that the prices give",
	}
	switch {
	case k == maxFlow:
		return [...]string{
			"No arc is over its capacity, and no flow is lost", "No path has room for more", "The flow fills a cut",
		}
	case k == program:
		return [...]string{
			"Every row and bound holds", "At these duals no change would pay", "The objective meets the dual bound",
		}
	case r.Congestion != "":
		said[0] = "Every trip arrives"
	case r.Unrouted.Len() > 0 && !r.Unrouted.AllZero():
		said[0] = "Every limit is kept, but the plan leaves " + Unrouted(&r.Unrouted)
	case r.Shortfall != nil && r.Shortfall.Float64() > r.Tolerance:
		said[0] = "Every limit is kept, but the plan leaves demand unmet"
	case r.Balance == network.BalanceDemandLimit && r.Unrouted.Len() == 0: // Commodities do not total what is left.
		said[0] = "Every limit is kept, but demand may go unmet"
	case k == assignment:
		said[0] = "Each is in one pair"
	}
	return said
}

// tables turns the tables of a plan's file into those of the kind.
func (k kind) tables(problem network.Problem, r *network.Result, plan []bridge.Table) []bridge.Table {
	if len(plan) == 0 {
		return nil
	}
	switch lp, isProgram := problem.(*network.LP); {
	case isProgram:
		return programTables(lp, r)
	case k == process:
		return []bridge.Table{{Name: "Policy", Headings: []string{"state", "value", "best action"}, Rows: plan[0].Rows}}
	case plan[0].Name != "Lanes":
		return plan
	case k == maxFlow:
		arcs := without(plan[0], "Arcs", "reduced_cost")
		if r.Cost == nil {
			arcs = without(arcs, "Arcs", "cost", "total_cost")
		}
		tables := append([]bridge.Table{arcs}, beyondSites(plan)...)
		if n := solution.AsArcs(problem); n != nil {
			tables = append(cutTables(n, r, arcs, plan[1]), tables...)
		}
		return tables
	case k == assignment:
		flow := slices.Index(plan[0].Headings, "flow")
		pairs := where(plan[0], func(_ int, cells []any) bool { return !isZero(cells[flow]) })
		return append([]bridge.Table{without(pairs, "Pairs", "flow", "capacity", "slack", "reduced_cost", "total_cost")},
			append(unpaired(plan), beyondSites(plan)...)...)
	}
	return plan
}

// beyondSites returns the tables that follow those of lanes and sites, which answer further questions.
func beyondSites(plan []bridge.Table) []bridge.Table { return plan[min(len(plan), 2):] }

// unpaired returns the table of those that a balance has left with no pair, if there is a balance.
func unpaired(plan []bridge.Table) []bridge.Table {
	if len(plan) < 2 || !slices.Contains(plan[1].Headings, "unrouted") {
		return nil
	}
	unrouted := slices.Index(plan[1].Headings, "unrouted")
	left := where(plan[1], func(_ int, cells []any) bool { return !isZero(cells[unrouted]) })
	return []bridge.Table{without(left, "In no pair", "price", "unrouted", "supply")}
}

// cutTables returns the arcs of a maximum flow's minimum cut, and any nodes whose capacity is in it.
func cutTables(n *network.Network, r *network.Result, arcs, sites bridge.Table) []bridge.Table {
	behind, entry := sourceSide(n, r), make([]int, n.Nodes())
	for v := range entry {
		entry[v] = v
	}
	for k, t := range n.Throughputs {
		entry[t.Node] = n.Nodes() + k
	}
	crosses := func(from, to int32) bool { return behind[from] && !behind[entry[to]] }
	tables := []bridge.Table{where(without(arcs, "Minimum cut", "slack"), func(a int, _ []any) bool {
		_, isForbidden := n.Forbidden[a]
		return !isForbidden && crosses(n.Tail[a], n.Head[a]) || r.Flows.At(a).Sign() < 0 && crosses(n.Head[a], n.Tail[a])
	})}
	isCut := func(v int, _ []any) bool { return behind[entry[v]] && !behind[v] }
	if slices.ContainsFunc(n.Throughputs, func(t network.Throughput) bool { return isCut(t.Node, nil) }) {
		nodes := without(sites, "Nodes in the minimum cut", "price", "supply", "slack", "cost", "reduced_cost", "total_cost")
		tables = append(tables, where(nodes, isCut))
	}
	return tables
}

// sourceSide marks the nodes behind a minimum cut. After them come the entries of the throughputs.
func sourceSide(n *network.Network, r *network.Result) []bool {
	var prices []network.Decimal
	for v := range n.Nodes() {
		prices = append(prices, r.Prices.At(v))
	}
	for k := range n.Throughputs {
		prices = append(prices, r.Added.Prices.At(k))
	}
	behind, least := make([]bool, len(prices)), slices.MinFunc(prices, network.Decimal.Cmp)
	for v, price := range prices {
		behind[v] = price.Cmp(least) > 0
		if r.Certificate != nil { // The prices are then those of the costs.
			_, behind[v] = slices.BinarySearch(r.Certificate.Cut, v+1)
		}
	}
	return behind
}

// where returns the rows that pass a test, which gets their places too.
func where(t bridge.Table, passes func(place int, cells []any) bool) bridge.Table {
	rows := t.Rows
	t.Rows = func(yield func([]any) bool) {
		place := -1
		for cells := range rows {
			if place++; passes(place, cells) && !yield(cells) {
				return
			}
		}
	}
	return t
}

// without returns a table under another name, less some of its columns.
func without(t bridge.Table, name string, headings ...string) bridge.Table {
	var kept []int
	out := bridge.Table{Name: name}
	for k, heading := range t.Headings {
		if !slices.Contains(headings, heading) {
			kept, out.Headings = append(kept, k), append(out.Headings, heading)
		}
	}
	out.Rows = func(yield func([]any) bool) {
		for cells := range t.Rows {
			picked := make([]any, len(kept))
			for i, k := range kept {
				picked[i] = cells[k]
			}
			if !yield(picked) {
				return
			}
		}
	}
	return out
}

// programTables parts the rows into those at a bound and the others.
func programTables(lp *network.LP, r *network.Result) []bridge.Table {
	var columns, binding, slack [][]any
	activity, size := make([]float64, len(lp.Rows)), make([]float64, len(lp.Rows))
	for j, c := range lp.Columns {
		name := cmp.Or(c.Name, format.ColumnName(j))
		columns = append(columns, []any{name, r.X.At(j), finite(c.Lower), finite(c.Upper), finite(c.Cost)})
		for _, e := range c.Entries {
			activity[e.Row] += e.Value * r.X.Float(j)
			size[e.Row] = max(size[e.Row], math.Abs(e.Value*r.X.Float(j)))
		}
	}
	for i, row := range lp.Rows {
		name, room := cmp.Or(row.Name, format.RowName(i)), min(activity[i]-row.Lower, row.Upper-activity[i])
		cells := []any{name, finite(activity[i]), finite(row.Lower), finite(row.Upper)}
		if room <= r.Tolerance*(1+size[i]) {
			binding = append(binding, append(cells, r.Duals.At(i)))
		} else {
			slack = append(slack, append(cells, finite(room)))
		}
	}
	var budgets [][]any
	for k, b := range lp.Budgets {
		row := len(lp.Rows) + k
		budgets = append(budgets, []any{cmp.Or(b.Name, format.RowName(row)), finite(b.Limit), r.Duals.At(row)})
	}
	var tables []bridge.Table
	add := func(name string, rows [][]any, headings ...string) {
		if len(rows) > 0 {
			tables = append(tables, bridge.Table{Name: name, Headings: headings, Rows: slices.Values(rows)})
		}
	}
	add("Variables", columns, "name", "value", "lower", "upper", "coefficient")
	add("Binding rows", binding, "name", "activity", "lower", "upper", "dual")
	add("Rows with room", slack, "name", "activity", "lower", "upper", "room")
	add("Budgets", budgets, "name", "limit", "dual")
	return tables
}

// finite returns a number's cell, which is empty for no limit.
func finite(x float64) any {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return nil
	}
	return network.FloatDecimal(x)
}

package solution

import (
	"cmp"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/internal/analysis"
	"github.com/flowd-engine/flowd/internal/analysis/advice"
	"github.com/flowd-engine/flowd/network"
)

// optional returns the cell of a number that may be missing or infinite.
func optional(d *network.Decimal) any {
	if d == nil || d.IsInf() {
		return nil
	}
	return *d
}

func textCell(text string) any {
	if text == "" {
		return nil
	}
	return text
}

// tabled returns a table with a row for each thing. It leaves out those of the columns marked "?" that no row fills.
func tabled[T any](name, columns string, things []T, row func(T) []any) Table {
	all := strings.Fields(columns)
	var headings []string
	var kept []int
	for c, column := range all {
		heading, isOptional := strings.CutSuffix(column, "?")
		if !isOptional || slices.ContainsFunc(things, func(thing T) bool { return row(thing)[c] != nil }) {
			headings, kept = append(headings, heading), append(kept, c)
		}
	}
	return listed(name, headings, len(things), func(i int) []any {
		cells := row(things[i])
		for place, c := range kept {
			cells[place] = cells[c]
		}
		return cells[:len(kept)]
	})
}

// Findings returns the tables of the questions that a result answers without its problem, which is all but the ranges.
func Findings(r *network.Result) (tables []Table) {
	for _, p := range findingParts(nil, r) {
		tables = append(tables, p.Table)
	}
	return tables
}

// findingParts returns a table for each question that a result answers.
func findingParts(problem network.Problem, r *network.Result) (parts []part) {
	add := func(kind string, count int, table func() Table) {
		if count > 0 {
			parts = append(parts, part{kind, table()})
		}
	}
	moves := movesOf(r.Scenarios)
	add("route", len(r.Routes), func() Table { return routeTable(r.Routes) })
	add("service", len(r.CostToServe), func() Table { return serviceTable(r.CostToServe) })
	if problem != nil {
		add("range", len(r.CostNow), func() Table { return rangeTable(problem, r) })
	}
	add("margin", len(r.Margins), func() Table { return marginTable(r.Margins) })
	add("scenario", len(r.Scenarios), func() Table { return scenarioTable(r.Scenarios) })
	add("move", len(moves), func() Table { return moveTable(moves) })
	add("shortage", len(r.Shortages), func() Table { return shortageTable(r.Shortages) })
	add("binding", len(r.Binding), func() Table { return tabled("Binding", cellColumns, r.Binding, cellsOf) })
	return parts
}

func routeTable(routes []network.Route) Table {
	const columns = "from to route period? until? commodity? flow arrives? cost total_cost ends?"
	return tabled("Routes", columns, routes, func(route network.Route) []any {
		var ends any
		if route.Cycle {
			ends = "at its start"
		} else if route.Kept {
			ends = "in stock"
		}
		return []any{
			route.Nodes[0], route.Nodes[len(route.Nodes)-1], strings.Join(route.Nodes, " → "),
			textCell(route.Period), textCell(route.Until), textCell(route.Commodity),
			route.Flow, optional(route.Arrives), route.Cost, product(route.Flow, route.Cost), ends,
		}
	})
}

// product is exact unless it is longer than any sheet would show.
func product(a, b network.Decimal) network.Decimal {
	const longest = 18
	if exact := a.Mul(b); len(exact.String()) <= longest {
		return exact
	}
	return number(a.Float64() * b.Float64())
}

func serviceTable(served []network.Service) Table {
	return tabled("Cost to serve", "site commodity? delivered cost total_cost", served, func(s network.Service) []any {
		return []any{s.Node, textCell(s.Commodity), s.Delivered, number(s.UnitCost().Float64()), s.Cost}
	})
}

func rangeTable(problem network.Problem, r *network.Result) Table {
	o := analysis.OutlineOf(problem, false)
	ranges := slices.DeleteFunc(r.Ranges(), func(each network.Range) bool { return each.Arc > len(o.Tail) })
	return tabled("Ranges", "from to flow cost cost_low cost_high", ranges, func(each network.Range) []any {
		from, to := o.Ends(each.Arc - 1)
		return []any{from, to, r.Flows.At(each.Arc - 1), optional(each.Now), optional(each.Low), optional(each.High)}
	})
}

// cellColumns go with cellsOf. As in a problem's table, a node's row has an empty to.
const cellColumns = "from to period? commodity? column value"

func cellsOf(c network.Cell) []any {
	return []any{c.From + c.Node, textCell(c.To), textCell(c.Period), textCell(c.Commodity), c.Column, c.Value}
}

func marginTable(margins []network.Margin) Table {
	return tabled("Margins", cellColumns+" worth units", margins, func(m network.Margin) []any {
		return append(cellsOf(m.Cell), m.Worth, optional(m.Units))
	})
}

func shortageTable(shortages []network.Shortage) Table {
	return tabled("Shortages", cellColumns+" short", shortages, func(s network.Shortage) []any {
		return append(cellsOf(s.Cell), s.Short)
	})
}

func scenarioTable(outcomes []network.Outcome) Table {
	columns := "scenario status objective change shortfall?"
	for kind := range new(network.Costs).All {
		columns += " " + kind + "_cost?"
	}
	return tabled("Scenarios", columns+" explanation? warnings?", outcomes, func(o network.Outcome) []any {
		amount := func(d *network.Decimal) any {
			if d == nil || o.Exact {
				return optional(d)
			}
			return number(d.Float64())
		}
		cells := []any{o.Name, string(o.Status), amount(o.Objective), amount(o.Change), amount(o.Shortfall)}
		for _, cost := range cmp.Or(o.Costs, new(network.Costs)).All {
			if o.Costs == nil {
				cost = nil
			}
			cells = append(cells, amount(cost))
		}
		return append(cells, textCell(o.Explanation), textCell(strings.Join(o.Warnings, "; ")))
	})
}

// move is a [network.Move] with the name of its scenario.
type move struct {
	network.Move
	scenario string
}

func movesOf(outcomes []network.Outcome) (moves []move) {
	for _, o := range outcomes {
		for _, moved := range o.Moved {
			moves = append(moves, move{moved, o.Name})
		}
	}
	return moves
}

func moveTable(moves []move) Table {
	return tabled("Moves", "scenario from to before after change", moves, func(m move) []any {
		return []any{m.scenario, m.From, m.To, m.Before, m.After, m.After.Sub(m.Before)}
	})
}

// adviceTables returns the sheet that says what to widen, unless there is nothing to say.
func adviceTables(problem network.Problem, r *network.Result) []Table {
	a := advice.For(problem, r)
	var rows [][]any
	add := func(limits []advice.Bottleneck, hasWorth bool, note string) {
		for _, limit := range limits {
			var worth any
			if hasWorth {
				worth = limit.Worth
			}
			rows = append(rows, []any{limit.Name, limit.Capacity, worth, note})
		}
	}
	add(a.Savings, true, "one unit more is worth this much")
	add(a.Tolls, true, "one unit more is worth at most this much")
	add(a.Limits, false, "more would flow")
	add(a.Cut, false, "it is in the cut that holds the flow back")
	if rows == nil {
		return nil
	}
	return []Table{listed("Advice", []string{"widen", "full_at", "worth", "why"}, len(rows), func(i int) []any {
		return slices.Clone(rows[i]) // A writer may change the cells.
	})}
}

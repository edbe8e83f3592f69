package report

import (
	"cmp"
	"iter"
	"slices"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/internal/format/solution"
	"github.com/flowd-engine/flowd/network"
)

// tablesOfResult returns the tables that a result can fill without its problem.
func tablesOfResult(r *network.Result) []bridge.Table {
	tables := tablesOfVectors(r)
	for _, t := range solution.Findings(r) {
		tables = append(tables, bridge.Table(t))
	}
	return tables
}

func tablesOfVectors(r *network.Result) (tables []bridge.Table) {
	if r.Status != network.StatusOptimal { // An unbounded result's flow is not a solution.
		return nil
	}
	names := cmp.Or(r.Names, new(network.Names))
	add := func(name string, count int, headings []string, row func(int) []any) {
		if count > 0 {
			tables = append(tables, bridge.Table{Name: name, Headings: headings, Rows: func(yield func([]any) bool) {
				for i := range count {
					if !yield(row(i)) {
						return
					}
				}
			}})
		}
	}
	named := func(names []string, values *network.Vector) func(int) []any {
		return func(i int) []any { return []any{nameOrNumber(names, i), values.At(i)} }
	}
	ends, endsOf := []string{"arc"}, func(a int) []any { return []any{nameOrNumber(nil, a)} }
	if len(names.Arcs) == r.Flows.Len() {
		ends, endsOf = []string{"from", "to"}, func(a int) []any { return []any{names.Arcs[a][0], names.Arcs[a][1]} }
	}
	headings, columns := slices.Concat(ends, []string{"flow"}), []network.Vector{r.Flows}
	for k, values := range [][]float64{r.Times, r.Tolls} {
		if len(values) == r.Flows.Len() {
			headings, columns = append(headings, [...]string{"time", "toll"}[k]), append(columns, network.Floats(values))
		}
	}
	add("Lanes", r.Flows.Len(), headings, func(a int) []any {
		cells := endsOf(a)
		for _, column := range columns {
			cells = append(cells, column.At(a))
		}
		return cells
	})
	if len(r.Commodities) > 0 {
		headings := slices.Concat(ends, []string{"commodity", "flow"})
		if len(r.Periods) > 0 {
			headings = append(headings, "period")
		}
		tables = append(tables, bridge.Table{Name: "Flows", Headings: headings, Rows: commodityRows(r, endsOf)})
	}
	add("Sites", r.Prices.Len(), []string{"site", "price"}, named(names.Nodes, &r.Prices))
	add("Variables", r.X.Len(), []string{"name", "value"}, named(names.Columns, &r.X))
	add("Duals", r.Duals.Len(), []string{"name", "dual"}, named(names.Rows, &r.Duals))
	states := min(r.Values.Len(), len(r.States), len(r.Policy))
	add("Solution", states, []string{"idstate", "value", "idaction"}, func(s int) []any {
		cells := []any{network.NewDecimal(r.States[s], 0), r.Values.At(s), nil}
		if s < len(names.States) {
			cells[0] = names.States[s]
		}
		if action := r.Policy[s]; action != nil && names.Actions != nil {
			cells[2] = nameOrNumber(names.Actions, int(*action))
		} else if action != nil {
			cells[2] = network.NewDecimal(*action, 0)
		}
		return cells
	})
	return tables
}

// commodityRows yields a row for each arc that each commodity uses.
func commodityRows(r *network.Result, endsOf func(arc int) []any) iter.Seq[[]any] {
	return func(yield func([]any) bool) {
		for _, own := range r.Commodities {
			for i, number := range own.Arcs {
				cells := append(endsOf(number-1), own.Name, network.FloatDecimal(own.Flows[i]))
				if len(r.Periods) > 0 {
					cells = append(cells, own.Period)
				}
				if !yield(cells) {
					return
				}
			}
		}
	}
}

// nameOrNumber returns an entry's name, or else its number from 1.
func nameOrNumber(names []string, i int) any {
	if i < len(names) && names[i] != "" {
		return names[i]
	}
	return network.NewDecimal(int64(i+1), 0)
}

package solution

import (
	"cmp"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

func programTable(p *network.LP, r *network.Result) Table {
	var rows [][]any
	for j, c := range p.Columns {
		rows = append(rows, []any{"variable", cmp.Or(c.Name, format.ColumnName(j)), r.X.At(j)})
	}
	for i, row := range p.Rows {
		rows = append(rows, []any{"dual", cmp.Or(row.Name, format.RowName(i)), r.Duals.At(i)})
	}
	for k, b := range p.Budgets {
		rows = append(rows, []any{"dual", cmp.Or(b.Name, format.RowName(len(p.Rows)+k)), r.Duals.At(len(p.Rows) + k)})
	}
	return Table{"Solution", []string{"kind", "name", "value"}, slices.Values(rows)}
}

func processTable(m *network.MDP, r *network.Result) Table {
	return Table{"Solution", []string{"idstate", "value", "idaction"}, func(yield func([]any) bool) {
		for s := range m.States {
			if !yield([]any{stateCell(m, s), r.Values.At(s), actionCell(m, r.Policy[s])}) {
				return
			}
		}
	}}
}

func stateCell(m *network.MDP, s int) any {
	if m.StateNames == nil {
		return network.NewDecimal(m.States[s], 0)
	}
	return m.StateNames[s]
}

func actionCell(m *network.MDP, id *int64) any {
	switch {
	case id == nil:
		return nil
	case uint64(*id) < uint64(len(m.ActionNames)):
		return m.ActionNames[*id]
	}
	return network.NewDecimal(*id, 0)
}

package actors

import "github.com/flowd-engine/flowd/network"

// addNames gives a result the problem's names, if it has any.
func addNames(problem network.Problem, r *network.Result) {
	var names network.Names
	var named bool
	switch p := problem.(type) {
	case *network.Network:
		if named = p.Names != nil; named && r.Certificate != nil {
			for _, v := range r.Certificate.Cut {
				r.Certificate.CutNames = append(r.Certificate.CutNames, p.Names[v-1])
			}
		}
		for a := 0; named && a < r.Flows.Len(); a++ {
			names.Arcs = append(names.Arcs, [2]string{p.Names[p.Tail[a]], p.Names[p.Head[a]]})
		}
		names.Nodes = p.Names
	case *network.LP:
		for _, row := range p.Rows {
			names.Rows = append(names.Rows, row.Name)
		}
		for _, b := range p.Budgets {
			names.Rows = append(names.Rows, b.Name)
		}
		for _, c := range p.Columns {
			names.Columns, named = append(names.Columns, c.Name), named || c.Name != ""
		}
	}
	if named && r.Status == network.StatusOptimal {
		r.Names = &names
	}
}

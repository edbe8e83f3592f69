package engine

import (
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// addNames gives a result the problem's names, if it has any.
func addNames(problem network.Problem, r *network.Result) {
	switch p := problem.(type) {
	case *network.Network:
		addNetworkNames(p, r)
	case *network.LP:
		addProgramNames(p, r)
	}
}

func addNetworkNames(n *network.Network, r *network.Result) {
	if n.Names == nil {
		return
	}
	if c := r.Certificate; c != nil {
		for _, v := range c.Cut {
			c.CutNames = append(c.CutNames, n.Names[v-1])
		}
	}
	if r.Status == network.StatusOptimal {
		r.Names = &network.Names{Nodes: n.Names}
		for a, tail := range n.Tail {
			r.Names.Arcs = append(r.Names.Arcs, [2]string{n.Names[tail], n.Names[n.Head[a]]})
		}
	}
}

func addProgramNames(lp *network.LP, r *network.Result) {
	named := slices.ContainsFunc(lp.Columns, func(c network.Column) bool { return c.Name != "" })
	if !named || r.Status != network.StatusOptimal {
		return
	}
	r.Names = new(network.Names)
	for _, row := range lp.Rows {
		r.Names.Rows = append(r.Names.Rows, row.Name)
	}
	for _, budget := range lp.Budgets {
		r.Names.Rows = append(r.Names.Rows, budget.Name)
	}
	for _, column := range lp.Columns {
		r.Names.Columns = append(r.Names.Columns, column.Name)
	}
}

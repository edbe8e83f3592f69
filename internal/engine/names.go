package engine

import (
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// addNames gives a result the problem's names, if it has any. A cut has those of the plain problem.
func addNames(problem, plain network.Problem, r *network.Result) {
	if r.Status == network.StatusOptimal {
		r.Names = NamesOf(problem)
	}
	if m, ok := plain.(*network.Matrix); ok {
		plain = &network.Network{Names: m.Names}
	}
	if n, ok := plain.(*network.Network); ok && n.Names != nil && r.Certificate != nil {
		for _, v := range r.Certificate.Cut {
			r.Certificate.CutNames = append(r.Certificate.CutNames, n.Names[v-1])
		}
	}
}

// NamesOf returns the names that an optimal result of a problem carries, or nil if it has none.
func NamesOf(problem network.Problem) *network.Names {
	switch p := problem.(type) {
	case *network.Network:
		return networkNames(p)
	case *network.Matrix:
		if p.Names != nil {
			return networkNames(p.Network())
		}
	case *network.LP:
		return programNames(p)
	case *network.MDP:
		if p.StateNames != nil || p.ActionNames != nil {
			return &network.Names{States: p.StateNames, Actions: p.ActionNames}
		}
	}
	return nil
}

func networkNames(n *network.Network) *network.Names {
	if n.Names == nil {
		return nil
	}
	names := &network.Names{Nodes: n.Names}
	for a, tail := range n.Tail {
		names.Arcs = append(names.Arcs, [2]string{n.Names[tail], n.Names[n.Head[a]]})
	}
	return names
}

func programNames(lp *network.LP) *network.Names {
	if !slices.ContainsFunc(lp.Columns, func(c network.Column) bool { return c.Name != "" }) {
		return nil
	}
	names := new(network.Names)
	for _, row := range lp.Rows {
		names.Rows = append(names.Rows, row.Name)
	}
	for _, budget := range lp.Budgets {
		names.Rows = append(names.Rows, budget.Name)
	}
	for _, column := range lp.Columns {
		names.Columns = append(names.Columns, column.Name)
	}
	return names
}

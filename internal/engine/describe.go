package engine

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/restate"
	"github.com/flowd-engine/flowd/network"
)

// describe writes what a checked result has for people: its explanation, the user's names, and warnings.
func describe(q *restate.Question, r *network.Result) {
	if r.Explanation == "" {
		r.Explanation = network.Explain(q.Given, r)
	}
	if r.Status == network.StatusOptimal {
		r.Names = NamesOf(q.Given)
		warnIfIdle(q.Plain, r)
	}
	nameCut(q.Plain, r)
	if n, isNetwork := q.Given.(*network.Network); isNetwork && len(r.Sources) > 0 && hasSupplies(n) {
		r.Warnings = append(r.Warnings, "the supplies and demands are not used, since source and sink ask for the maximum flow")
	}
}

// nameCut gives a cut the names of the plain problem, whose nodes it lists.
func nameCut(plain network.Problem, r *network.Result) {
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
	case *network.Multiflow:
		if p.Names != nil {
			names := &network.Names{Nodes: p.Names}
			for _, arc := range p.Arcs {
				names.Arcs = append(names.Arcs, [2]string{p.Names[arc.Tail], p.Names[arc.Head]})
			}
			return names
		}
	case *network.Plan:
		if p.Names != nil {
			names := &network.Names{Nodes: p.Names}
			for _, arc := range p.Arcs {
				names.Arcs = append(names.Arcs, [2]string{p.Names[arc.Tail], p.Names[arc.Head]})
			}
			return names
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

// warnIfIdle explains an optimum of no flow at all, which usually means that the supplies were left out.
func warnIfIdle(problem network.Problem, r *network.Result) {
	if m, ok := problem.(*network.Matrix); ok && !hasSupplies(&network.Network{Supply: m.Supply}) {
		problem = m.Network()
	}
	if n, ok := problem.(*network.Network); ok && r.Cost == nil && isIdle(n) {
		r.Warnings = append(r.Warnings,
			"the network has no supplies, no demands and no negative cost, so nothing had to move; is a table of nodes missing?")
	}
}

func hasSupplies(n *network.Network) bool {
	for v := range n.Nodes() {
		if n.Supply.At(v).Sign() != 0 {
			return true
		}
	}
	return false
}

// isIdle reports whether nothing calls for any flow, and no flow would pay.
func isIdle(n *network.Network) bool {
	if n.Kind == network.MaxFlow || hasSupplies(n) {
		return false
	}
	for a := range n.Arcs() {
		if n.Cost.At(a).Sign() < 0 || n.Lower.At(a).Sign() != 0 {
			return false
		}
	}
	for _, b := range n.Budgets {
		if b.Limit < 0 {
			return false
		}
	}
	return true
}

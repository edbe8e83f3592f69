package engine

import "github.com/flowd-engine/flowd/network"

// warnIfIdle explains an optimum of no flow at all, which usually means that the supplies were left out.
func warnIfIdle(problem network.Problem, r *network.Result) {
	if m, ok := problem.(*network.Matrix); ok && !hasSupplies(&network.Network{Supply: m.Supply}) {
		problem = m.Network()
	}
	if n, ok := problem.(*network.Network); ok && r.Status == network.StatusOptimal && r.Cost == nil && isIdle(n) {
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

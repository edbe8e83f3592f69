package mincost

import (
	"math"

	"github.com/flowd-engine/flowd/network"
)

// drift returns residuals that say how much of a network a point gets wrong, which is what decides
// the work left. The checker's own say how wrong the worst node or arc is.
// Primal and Dual are 2-norms, over those of the supplies and of the costs.
func drift(n *network.Network, point *network.Result) *network.Residuals {
	surplus := make([]float64, n.Nodes())
	var supplies, costs, primal, dual float64
	for a, tail := range n.Tail {
		head, flow, cost := n.Head[a], point.Flows.Float(a), n.Cost.Float(a)
		surplus[tail] -= flow
		surplus[head] += flow
		costs += cost * cost
		if n.Capacitated(a) {
			over := max(flow-n.Upper.Float(a), 0)
			primal += over * over
		} else {
			gain := max(point.Prices.Float(int(tail))-point.Prices.Float(int(head))-cost, 0)
			dual += gain * gain
		}
	}
	if n.Kind == network.MaxFlow {
		surplus[n.Source], surplus[n.Sink] = surplus[n.Source]+surplus[n.Sink], 0
	}
	for v, inflow := range surplus {
		supply := n.Supply.Float(v)
		supplies += supply * supply
		primal += (supply + inflow) * (supply + inflow)
	}
	return &network.Residuals{
		Primal: math.Sqrt(primal) / (1 + math.Sqrt(supplies)),
		Dual:   math.Sqrt(dual) / (1 + math.Sqrt(costs)),
		Gap:    point.Residuals.Gap / 2, // The checker sets it against one objective, and not the sum of two.
	}
}

package network

import "math"

// Measure returns the objective of some flows, and their residuals with some
// prices, in floating point. The network must be valid and the vectors complete.
//
//   - Primal is ‖surpluses and broken bounds‖₂ / (1 + ‖supplies‖₂).
//   - Dual is ‖reduced costs that point at no bound‖₂ / (1 + ‖costs‖₂). A bound
//     further from the flow than 1 + ‖supplies‖₁ + |flow| counts as none, since it
//     would turn a rounding error in the prices into a large gap.
//   - Gap is |objective − dual objective| / (1 + |objective| + |dual objective|).
func (n *Network) Measure(flows, prices *Vector) (objective float64, r Residuals) {
	surplus := make([]float64, n.Nodes())
	price := make([]float64, n.Nodes())
	var totalSupply, supplySquares, costSquares, primalSquares, dualSquares, gap float64
	for v := range surplus {
		surplus[v], price[v] = n.Supply.Float(v), prices.Float(v)
		totalSupply += math.Abs(surplus[v])
		supplySquares += surplus[v] * surplus[v]
	}
	for a, tail := range n.Tail {
		head := n.Head[a]
		flow := flows.Float(a)
		cost := n.Cost.Float(a)
		lower, upper := n.Lower.Float(a), math.Inf(1)
		if n.Capacitated(a) {
			upper = n.Upper.Float(a)
		}
		surplus[tail] -= flow
		surplus[head] += flow
		objective += cost * flow
		costSquares += cost * cost
		broken := max(lower-flow, flow-upper, 0)
		primalSquares += broken * broken

		reduced, room := cost+(price[head]-price[tail]), flow-lower
		if reduced < 0 {
			room = upper - flow
		}
		if room > 1+totalSupply+math.Abs(flow) {
			dualSquares += reduced * reduced
		} else {
			gap += math.Abs(reduced) * room
		}
	}
	if n.Kind == MaxFlow { // as if a free arc of cost -1 took the flow back to the source
		objective, costSquares = surplus[n.Sink], 1
		surplus[n.Source], surplus[n.Sink] = surplus[n.Source]+objective, 0
		reduced := price[n.Source] - price[n.Sink] - 1
		dualSquares += reduced * reduced
	}
	for v, left := range surplus {
		primalSquares += left * left
		gap -= price[v] * left
	}
	return objective, Residuals{
		Primal: math.Sqrt(primalSquares) / (1 + math.Sqrt(supplySquares)),
		Dual:   math.Sqrt(dualSquares) / (1 + math.Sqrt(costSquares)),
		Gap:    math.Abs(gap) / (1 + math.Abs(objective) + math.Abs(objective-gap)),
	}
}

func (n *Network) checkApproximate(r *Result) error {
	objective, residuals := n.Measure(&r.Flows, &r.Prices)
	return checkMeasured(r, objective, residuals)
}

// checkMeasured compares what a result claims with what was measured of it.
// The comparisons are written so that a NaN fails them.
func checkMeasured(r *Result, objective float64, residuals Residuals) error {
	if !(residuals.Max() <= r.Tolerance) {
		return refuted("the residuals (primal %.3g, dual %.3g, gap %.3g) are not within the tolerance %g",
			residuals.Primal, residuals.Dual, residuals.Gap, r.Tolerance)
	}
	const rounding = 1e-9
	if !(math.Abs(r.Objective.Float64()-objective) <= rounding*(1+math.Abs(objective))) {
		return refuted("the objective is given as %v, but the solution makes it %v", r.Objective, objective)
	}
	return nil
}

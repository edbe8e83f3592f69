package network

import (
	"context"
	"math"
)

// Measure returns the objective of some flows, and their residuals with some
// prices, in floating point. The network must be valid and the vectors complete.
// Each node and arc is judged by its own terms, so no large number elsewhere hides an error.
//
//   - Primal is the largest surplus over 1 + |the node's supply| + its largest flow, or broken bound over 1 + |that bound|.
//   - Dual is the largest reduced cost that points at no bound, over 1 + |the arc's cost|. A bound
//     further from the flow than 1 + ‖supplies‖₁ + |flow| counts as none, since it
//     would turn a rounding error in the prices into a large gap.
//   - Gap is |objective − dual objective|, over 1 + the lesser of the two.
func (n *Network) Measure(flows, prices *Vector) (objective float64, r Residuals) {
	type node struct{ surplus, price, largestFlow float64 }
	nodes := make([]node, n.Nodes())
	var totalSupply, gap float64
	for v := range nodes {
		nodes[v] = node{surplus: n.Supply.Float(v), price: prices.Float(v)}
		totalSupply += math.Abs(nodes[v].surplus)
	}
	for a := range n.Tail {
		tail, head := &nodes[n.Tail[a]], &nodes[n.Head[a]]
		flow, cost := flows.Float(a), n.Cost.Float(a)
		lower, upper := n.Lower.Float(a), math.Inf(1)
		if n.Capacitated(a) {
			upper = n.Upper.Float(a)
		}
		if flow != 0 && tail != head {
			tail.surplus -= flow
			head.surplus += flow
			tail.largestFlow = max(tail.largestFlow, math.Abs(flow))
			head.largestFlow = max(head.largestFlow, math.Abs(flow))
		}
		objective += cost * flow
		if within := min(max(flow, lower), upper); within != flow {
			r.Primal = max(r.Primal, math.Abs(flow-within)/(1+math.Abs(within)))
		}

		reduced, room := cost+(head.price-tail.price), flow-lower
		if reduced < 0 {
			room = upper - flow
		}
		if room > 1+totalSupply+math.Abs(flow) {
			r.Dual = max(r.Dual, math.Abs(reduced)/(1+math.Abs(cost)))
			room = math.Abs(flow)
		}
		gap += math.Abs(reduced) * room
	}
	if n.Kind == MaxFlow { // as if a free arc of cost -1 took the flow back to the source
		source, sink := &nodes[n.Source], &nodes[n.Sink]
		objective = sink.surplus
		source.surplus, sink.surplus = source.surplus+objective, 0
		r.Dual = max(r.Dual, math.Abs(source.price-sink.price-1)/2)
	}
	for v, at := range nodes {
		r.Primal = max(r.Primal, math.Abs(at.surplus)/(1+math.Abs(n.Supply.Float(v))+at.largestFlow))
		gap -= at.price * at.surplus
	}
	r.Gap = relativeGap(math.Abs(gap), objective)
	return objective, r
}

func (n *Network) checkApproximate(ctx context.Context, r *Result) error {
	objective, residuals := n.Measure(&r.Flows, &r.Prices)
	if err := checkMeasured(r, objective, residuals); err != nil {
		return err
	}
	if n.Arcs() > mostCrossChecked {
		return nil // Stating it as a program would be wasted.
	}
	return n.LP().crossCheck(ctx, r)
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

package network

import "context"

// checkFeasible verifies that an unbounded network has a flow at all, without which
// a cycle or a ray proves nothing. It tests the result's flow, or else looks for one.
func (n *Network) checkFeasible(ctx context.Context, r *Result) error {
	switch {
	case r.Flows.Len() == 0:
		return n.checkRoutable(ctx)
	case r.Flows.Len() != n.Arcs():
		return refuted("the result has %d flows, but the network has %d arcs", r.Flows.Len(), n.Arcs())
	case len(n.Budgets) > 0:
		return n.checkWithinBudgets(ctx, r)
	}
	return n.checkFlow(&r.Flows)
}

// checkFlow tests bounds and conservation exactly.
func (n *Network) checkFlow(flows *Vector) error {
	_, err := n.audit(flows, nil)
	return err
}

// surpluses returns each node's supply, plus the flow that enters it, less the flow that leaves.
func (n *Network) surpluses(flows *Vector) []Decimal {
	surplus := make([]Decimal, n.Nodes())
	for v := range surplus {
		surplus[v] = n.Supply.At(v)
	}
	for a, tail := range n.Tail {
		head, flow := n.Head[a], flows.At(a)
		surplus[tail] = surplus[tail].Sub(flow)
		surplus[head] = surplus[head].Add(flow)
	}
	return surplus
}

// checkWithinBudgets tests a flow that must also keep to budgets. Such a flow is found in
// floating point, so it is held to a tolerance. That the supplies can be routed is still exact.
func (n *Network) checkWithinBudgets(ctx context.Context, r *Result) error {
	if err := n.LP().checkFeasible(ctx, &Result{Status: r.Status, X: r.Flows, Tolerance: r.Tolerance}); err != nil {
		return err
	}
	return n.checkRoutable(ctx)
}

// checkRoutable decides exactly whether any flow meets the supplies and the bounds. It puts
// each arc at its lower bound, and then routes the surpluses to the deficits as a maximum flow.
func (n *Network) checkRoutable(ctx context.Context) error {
	if sum := n.Supply.Sum(); sum.Sign() != 0 {
		return refuted("the network is infeasible, not unbounded: its supplies and demands add up to %v", sum)
	}
	source, sink := n.Nodes(), n.Nodes()+1
	graph := newResidualGraph(n.Nodes() + 2)
	var needed Decimal
	for v, surplus := range n.surpluses(&n.Lower) {
		switch surplus.Sign() {
		case 1:
			graph.addArc(source, v, surplus)
			needed = needed.Add(surplus)
		case -1:
			graph.addArc(v, sink, surplus.Neg())
		}
	}
	if needed.Sign() == 0 {
		return nil
	}
	for a, tail := range n.Tail {
		room := needed // A flow without cycles never puts more on one arc.
		if n.Capacitated(a) {
			room = n.Upper.At(a).Sub(n.Lower.At(a))
		}
		graph.addArc(int(tail), int(n.Head[a]), room)
	}
	routed, err := graph.maxFlow(ctx, source, sink)
	if err != nil {
		return err
	}
	if short := needed.Sub(routed); short.Sign() > 0 {
		return refuted("the network is infeasible, not unbounded: the arcs are short by %v of carrying its supplies", short)
	}
	return nil
}

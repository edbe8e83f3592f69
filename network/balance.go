package network

import "slices"

// Balance says what becomes of supplies and demands that cannot all be met.
type Balance string

// The kinds of balance. The zero value is BalanceExact.
const (
	BalanceExact       Balance = "exact"        // every supply and demand is met
	BalanceSupplyLimit Balance = "supply-limit" // supplies are upper limits
	BalanceDemandLimit Balance = "demand-limit" // demands are upper limits
	BalanceMost        Balance = "most"         // as much as can be is routed, at least cost
)

func (b Balance) exact() bool { return b == "" || b == BalanceExact }

// Balanced returns the network that defines a balance. It has a last node that takes
// up what is not routed, and after the others an arc to it from each node whose
// supply may fall short, or from it for a demand. Under BalanceMost those arcs cost
// more than any path.
func (n *Network) Balanced(b Balance) *Network {
	if b.exact() {
		return n
	}
	out := &Network{Names: slices.Clip(n.Names)}
	var penalty Decimal
	for a := range n.Arcs() {
		arc := n.Arc(a)
		if out.AddArc(arc); b == BalanceMost {
			penalty = slices.MaxFunc([]Decimal{penalty, arc.Cost, arc.Cost.neg()}, Decimal.Cmp)
		}
	}
	if b == BalanceMost {
		penalty = penalty.Mul(Decimal{small: int64(n.Nodes())}).Add(Decimal{small: 1})
	}
	for v := range n.Nodes() {
		supply := n.Supply.At(v)
		switch out.Supply.Append(supply); {
		case supply.Sign() > 0 && b != BalanceDemandLimit:
			out.AddArc(Arc{Tail: v, Head: n.Nodes(), Upper: supply, Cost: penalty})
		case supply.Sign() < 0 && b != BalanceSupplyLimit:
			out.AddArc(Arc{Tail: n.Nodes(), Head: v, Upper: supply.neg(), Cost: penalty})
		}
	}
	if out.Supply.Append(n.Supply.Sum().neg()); n.Names != nil {
		out.Names = append(out.Names, "")
	}
	return out
}

// checkBalanced puts back what a result leaves out of the balanced network, whose
// last node has the price 0, and checks that.
func (n *Network) checkBalanced(r *Result) error {
	if !slices.Contains([]Balance{BalanceSupplyLimit, BalanceDemandLimit, BalanceMost}, r.Balance) || !r.Exact || n.Kind == MaxFlow || n.Convex() {
		return refuted("the balance %.40q is unknown, or does not apply", r.Balance)
	}
	balanced, whole := n.Balanced(r.Balance), *r.WithoutVectors()
	if whole.Balance = ""; r.Status != StatusOptimal {
		return balanced.check(&whole)
	}
	if r.Flows.Len() != n.Arcs() || r.Prices.Len() != n.Nodes() || r.Unrouted.Len() != n.Nodes() || r.Objective == nil {
		return refuted("the result must have an objective, %d flows, and %d prices and unrouted amounts", n.Arcs(), n.Nodes())
	}
	objective, left := *r.Objective, make([]Decimal, n.Nodes())
	for a := range n.Arcs() {
		whole.Flows.Append(r.Flows.At(a))
	}
	for v := range left {
		whole.Prices.Append(r.Prices.At(v))
		left[v] = r.Unrouted.At(v)
	}
	for a := n.Arcs(); a < balanced.Arcs(); a++ {
		v := min(balanced.Tail[a], balanced.Head[a])
		flow := left[v].Mul(Decimal{small: int64(n.Supply.At(int(v)).Sign())})
		whole.Flows.Append(flow)
		objective, left[v] = objective.Add(flow.Mul(balanced.Cost.At(a))), Decimal{}
	}
	if v := slices.IndexFunc(left, func(d Decimal) bool { return d.Sign() != 0 }); v >= 0 {
		return refuted("%s may leave nothing unrouted", n.nodeList([]int{v + 1}))
	}
	whole.Prices.Append(Decimal{})
	whole.Objective = &objective
	return balanced.check(&whole)
}

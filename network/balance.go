package network

import (
	"cmp"
	"context"
	"math"
	"slices"
)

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
	out := n.Clone()
	out.Kind, out.Balance = MinCost, ""
	var penalty Decimal
	if b == BalanceMost {
		penalty = n.costAboveAnyPath()
	}
	for v := range n.Nodes() {
		supply := n.Supply.At(v)
		switch {
		case supply.Sign() > 0 && b != BalanceDemandLimit:
			out.AddArc(Arc{Tail: v, Head: n.Nodes(), Upper: supply, Cost: penalty})
		case supply.Sign() < 0 && b != BalanceSupplyLimit:
			out.AddArc(Arc{Tail: n.Nodes(), Head: v, Upper: supply.Neg(), Cost: penalty})
		}
	}
	out.Supply.Append(n.Supply.Sum().Neg())
	if n.Names != nil {
		out.Names = append(out.Names, "")
	}
	return out
}

func (n *Network) costAboveAnyPath() Decimal {
	var largest Decimal
	for a := range n.Arcs() {
		cost := n.Cost.At(a)
		largest = slices.MaxFunc([]Decimal{largest, cost, cost.Neg()}, Decimal.Cmp)
	}
	for _, curve := range n.Curves {
		for _, b := range curve.Breaks {
			largest = slices.MaxFunc([]Decimal{largest, FloatDecimal(math.Abs(b.Cost))}, Decimal.Cmp)
		}
	}
	return largest.Mul(Decimal{small: int64(n.Nodes())}).Add(Decimal{small: 1})
}

// checkBalanced puts back what a result leaves out of the balanced network, and checks that.
func (n *Network) checkBalanced(ctx context.Context, r *Result) error {
	known := r.Balance == BalanceSupplyLimit || r.Balance == BalanceDemandLimit || r.Balance == BalanceMost
	if !known || !r.Exact && !n.Convex() || n.Kind == MaxFlow {
		return refuted("the balance %.40q is unknown, or does not apply", r.Balance)
	}
	balanced := n.Balanced(r.Balance)
	whole := r.WithoutVectors()
	whole.Balance, whole.Duals = "", r.Duals
	if c := r.Certificate; c != nil && c.Ray != nil && r.Status == StatusUnbounded {
		// The added arcs have bounds, so no ray uses them.
		whole.Certificate = &Certificate{Ray: slices.Concat(c.Ray, make([]float64, balanced.Arcs()-n.Arcs()))}
	}
	hasFlow := r.Status == StatusOptimal || r.Status == StatusUnbounded && r.Flows.Len() > 0
	if !hasFlow {
		return balanced.check(ctx, whole)
	}
	flows, err := n.balancedFlows(balanced, r)
	if err != nil {
		return err
	}
	whole.Flows = flows
	if r.Status == StatusOptimal {
		if r.Prices.Len() != n.Nodes() || r.Objective == nil {
			return refuted("the result must have an objective and %d prices", n.Nodes())
		}
		if r.Balance == BalanceMost && !r.Exact {
			return refuted("a result under the balance most must be exact")
		}
		if r.Balance == BalanceMost {
			return cmp.Or(balanced.checkFlow(&flows), n.checkMost(ctx, r))
		}
		for v := range n.Nodes() {
			whole.Prices.Append(r.Prices.At(v))
		}
		whole.Prices.Append(Decimal{}) // The last node has the price 0.
		whole.Objective = r.Objective
	}
	return balanced.check(ctx, whole)
}

// balancedFlows extends a result's flows to the arcs that the balanced network adds, which
// carry the unrouted amounts.
func (n *Network) balancedFlows(balanced *Network, r *Result) (flows Vector, err error) {
	if r.Flows.Len() != n.Arcs() || r.Unrouted.Len() != n.Nodes() {
		return flows, refuted("the result must have %d flows and %d unrouted amounts", n.Arcs(), n.Nodes())
	}
	for a := range n.Arcs() {
		flows.Append(r.Flows.At(a))
	}
	mayFallShort := make([]bool, n.Nodes())
	for a := n.Arcs(); a < balanced.Arcs(); a++ {
		v := int(min(balanced.Tail[a], balanced.Head[a]))
		mayFallShort[v] = true
		flow := r.Unrouted.At(v)
		if n.Supply.At(v).Sign() < 0 {
			flow = flow.Neg()
		}
		flows.Append(flow)
	}
	for v, may := range mayFallShort {
		if !may && r.Unrouted.At(v).Sign() != 0 {
			return flows, refuted("%s may leave nothing unrouted", n.nodeList([]int{v + 1}))
		}
	}
	return flows, nil
}

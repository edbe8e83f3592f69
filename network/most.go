package network

import "context"

// checkMost verifies an optimum under BalanceMost with no penalty. The flow must be one of the
// balanced network, the cheapest of its size, and as large as can be.
func (n *Network) checkMost(ctx context.Context, r *Result) error {
	sent := *n
	sent.Supply = Vector{}
	for v := range n.Nodes() {
		sent.Supply.Append(n.Supply.At(v).Sub(r.Unrouted.At(v)))
	}
	plain := *r
	plain.Balance = ""
	if err := sent.check(ctx, &plain); err != nil {
		return err
	}
	for _, side := range []int{1, -1} {
		if err := n.checkChoiceOfNodes(r, side); err != nil {
			return err
		}
	}
	return n.checkNoMoreFits(r)
}

// checkChoiceOfNodes tests the supplies, or with a side of −1 the demands. A price is the cost of
// routing a unit more, so none that is used may be dearer than one with some left.
func (n *Network) checkChoiceOfNodes(r *Result, side int) error {
	dearer := func(v, w int) bool { return side*r.Prices.At(v).Cmp(r.Prices.At(w)) > 0 }
	used, spare := -1, -1
	for v := range n.Nodes() {
		supply, left := n.Supply.At(v), r.Unrouted.At(v)
		if supply.Sign() != side {
			continue
		}
		if left.Cmp(supply) != 0 && (used < 0 || dearer(v, used)) {
			used = v
		}
		if left.Sign() != 0 && (spare < 0 || dearer(spare, v)) {
			spare = v
		}
	}
	if used >= 0 && spare >= 0 && dearer(used, spare) {
		return refuted("by the prices, it is cheaper to route more at %s and less at %s",
			n.nodeList([]int{spare + 1}), n.nodeList([]int{used + 1}))
	}
	return nil
}

// checkNoMoreFits searches the arcs with room for a way from unrouted supply to unmet demand.
func (n *Network) checkNoMoreFits(r *Result) error {
	onward := make([][]int32, n.Nodes())
	for a, tail := range n.Tail {
		head, flow := n.Head[a], r.Flows.At(a)
		if !n.Capacitated(a) || flow.Cmp(n.Upper.At(a)) < 0 {
			onward[tail] = append(onward[tail], head)
		}
		if flow.Cmp(n.Lower.At(a)) > 0 {
			onward[head] = append(onward[head], tail)
		}
	}
	var spare []int32
	for v := range n.Nodes() {
		if r.Unrouted.At(v).Sign() > 0 {
			spare = append(spare, int32(v))
		}
	}
	for v, reached := range reach(onward, spare) {
		if reached && r.Unrouted.At(v).Sign() < 0 {
			return refuted("more can be routed to %s", n.nodeList([]int{v + 1}))
		}
	}
	return nil
}

// reach marks the nodes that can be reached from some starts, whose storage it takes over.
func reach(onward [][]int32, starts []int32) []bool {
	reached := make([]bool, len(onward))
	for _, v := range starts {
		reached[v] = true
	}
	for queue := starts; len(queue) > 0; queue = queue[1:] {
		for _, next := range onward[queue[0]] {
			if !reached[next] {
				reached[next] = true
				queue = append(queue, next)
			}
		}
	}
	return reached
}

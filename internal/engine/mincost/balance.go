package mincost

import (
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// balanced is the [Form] of a minimum-cost network: itself, with one more node if the
// option balance lets supplies or demands go unmet.
type balanced struct {
	problem, network *network.Network
	balance          network.Balance
}

func newBalanced(n *network.Network, balance network.Balance) balanced {
	return balanced{problem: n, network: n.Balanced(balance), balance: balance}
}

func (b balanced) Network() *network.Network      { return b.network }
func (b balanced) Problem() *network.Network      { return b.problem }
func (b balanced) Objective(cost float64) float64 { return cost }

func (b balanced) Prices(iterate []float64) []float64 {
	return slices.Clone(iterate[:b.problem.Nodes()])
}

func (b balanced) Restore(r *network.Result) {
	if b.network != b.problem {
		b.removeExtraNode(r)
	}
	if r.Certificate != nil {
		r.Explanation = b.explain(r.Certificate)
	}
}

// Explain says in words what a certificate shows of a network under a balance.
func Explain(n *network.Network, balance network.Balance, c *network.Certificate) string {
	return newBalanced(n, balance).explain(c)
}

func (b balanced) explain(c *network.Certificate) string {
	explanation := b.network.Explain(c)
	if c.Cut != nil && b.balance != network.BalanceMost {
		explanation += " " + b.remedy()
	}
	return explanation
}

// remedy names the balance that most likely says what the user meant.
func (b balanced) remedy() string {
	var surplus network.Decimal
	for v := range b.problem.Nodes() {
		surplus = surplus.Add(b.problem.Supply.At(v))
	}
	if surplus.Sign() > 0 && b.balance != network.BalanceSupplyLimit {
		return "If supplies are only upper limits, set the option balance to supply-limit."
	}
	return "To route as much as can be routed, set the option balance to most."
}

func (b balanced) removeExtraNode(r *network.Result) {
	n := b.problem
	r.Balance = b.balance
	if r.Status == network.StatusInfeasible {
		r.Certificate.Cut = sideWithout(r.Certificate.Cut, n.Nodes()+1)
		return
	}
	r.Unrouted = network.Zeros(n.Nodes())
	for a := n.Arcs(); a < b.network.Arcs(); a++ {
		v := int(min(b.network.Tail[a], b.network.Head[a]))
		sign := network.NewDecimal(int64(n.Supply.At(v).Sign()), 0)
		r.Unrouted.Set(v, r.Flows.At(a).Mul(sign))
	}
	if r.Status == network.StatusOptimal {
		r.Prices = b.prices(r)
	}
	r.Flows = Prefix(&r.Flows, n.Arcs())
	if r.Status == network.StatusOptimal {
		r.Objective = new(n.Cost.Dot(&r.Flows))
	}
}

// prices returns the problem's at the balanced network's optimum, where the extra node's is zero.
func (b balanced) prices(r *network.Result) (prices network.Vector) {
	if b.balance == network.BalanceMost {
		return b.pricesWithoutPenalty(r)
	}
	extra := b.problem.Nodes()
	for v := range extra {
		prices.Append(r.Prices.At(v).Sub(r.Prices.At(extra)))
	}
	return prices
}

// sideWithout returns the side of a cut that lacks the last node. Either side proves as much.
func sideWithout(cut []int, last int) (side []int) {
	if !slices.Contains(cut, last) {
		return cut
	}
	for v := 1; v < last; v++ {
		if _, inside := slices.BinarySearch(cut, v); !inside {
			side = append(side, v)
		}
	}
	return side
}

package restate

import (
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// balanced is a network with one more node, which takes up what its balance lets go unmet.
type balanced struct {
	sameObjective
	problem, network *network.Network
}

func balance(problem network.Problem, _ Env) (Restatement, error) { return newBalanced(problem), nil }

func newBalanced(problem network.Problem) balanced {
	n := problem.(*network.Network)
	return balanced{problem: n, network: n.Balanced(n.Balance)}
}

func (b balanced) Problem() network.Problem { return b.network }

// slackOf returns the node whose unrouted amount an added arc carries, and the sign of that amount.
func (b balanced) slackOf(a int) (v int, sign network.Decimal) {
	v = int(min(b.network.Tail[a], b.network.Head[a]))
	return v, network.NewDecimal(int64(b.problem.Supply.At(v).Sign()), 0)
}

func (b balanced) Forward(start *network.Result) {
	start.Flows, start.Prices = resized(start.Flows, b.network.Arcs()), resized(start.Prices, b.network.Nodes())
	for a := b.problem.Arcs(); a < b.network.Arcs(); a++ {
		v, sign := b.slackOf(a)
		start.Flows.Set(a, start.Unrouted.At(v).Mul(sign))
	}
}

func (b balanced) Back(r *network.Result) {
	nodes, arcs := b.problem.Size()
	r.Balance = b.problem.Balance
	if r.Status == network.StatusInfeasible {
		r.Certificate = &network.Certificate{Cut: sideWithout(r.Certificate.Cut, nodes+1), Ray: r.Certificate.Ray}
		return
	}
	if r.Certificate != nil && r.Certificate.Ray != nil { // The added arcs have bounds, so no ray uses them.
		r.Certificate = &network.Certificate{Ray: r.Certificate.Ray[:arcs]}
	}
	r.Unrouted = network.Zeros(nodes)
	for a := arcs; a < b.network.Arcs(); a++ {
		v, sign := b.slackOf(a)
		r.Unrouted.Set(v, r.Flows.At(a).Mul(sign))
	}
	r.Flows = r.Flows.Slice(0, arcs)
	if r.Status == network.StatusOptimal {
		r.Prices = relativeTo(&r.Prices, nodes, nodes)
	}
}

// relativeTo returns the first of some prices, less the price of one node.
func relativeTo(prices *network.Vector, count, origin int) (moved network.Vector) {
	for v := range count {
		moved.Append(prices.At(v).Sub(prices.At(origin)))
	}
	return moved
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

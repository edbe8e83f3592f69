package restate

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/analysis"
	"github.com/flowd-engine/flowd/network"
)

// most is a network that is to route as much as can be routed, at least cost. Its balanced network
// says so with a penalty on what is not routed, which no result may show.
type most struct {
	balanced
	// fixed, if set, is solved in the place of the balanced network. side is then 1 for a node
	// behind a minimum cut, which has supply to spare, and 0 for a node beyond it.
	fixed *network.Network
	side  *network.Vector
}

// routeMost first finds the bottleneck by a maximum flow, unless there are lower bounds. The
// penalty, which dwarfs the costs and slows every method, is then not needed.
func routeMost(problem network.Problem, env Env) (Restatement, error) {
	m := most{balanced: newBalanced(problem)}
	if !m.network.Lower.AllZero() {
		return m, nil
	}
	widest, err := env.Solve(m.asMaximumFlow())
	if err != nil {
		return nil, err
	}
	env.Tell("A maximum flow found how much can be routed.")
	m.side = &widest.Prices
	m.fixed = m.fixedAtCut()
	return m, nil
}

// asMaximumFlow turns the extra node's arcs round: they feed the supplies from it, and drain the demands to one more node.
func (m most) asMaximumFlow() *network.Network {
	n, source := m.network.Clone(), int32(m.problem.Nodes())
	n.Kind, n.Source, n.Sink, n.Names = network.MaxFlow, int(source), int(source+1), nil
	n.Supply, n.Cost = network.Zeros(n.Nodes()+1), network.Zeros(n.Arcs())
	for a := m.problem.Arcs(); a < n.Arcs(); a++ {
		if n.Head[a] == source {
			n.Tail[a], n.Head[a] = source, n.Tail[a]
		} else {
			n.Tail[a], n.Head[a] = n.Head[a], source+1
		}
	}
	return n
}

func (m most) isBehind(v int32) bool { return m.side.At(int(v)).Sign() > 0 }

// fixedAtCut returns the balanced network with no penalty. A flow is a largest one just if it fills
// each arc that crosses the cut and leaves empty each that crosses back, so those flows are fixed.
func (m most) fixedAtCut() *network.Network {
	n, extra := m.network.Clone(), int32(m.problem.Nodes())
	for a, tail := range n.Tail {
		head, empty := n.Head[a], false
		switch {
		case head == extra:
			empty = !m.isBehind(tail)
		case tail == extra:
			empty = m.isBehind(head)
		case m.isBehind(tail) && !m.isBehind(head):
			n.Lower.Set(a, n.Upper.At(a))
		default:
			empty = m.isBehind(head) && !m.isBehind(tail)
		}
		if a >= m.problem.Arcs() {
			n.Cost.Set(a, network.Decimal{})
		}
		if empty {
			n.Upper.Set(a, network.Decimal{})
		}
		if empty && !n.Capacitated(a) {
			n.Uncapacitated[a] = false
		}
	}
	return n
}

func (m most) Problem() network.Problem {
	if m.fixed != nil {
		return m.fixed
	}
	return m.network
}

func (m most) Back(r *network.Result) {
	if r.Status != network.StatusOptimal {
		m.balanced.Back(r)
		return
	}
	prices := m.pricesWithoutPenalty(r)
	m.balanced.Back(r)
	r.Prices, r.Objective = prices, new(m.problem.Cost.Dot(&r.Flows))
}

// withPenalty returns a penalty, and prices that prove a flow optimal in the balanced network with that penalty. Where
// flows were fixed, it moves the two sides apart by enough to give each fixed arc the reduced cost that its flow needs.
func (m most) withPenalty(solved *network.Vector) (penalty network.Decimal, prices network.Vector) {
	nodes := m.problem.Nodes()
	prices = relativeTo(solved, nodes, nodes)
	if m.fixed == nil {
		if last := m.network.Arcs() - 1; last >= m.problem.Arcs() {
			penalty = m.network.Cost.At(last)
		}
		return penalty, prices
	}
	for a, tail := range m.fixed.Tail {
		reduced := m.fixed.Cost.At(a).Sub(solved.At(int(tail))).Add(solved.At(int(m.fixed.Head[a])))
		penalty = slices.MaxFunc([]network.Decimal{penalty, reduced, reduced.Neg()}, network.Decimal.Cmp)
	}
	for v := range nodes {
		if m.isBehind(int32(v)) {
			prices.Set(v, prices.At(v).Add(penalty))
		} else {
			prices.Set(v, prices.At(v).Sub(penalty))
		}
	}
	return penalty, prices
}

// pricesWithoutPenalty returns prices that are sums of the problem's own costs.
//
// The flow is also the cheapest of its size from one source, which feeds all supplies at no cost, to one sink. So the cost of
// the cheapest path from each node in that residual network is a price for it. Prices with the penalty let Dijkstra find those.
func (m most) pricesWithoutPenalty(r *network.Result) network.Vector {
	n, nodes := m.network.Clone(), m.problem.Nodes()
	source, sink := nodes, nodes+1
	n.Supply.Append(network.Decimal{})
	penalty, old := m.withPenalty(&r.Prices)
	old.Append(penalty)
	old.Append(penalty.Neg())
	origin := sink // The price zero goes to spare supply, or else to unmet demand.
	for a := m.problem.Arcs(); a < n.Arcs(); a++ {
		n.Cost.Set(a, network.Decimal{})
		if int(n.Tail[a]) == source {
			n.Tail[a] = int32(sink)
		} else if r.Flows.At(a).Sign() > 0 {
			origin = source
		}
	}
	starts := make([]analysis.Label, n.Nodes())
	for v := range starts {
		starts[v] = analysis.Label{Node: v, Distance: old.At(v).Neg()}
	}
	cheapest := network.Zeros(n.Nodes())
	for l := range analysis.NewResidual(n, &r.Flows, &old).Reversed().Nearest(starts, nil) {
		cheapest.Set(l.Node, l.Distance.Add(old.At(l.Node)))
	}
	return relativeTo(&cheapest, nodes, origin)
}

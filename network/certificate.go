package network

import (
	"fmt"
	"strconv"
	"strings"
)

// Explain says in words what an infeasible or unbounded result's certificate
// shows. It returns "" if the certificate shows nothing.
func (n *Network) Explain(c *Certificate) string {
	if s, err := n.checkCut(c.Cut); err == nil {
		return s.explain(n.nodeList(c.Cut), len(c.Cut) == n.Nodes())
	}
	cost, err := n.checkCycle(c.Cycle)
	switch {
	case err != nil:
		return ""
	case n.Kind == MaxFlow:
		return fmt.Sprintf("The path along %s leads from the source to the sink with no upper bound.", n.arcList(c.Cycle))
	}
	return fmt.Sprintf("The cycle along %s has no upper bound, and each unit sent round it changes the cost by %v.",
		n.arcList(c.Cycle), cost)
}

// shortfall is what a cut proves: more must cross its boundary than can.
type shortfall struct {
	outwards bool
	must     Decimal // the net supply inside, or the net demand
	can      Decimal // the largest net flow that the boundary's bounds allow
}

func (n *Network) checkCut(cut []int) (shortfall, error) {
	inside := make([]bool, n.Nodes())
	var supply Decimal
	for _, node := range cut {
		if node < 1 || node > n.Nodes() || inside[node-1] {
			return shortfall{}, refuted("the cut lists node %d, which is unknown or repeated", node)
		}
		inside[node-1] = true
		supply = supply.Add(n.Supply.At(node - 1))
	}
	for _, s := range []shortfall{{outwards: true, must: supply}, {must: supply.neg()}} {
		var bounded bool
		s.can, bounded = n.boundaryCapacity(inside, s.outwards)
		if bounded && s.must.Cmp(s.can) > 0 {
			return s, nil
		}
	}
	return shortfall{}, refuted("the cut proves nothing: its net supply of %v can cross its boundary", supply)
}

// boundaryCapacity returns the largest net flow out of, or into, a set of nodes.
func (n *Network) boundaryCapacity(inside []bool, outwards bool) (capacity Decimal, bounded bool) {
	for a, tail := range n.Tail {
		switch {
		case inside[tail] == inside[n.Head[a]]:
		case inside[tail] != outwards:
			capacity = capacity.Sub(n.Lower.At(a))
		case n.Capacitated(a):
			capacity = capacity.Add(n.Upper.At(a))
		default:
			return Decimal{}, false
		}
	}
	return capacity, true
}

func (s shortfall) explain(cut string, all bool) string {
	more, less, cross := "supply", "demand", "leave"
	if !s.outwards {
		more, less, cross = "demand", "supply", "enter"
	}
	short := s.must.Sub(s.can)
	switch {
	case all:
		return fmt.Sprintf("Total %s exceeds total %s by %v.", more, less, short)
	case s.must.Sign() <= 0 || s.can.Sign() < 0:
		return fmt.Sprintf("Supplies and lower bounds need more flow to %s %s than the arcs allow: short by %v.",
			cross, cut, short)
	}
	return fmt.Sprintf("A net %s of %v is cut off at %s: at most %v can %s, short by %v.",
		more, s.must, cut, s.can, cross, short)
}

// checkCycle returns the cost of a unit of flow round the cycle.
func (n *Network) checkCycle(cycle []int) (cost Decimal, err error) {
	if len(cycle) == 0 {
		return cost, refuted("the result has no cycle")
	}
	for _, arc := range cycle {
		if arc < 1 || arc > n.Arcs() || n.Capacitated(arc-1) {
			return cost, refuted("the cycle lists arc %d, which is unknown or has an upper bound", arc)
		}
	}
	at, end := int(n.Tail[cycle[0]-1]), int(n.Tail[cycle[0]-1])
	if n.Kind == MaxFlow {
		at, end = n.Source, n.Sink
	}
	for _, arc := range cycle {
		if int(n.Tail[arc-1]) != at {
			return cost, refuted("the cycle is broken: arc %d does not leave node %d", arc, at+1)
		}
		at, cost = int(n.Head[arc-1]), cost.Add(n.Cost.At(arc-1))
	}
	switch {
	case at != end:
		return cost, refuted("the cycle is broken: it ends at node %d, not at node %d", at+1, end+1)
	case n.Kind != MaxFlow && cost.Sign() >= 0:
		return cost, refuted("the cycle proves nothing: its cost is %v", cost)
	}
	return cost, nil
}

func (n *Network) nodeList(numbers []int) string {
	return list("node", numbers, func(v int) string {
		if n.Names == nil {
			return strconv.Itoa(v)
		}
		return fmt.Sprintf("%.80q", n.Names[v-1])
	})
}

func (n *Network) arcList(numbers []int) string {
	return list("arc", numbers, func(a int) string { return strings.TrimPrefix(n.ArcName(a-1), "arc ") })
}

// list names the first few of some numbered things: "nodes 1, 2 and 5".
func list(noun string, numbers []int, name func(int) string) string {
	const shown = 8
	var words []string
	for _, number := range numbers[:min(len(numbers), shown)] {
		words = append(words, name(number))
	}
	if len(numbers) > shown {
		words = append(words, fmt.Sprintf("%d more", len(numbers)-shown))
	}
	last := len(words) - 1
	if last == 0 {
		return noun + " " + words[0]
	}
	return noun + "s " + strings.Join(words[:last], ", ") + " and " + words[last]
}

package network

import (
	"fmt"
	"strconv"
	"strings"
)

// Explain says in words why a problem has no optimum, given a result that has passed [Check].
// It returns "" for a result with no such proof.
func Explain(p Problem, r *Result) string {
	if r.Certificate == nil || r.Status == StatusOptimal {
		return ""
	}
	if plan, isPlan := p.(*Plan); isPlan {
		x, _ := plan.ExpandFor(r) // The check has expanded it too.
		return Explain(x.Named(), x.Result(r))
	}
	if s, _ := Restate(p, r.Question); s != nil { // The check has shown that the question applies.
		p = s.Plain
		if s.Widest != nil && s.Widest.Explain(r.Certificate) != "" {
			p = s.Widest
		}
	}
	if m, isMultiflow := p.(*Multiflow); isMultiflow {
		return m.explain(r)
	}
	if m, isMatrix := p.(*Matrix); isMatrix {
		p = m.Network()
	}
	n, isNetwork := p.(*Network)
	switch {
	case !isNetwork:
		return p.(*LP).Explain(r)
	case r.Certificate.Ray != nil:
		return n.Balanced(r.Balance).LP().Explain(r)
	case r.Status == StatusUnbounded:
		explanation, _ := n.checkCycle(r.Certificate.Cycle, r.Maximize)
		return explanation
	}
	return n.Balanced(r.Balance).Explain(r.Certificate) + n.remedy(r.Balance, r.Certificate.Cut)
}

// remedy names the balance that most likely says what the user meant, where a cut shows that one cannot be kept.
func (n *Network) remedy(b Balance, cut []int) string {
	provesUnder := func(other Balance) bool {
		_, err := n.Balanced(other).checkCut(cut)
		return err == nil
	}
	switch {
	case !n.Lower.AllZero() && provesUnder(BalanceMost):
		return " A lower bound is the cause, so no balance would help."
	case b == BalanceMost:
		return ""
	case n.Supply.Sum().Sign() > 0 && b != BalanceSupplyLimit:
		return " If supplies are only upper limits, set the option balance to supply-limit."
	}
	return " To route as much as can be routed, set the option balance to most."
}

// Explain says in words what an infeasible or unbounded result's certificate
// shows. It returns "" if the certificate shows nothing.
func (n *Network) Explain(c *Certificate) string {
	if s, err := n.checkCut(c.Cut); err == nil {
		return s.explain(n.nodeList(c.Cut), len(c.Cut) == n.Nodes())
	}
	explanation, _ := n.checkCycle(c.Cycle, false)
	return explanation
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
	for _, s := range []shortfall{{outwards: true, must: supply}, {must: supply.Neg()}} {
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

// checkCycle tests a cycle of negative cost, or for a MaxFlow a path from the source to the sink, and says what it shows.
func (n *Network) checkCycle(cycle []int, gains bool) (explanation string, _ error) {
	arcs := make([]Arc, len(cycle))
	for i, number := range cycle {
		if number < 1 || number > n.Arcs() {
			return "", refuted("the cycle lists arc %d, which is unknown", number)
		}
		arcs[i] = n.Arc(number - 1)
	}
	if n.Kind != MaxFlow {
		return (&Audit{Gains: gains}).cycle(cycle, arcs, n.arcList)
	}
	if _, err := unlimitedWalk(cycle, arcs, n.Source, n.Sink); err != nil {
		return "", err
	}
	return fmt.Sprintf("The path along %s leads from the source to the sink with no upper bound.", n.arcList(cycle)), nil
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

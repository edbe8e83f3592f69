// Package advice answers what a planner asks after a solve: which full arcs are worth widening,
// and which ones keep a problem from being feasible.
//
// A reduced cost only bounds what an arc is worth, since prices are rarely unique. The true saving
// is that of the best cycle through the arc, which a shortest path in the residual network gives.
package advice

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/flowd-engine/flowd/network"
)

const (
	// MostShown is how many arcs a summary names.
	MostShown = 5
	// mostArcs is the largest problem that gets advice. It covers any sheet that a planner keeps.
	mostArcs = 100_000
	// mostScans bounds the steps of all searches together, so that a summary does not keep its reader waiting.
	mostScans = 500_000
)

// Bottleneck is a full arc, or a node at the limit of its throughput.
type Bottleneck struct {
	Name string
	// Tail and Head are its ends, in the user's network. A node is both ends of its throughput.
	Tail, Head int
	Capacity   network.Decimal
	// Worth is what one more unit of capacity adds to the objective's merit, at the margin.
	// It is set in Savings and Tolls.
	Worth network.Decimal
}

// Advice is what there is to say of a result. Any part may be empty.
type Advice struct {
	// Savings are the arcs that would save the most if widened, best first.
	Savings []Bottleneck
	// Limits are the arcs each of which, widened alone, lets more flow.
	Limits []Bottleneck
	// Cut has the arcs across an infeasible result's cut, or across a minimum cut that has no Limits.
	Cut []Bottleneck
	// Short is how much more must cross an infeasible result's cut.
	Short network.Decimal

	// These are for a multiflow. Tolls only bound what the full arcs and nodes are worth. Each list has the largest first.
	Shares []Share
	Tolls  []Bottleneck
	Delays []Delay
}

// For returns the advice on a result that holds for a problem. A plain network must be small, and its result exact.
func For(problem network.Problem, r *network.Result) Advice {
	switch p := problem.(type) {
	case *network.Multiflow:
		return forMultiflow(p, r)
	case *network.Plan:
		return forPlan(p, r)
	}
	if problem == nil || !r.Exact {
		return Advice{}
	}
	if _, arcs := problem.Size(); arcs > mostArcs {
		return Advice{}
	}
	s := newSolved(problem, r)
	switch {
	case s == nil:
		return Advice{}
	case r.Status == network.StatusInfeasible:
		return s.infeasible()
	case r.Status != network.StatusOptimal || s.own.Kind == network.Assignment && len(r.Sources) == 0:
		return Advice{}
	}
	return s.optimal()
}

func (s *solved) optimal() Advice {
	if sources, sinks := s.ends(); len(sources) > 0 && len(sinks) > 0 {
		return s.limits(sources, sinks)
	}
	return Advice{Savings: s.savings()}
}

// solved is a plain network with its result.
type solved struct {
	*network.Network
	own     *network.Network // as the user gave it
	r       *network.Result
	maxFlow bool
	// expansion is set if the network is that of a plan.
	expansion *network.Expansion
}

func newSolved(problem network.Problem, r *network.Result) *solved {
	if m, ok := problem.(*network.Matrix); ok {
		problem = m.Network()
	}
	n, ok := problem.(*network.Network)
	if !ok || n.Convex() {
		return nil
	}
	s := &solved{Network: n, own: n, r: r, maxFlow: n.Kind == network.MaxFlow || len(r.Sources) > 0}
	restated, err := network.Restate(n, r.Question)
	if err == nil && restated != nil {
		s.Network = restated.Plain.(*network.Network)
		s.r, err = restated.PlainResult(r)
	}
	if err != nil {
		return nil
	}
	return s
}

func (s *solved) bottleneck(a int) Bottleneck {
	if s.expansion != nil {
		return bottleneckOf(s.expansion, s.expansion.Parts[a])
	}
	b := Bottleneck{Tail: s.ownNode(s.Tail[a]), Head: s.ownNode(s.Head[a]), Capacity: s.Upper.At(a)}
	b.Name = s.name(b.Tail) + " → " + s.name(b.Head)
	if int(s.Tail[a]) >= s.own.Nodes() {
		b.Name = "through " + s.name(b.Head)
	}
	return b
}

// ownNode returns the user's node for one of the plain network, which may be the entry of a throughput.
func (s *solved) ownNode(v int32) int {
	if k := int(v) - s.own.Nodes(); k >= 0 {
		return s.own.Throughputs[k].Node
	}
	return int(v)
}

func (s *solved) name(v int) string { return nodeName(s.own.Names, v) }

func nodeName(names []string, v int) string {
	if names == nil {
		return "node " + strconv.Itoa(v+1)
	}
	return fmt.Sprintf("%.60s", names[v])
}

// isOpen reports whether an arc has a capacity above 0. A closed one may be forbidden, and then has no true cost.
func (s *solved) isOpen(a int) bool {
	return s.Capacitated(a) && s.Upper.At(a).Sign() > 0 && (s.expansion == nil || mayWiden(s.expansion, s.expansion.Parts[a]))
}

// infeasible lists the arcs that cross the cut in the direction that falls short.
func (s *solved) infeasible() (advice Advice) {
	inside := make([]bool, s.Nodes())
	for _, number := range s.r.Certificate.Cut {
		inside[number-1] = true
	}
	// Under a balance, a side's supplies or demands that may go unmet do not count.
	for _, outwards := range []bool{true, false} {
		var supply network.Decimal
		for v := range s.Nodes() {
			if amount := s.Supply.At(v); inside[v] && s.counts(amount, outwards) {
				supply = supply.Add(amount)
			}
		}
		if !outwards {
			supply = supply.Neg()
		}
		if advice = s.across(inside, outwards, supply); advice.Short.Sign() > 0 {
			return advice
		}
	}
	return Advice{}
}

// counts reports whether a supply or a demand inside a cut binds, where flow must leave it or enter it.
func (s *solved) counts(amount network.Decimal, outwards bool) bool {
	optional := network.BalanceDemandLimit
	if outwards {
		optional = network.BalanceSupplyLimit
	}
	pushes := amount.Sign() > 0 == outwards
	return !pushes || s.r.Balance != optional && s.r.Balance != network.BalanceMost
}

// across returns the arcs by which an amount must leave or enter a set of nodes, and by how much they fall short.
func (s *solved) across(inside []bool, outwards bool, amount network.Decimal) Advice {
	advice := Advice{Short: amount}
	for a, tail := range s.Tail {
		switch {
		case inside[tail] == inside[s.Head[a]]:
		case inside[tail] != outwards:
			advice.Short = advice.Short.Add(s.Lower.At(a))
		case !s.Capacitated(a):
			return Advice{}
		case s.isOpen(a):
			advice.Cut = append(advice.Cut, s.bottleneck(a))
			fallthrough
		default:
			advice.Short = advice.Short.Sub(s.Upper.At(a))
		}
	}
	slices.SortStableFunc(advice.Cut, func(a, b Bottleneck) int { return b.Capacity.Cmp(a.Capacity) })
	return advice
}

// ends returns where more flow could start and end: a maximum flow's source and sink, or what is left unrouted.
func (s *solved) ends() (sources, sinks []int) {
	if s.maxFlow {
		return []int{s.Source}, []int{s.Sink}
	}
	for v := range s.r.Unrouted.Len() {
		switch s.r.Unrouted.At(v).Sign() {
		case 1:
			sources = append(sources, v)
		case -1:
			sinks = append(sinks, v)
		}
	}
	return sources, sinks
}

// limits finds the full arcs that the sources can still reach, and that can still reach the sinks.
func (s *solved) limits(sources, sinks []int) (advice Advice) {
	g := s.residual()
	before, after := g.Reachable(sources), g.Reversed().Reachable(sinks)
	for a, tail := range s.Tail {
		if s.isOpen(a) && before[tail] && after[s.Head[a]] {
			advice.Limits = append(advice.Limits, s.bottleneck(a))
		}
	}
	if advice.Limits == nil {
		advice.Cut = s.across(before[:s.Nodes()], true, network.Decimal{}).Cut
	}
	return advice
}

// savings measures the arcs in the order of their reduced costs, until no other can be among the best.
func (s *solved) savings() (best []Bottleneck) {
	g := s.residual()
	var candidates []int
	bounds := map[int]network.Decimal{}
	for a := range s.Arcs() {
		if s.isOpen(a) && s.r.Flows.At(a).Cmp(s.Upper.At(a)) == 0 {
			candidates, bounds[a] = append(candidates, a), g.ReducedCost(a).Neg()
		}
	}
	candidates = slices.DeleteFunc(candidates, func(a int) bool { return bounds[a].Sign() <= 0 })
	slices.SortStableFunc(candidates, func(a, b int) int { return bounds[b].Cmp(bounds[a]) })
	for _, a := range candidates {
		bound := bounds[a]
		if g.Scanned > mostScans || len(best) == MostShown && best[MostShown-1].Worth.Cmp(bound) >= 0 {
			break
		}
		b := s.bottleneck(a)
		b.Worth = bound.Sub(distance(g, int(s.Head[a]), int(s.Tail[a]), bound))
		if b.Worth.Sign() > 0 {
			best = append(best, b)
			slices.SortStableFunc(best, func(a, b Bottleneck) int { return b.Worth.Cmp(a.Worth) })
			best = best[:min(len(best), MostShown)]
		}
	}
	return best
}

package network_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

// claimUnbounded adds a loop of negative cost to a network, and returns a result that points at it.
func claimUnbounded(n *network.Network) *network.Result {
	n.AddArc(network.Arc{Cost: network.NewDecimal(-1, 0), Uncapacitated: true})
	r := &network.Result{Status: network.StatusUnbounded, Certificate: new(network.Certificate)}
	if n.Convex() {
		r.Certificate.Ray = make([]float64, n.Arcs())
		r.Certificate.Ray[n.Arcs()-1] = 1
	} else {
		r.Exact = true
		r.Certificate.Cycle = []int{n.Arcs()}
	}
	return r
}

// hasBlockingCut tries every set of nodes. By Hoffman's theorem, a network is infeasible just if one blocks it.
func hasBlockingCut(n *network.Network) bool {
	for set := range 1 << n.Nodes() {
		var cut []int
		for v := range n.Nodes() {
			if set>>v&1 == 1 {
				cut = append(cut, v+1)
			}
		}
		claim := &network.Result{Status: network.StatusInfeasible, Certificate: &network.Certificate{Cut: cut}}
		if network.Check(n, claim) == nil {
			return true
		}
	}
	return false
}

func TestUnboundedWithoutAFlowHoldsJustIfTheNetworkIsFeasible(t *testing.T) {
	balances := []network.Balance{"", network.BalanceSupplyLimit, network.BalanceDemandLimit, network.BalanceMost}
	seen := map[bool]int{}
	for seed := range uint64(1500) {
		n := sample.Network(seed, sample.Shape{Nodes: 6, CostDigits: 1, FlowDigits: 2 + 23*int(seed%2), Places: 3})
		balance := balances[seed/2%4]
		feasible := !hasBlockingCut(n.Balanced(balance))
		if balance == "" && seed%3 == 0 {
			n.Curves = make([]network.Curve, n.Arcs())
		}
		r := claimUnbounded(n)
		r.Balance = balance
		if err := network.Check(n, r); (err == nil) != feasible {
			t.Errorf("seed %d: feasible is %v, but got %v", seed, feasible, err)
		}
		seen[feasible]++
	}
	if min(seen[true], seen[false]) < 50 {
		t.Errorf("too few networks of one kind: %v", seen)
	}
}

func TestAnEndedContextStopsTheSearchesOfACheckAndNothingElse(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	n := twoRoutes(2)
	claim := claimUnbounded(n)
	ray := &network.Result{Status: network.StatusUnbounded, Certificate: &network.Certificate{Ray: make([]float64, n.Arcs())}}
	ray.Certificate.Ray[n.Arcs()-1] = 1
	for p, r := range map[network.Problem]*network.Result{n: claim, n.LP(): ray} {
		if err := network.Check(p, r); err != nil {
			t.Fatalf("%T: %v", p, err)
		}
		if err := network.CheckContext(ended, p, r); !errors.Is(err, context.Canceled) {
			t.Errorf("%T: the search for a point gave %v", p, err)
		}
	}
	loop := &network.Network{Supply: network.Zeros(1)}
	claim = claimUnbounded(loop)
	claim.Flows = network.Zeros(1)
	if err := network.CheckContext(ended, loop, claim); err != nil {
		t.Errorf("a proof that needs no search gave %v", err)
	}
}

func TestUnboundedNeedsSuppliesThatAddUpToZero(t *testing.T) {
	for _, demand := range []int64{-1, -3} {
		n := twoRoutes(2)
		n.Supply.Set(1, network.NewDecimal(demand, 0))
		if err := network.Check(n, claimUnbounded(n)); err == nil {
			t.Errorf("a supply of 2 passed with a demand of %d", -demand)
		}
	}
}

func TestTheFlowOfAnUnboundedResultIsVerified(t *testing.T) {
	const one = 1e15
	budget := []network.Budget{{Limit: 1, Terms: []network.Term{{Index: 0, Quadratic: 1}}}}
	for name, c := range map[string]struct {
		supply          int64
		flows, unrouted []int64
		balance         network.Balance
		curves          []network.Curve
		budgets         []network.Budget
		want            string
	}{
		"feasible":        {supply: 4, flows: []int64{3 * one, one, 0}},
		"over capacity":   {supply: 4, flows: []int64{3*one + 1, one - 1, 0}, want: "bounds"},
		"negative":        {supply: 4, flows: []int64{3 * one, one, -1}, want: "bounds"},
		"leaking":         {supply: 4, flows: []int64{3 * one, one - 1, 0}, want: "conserved"},
		"short":           {supply: 4, flows: []int64{3 * one, one}, want: "2 flows"},
		"curved":          {supply: 4, flows: []int64{3 * one, one, 0}, curves: make([]network.Curve, 2)},
		"curved, leaking": {supply: 4, flows: []int64{3 * one, one - 1, 0}, curves: make([]network.Curve, 2), want: "conserved"},
		"within budget":   {supply: 4, flows: []int64{one, 3 * one, 0}, budgets: budget},
		"over budget":     {supply: 5, flows: []int64{2 * one, 3 * one, 0}, budgets: budget, want: "tolerance"},
		"most":            {supply: 7, flows: []int64{one, one, 0}, unrouted: []int64{5, -5}, balance: "most"},
		"most, leak": {supply: 7, flows: []int64{one, one, 0}, unrouted: []int64{4, -4},
			balance: "most", want: "conserved"},
		"most, incomplete": {supply: 7, flows: []int64{one, one, 0}, balance: "most", want: "unrouted"},
		"demand unmet": {supply: 7, flows: []int64{0, 0, 0}, unrouted: []int64{7, -7},
			balance: "supply-limit", want: "node 2"},
	} {
		n := twoRoutes(c.supply)
		n.Curves, n.Budgets = c.curves, c.budgets
		r := claimUnbounded(n)
		r.Balance = c.balance
		r.Flows, r.Unrouted = network.Ints(c.flows, 15), network.Ints(c.unrouted, 0)
		err := network.Check(n, r)
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
	}
}

func TestAnUnboundedMaximumFlowNeedsOnlyItsPath(t *testing.T) {
	n := &network.Network{Kind: network.MaxFlow, Supply: network.Zeros(2), Sink: 1}
	n.AddArc(network.Arc{Tail: 0, Head: 1, Uncapacitated: true})
	r := &network.Result{Status: network.StatusUnbounded, Certificate: &network.Certificate{Cycle: []int{1}}}
	if err := network.Check(n, r); err != nil {
		t.Error(err)
	}
}

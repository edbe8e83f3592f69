package mincost_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

var solved = enginetest.Solved

func TestBalances(t *testing.T) {
	n := enginetest.ReadFile(t, "../../../examples/shipping.csv").(*network.Network)
	n.Supply.Set(0, network.NewDecimal(200, 0)) // Leeds can send 90 of it
	if r := solved(t, n, config.Options{}); !strings.Contains(r.Explanation, "supply exceeds total demand by 130") {
		t.Errorf("got %q", r.Explanation)
	}
	if r := solved(t, n, config.Options{Balance: network.BalanceDemandLimit}); r.Status != network.StatusInfeasible ||
		r.Certificate.CutNames == nil {
		t.Errorf("got %+v", r)
	}
	limited := solved(t, n, config.Options{Balance: network.BalanceSupplyLimit})
	if most := solved(t, n, config.Options{Balance: network.BalanceMost}); limited.Unrouted.Sum().String() != "130" ||
		most.Objective.Cmp(*limited.Objective) != 0 || limited.Names.Arcs[0] != [2]string{"Leeds", "Depot"} {
		t.Errorf("got %+v and %+v", limited, most)
	}
	n.Supply.Set(2, network.NewDecimal(-500, 0)) // now the arcs from the plants are the limit: 90 and 50
	most := solved(t, n, config.Options{Balance: network.BalanceMost})
	if left := most.Unrouted.Floats(); !slices.Equal(left[:2], []float64{110, 0}) {
		t.Errorf("unrouted: %v", left)
	}
	if most.Balance = network.BalanceDemandLimit; network.Check(n, most) == nil {
		t.Error("a result passed under another balance")
	}
}

func TestEveryBalanceIsProved(t *testing.T) {
	for seed := range uint64(150) {
		n := sample.Network(seed, sample.Shape{Nodes: 7, CostDigits: 2, FlowDigits: 2, Places: 1})
		n.Supply.Set(0, n.Supply.At(0).Add(network.NewDecimal(int64(seed%7)-3, 0)))
		balance := []network.Balance{network.BalanceSupplyLimit, network.BalanceDemandLimit, network.BalanceMost}[seed%3]
		r := solved(t, n, config.Options{Balance: balance, Shards: int(seed % 2)})
		if err := network.Check(n, r); err != nil || r.Balance != balance {
			t.Errorf("seed %d: %+v: %v", seed, r, err)
		}
	}
}

func TestMostHidesItsPenaltyAndIsStillProved(t *testing.T) {
	for seed := range uint64(150) {
		n := sample.Network(seed, sample.Shape{Nodes: 7, CostDigits: 2, FlowDigits: 2})
		var allCosts float64
		for a := range n.Arcs() {
			allCosts += math.Abs(n.Cost.Float(a))
		}
		n.Supply.Set(0, n.Supply.At(0).Add(network.NewDecimal(500, 0)))
		n.Supply.Set(n.Nodes()-1, n.Supply.At(n.Nodes()-1).Sub(network.NewDecimal(400, 0)))
		r := solved(t, n, config.Options{Balance: network.BalanceMost})
		if r.Status != network.StatusOptimal {
			continue
		}
		if prices := r.Prices.Floats(); max(slices.Max(prices), -slices.Min(prices)) > allCosts {
			t.Errorf("seed %d: the prices %v pass the sum of all costs, %v", seed, prices, allCosts)
		}
	}
}

func TestMostRejectsLessFlowAndDearerNodes(t *testing.T) {
	ints := func(units ...int64) network.Vector { return network.Ints(units, 0) }
	n := &network.Network{
		Supply: ints(5, 5, -4), Tail: []int32{0, 1}, Head: []int32{2, 2}, Lower: ints(0, 0), Upper: ints(9, 9), Cost: ints(2, 3),
	}
	result := func(flows, unrouted, prices network.Vector) *network.Result {
		return &network.Result{
			Status: network.StatusOptimal, Exact: true, Balance: network.BalanceMost,
			Flows: flows, Unrouted: unrouted, Prices: prices, Objective: new(n.Cost.Dot(&flows)),
		}
	}
	if r := solved(t, n, config.Options{Balance: network.BalanceMost}); !slices.Equal(r.Prices.Floats(), []float64{0, 0, -2}) {
		t.Errorf("the prices are %v", r.Prices.Floats())
	}
	if err := network.Check(n, result(ints(4, 0), ints(1, 5, 0), ints(10, 10, 8))); err != nil {
		t.Errorf("with the penalty, as the first release stored it: %v", err)
	}
	if network.Check(n, result(ints(3, 0), ints(2, 5, -1), ints(0, 0, -2))) == nil {
		t.Error("less than the most passed")
	}
	if network.Check(n, result(ints(0, 4), ints(5, 1, 0), ints(-1, 0, -3))) == nil {
		t.Error("the dearer supply passed")
	}
}

func TestPriceBreaksGoWithEveryBalance(t *testing.T) {
	statuses := map[network.Status]int{}
	for seed := range uint64(150) {
		n := sample.Network(seed, sample.Shape{Nodes: 7, CostDigits: 2, FlowDigits: 2})
		n.Supply.Set(0, n.Supply.At(0).Add(network.NewDecimal(int64(seed%7)-3, 0)))
		curved, pieces := &network.Network{Supply: n.Supply}, &network.Network{Supply: n.Supply}
		for a := range n.Arcs() {
			arc := n.Arc(a)
			first, dearer := arc, arc
			if at := network.NewDecimal(3, 0); arc.Lower.Sign() == 0 && (arc.Uncapacitated || arc.Upper.Cmp(at) > 0) {
				dearer.Cost, dearer.Upper = arc.Cost.Add(network.NewDecimal(5, 0)), arc.Upper.Sub(at)
				first.Upper, first.Uncapacitated = at, false
				arc.Curve.Breaks = []network.Break{{From: 3, Cost: dearer.Cost.Float64()}}
				pieces.AddArc(dearer)
			}
			pieces.AddArc(first)
			curved.AddArc(arc)
		}
		balance := []network.Balance{network.BalanceSupplyLimit, network.BalanceDemandLimit, network.BalanceMost}[seed%3]
		got, want := solved(t, curved, config.Options{Balance: balance}), solved(t, pieces, config.Options{Balance: balance})
		if got.Status != want.Status || got.Objective != nil && got.Objective.Cmp(*want.Objective) != 0 {
			t.Errorf("seed %d: got %s at %v, want %s at %v", seed, got.Status, got.Objective, want.Status, want.Objective)
		}
		statuses[got.Status]++
	}
	if len(statuses) < 3 {
		t.Errorf("the samples gave only %v", statuses)
	}
}

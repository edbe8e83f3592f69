package mincost_test

import (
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

package main

import (
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/internal/analysis/advice"
	"github.com/flowd-engine/flowd/network"
)

func TestTheFlowOfAnUnboundedResultIsNotShownAsASolution(t *testing.T) {
	n := &network.Network{Supply: network.Ints([]int64{1554, -777}, 0)}
	n.AddArc(network.Arc{Tail: 0, Head: 1, Uncapacitated: true})
	r := &network.Result{
		Status: network.StatusUnbounded, Balance: network.BalanceSupplyLimit,
		Flows: network.Ints([]int64{777}, 0), Unrouted: network.Ints([]int64{777, 0}, 0),
	}
	var out strings.Builder
	if err := summarise(&out, r, advice.Advice{}); err != nil {
		t.Fatal(err)
	}
	for _, format := range []bridge.Format{bridge.CSV, bridge.DIMACS} {
		if err := bridge.WriteSolution(&out, n, r, format); err != nil {
			t.Fatal(err)
		}
	}
	if got := out.String(); strings.Contains(got, "777") || strings.Count(got, "unbounded") != 3 {
		t.Errorf("got %s", got)
	}
}

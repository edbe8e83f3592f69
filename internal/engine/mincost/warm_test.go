package mincost_test

import (
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

func TestAnyEarlierResultLeadsToTheSameAnswer(t *testing.T) {
	shape := sample.Shape{Nodes: 9, CostDigits: 3, FlowDigits: 2, Places: 1}
	for seed := range uint64(60) {
		n := sample.Network(seed, shape)
		if shape.Solvable = !shape.Solvable; seed%7 == 0 {
			n = sample.MaxFlow(seed, 6)
		}
		earlier := solved(
			t,
			sample.Network(seed+1, sample.Shape{Nodes: 9, CostDigits: 3, FlowDigits: 2, Solvable: true}),
			config.Options{},
		)
		o := []config.Options{{}, {Method: config.MethodAltstep}, {Shards: 2}}[seed%3]
		warm, cold := solved(t, n, o, actors.WithWarmStart(earlier)), solved(t, n, config.Options{})
		if warm.Status != cold.Status || !warm.Exact {
			t.Errorf("seed %d: %s, but it is %s", seed, warm.Status, cold.Status)
		}
	}
}

func TestASmallChangeTakesLittleWork(t *testing.T) {
	n := enginetest.Generated(t, "1 1 2000 1000 1000 10000 1 10000 100000 0 0 100 100 1 1000")
	for v := range n.Nodes() {
		n.Names = append(n.Names, string(rune('a'+v)))
	}
	cold := solved(t, n, config.Options{Method: config.MethodSimplex})
	// By name, the start survives the arcs coming in another order.
	changed := &network.Network{Supply: n.Supply, Names: n.Names}
	for a := range slices.Backward(n.Tail) {
		changed.AddArc(n.Arc(a))
	}
	changed.Cost.Set(0, network.NewDecimal(1, 0))
	if warm := solved(t, changed, config.Options{}, actors.WithWarmStart(cold)); warm.Pivots*5 > cold.Pivots {
		t.Errorf("%d pivots from warm, %d from cold", warm.Pivots, cold.Pivots)
	}
	if actors.Validate(n, config.Options{Method: config.MethodNash}, actors.WithWarmStart(cold)) == nil ||
		actors.Validate(n, config.Options{}, actors.WithWarmStart(cold.WithoutVectors())) == nil {
		t.Error("a start that cannot be used is ignored")
	}
}

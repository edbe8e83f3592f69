package network_test

import (
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

func TestOnlyUndirectedArcsCarryFlowBackwards(t *testing.T) {
	n := &network.Network{Supply: network.Ints([]int64{4, -4}, 0), Undirected: true}
	for _, arc := range [][3]int64{{1, 9, 1}, {1, 3, 2}, {0, 9, 5}} { // tail, capacity, cost
		n.AddArc(network.Arc{
			Tail: int(arc[0]), Head: 1 - int(arc[0]), Upper: network.NewDecimal(arc[1], 0), Cost: network.NewDecimal(arc[2], 0),
		})
	}
	n.OneWay = []bool{true, false, true}
	for undirected, want := range map[bool][]float64{false: {0, -3, 1}, true: {-4, 0, 0}} {
		r, err := actors.Solve(t.Context(), n, config.Options{Undirected: undirected})
		if err != nil || !slices.Equal(r.Flows.Floats(), want) {
			t.Fatalf("undirected %v: got %+v, %v", undirected, r, err)
		}
		r.Undirected = false
		if holds := network.Check(n, r) == nil; holds == undirected {
			t.Errorf("undirected %v: the check must refuse just the flow against a one-way arc", undirected)
		}
	}
}

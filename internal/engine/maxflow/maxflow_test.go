package maxflow_test

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/netgen"
	"github.com/flowd-engine/flowd/network"
)

func TestAWarmStartMatchesArcsByName(t *testing.T) {
	grid := netgen.Streets(30, 1)
	build := func(order []int) *network.Network {
		n := &network.Network{Kind: network.MaxFlow, Supply: network.Zeros(grid.Nodes()), Sink: grid.Nodes() - 1}
		for v := range grid.Nodes() {
			n.Names = append(n.Names, strconv.Itoa(v))
		}
		for _, a := range order {
			arc := grid.Arc(a)
			n.AddArc(network.Arc{Tail: arc.Tail, Head: arc.Head, Upper: arc.Upper})
		}
		return n
	}
	rng := rand.New(rand.NewPCG(1, 1))
	options := config.Options{Method: config.MethodSimplex}
	cold := enginetest.Solved(t, build(rng.Perm(grid.Arcs())), options)
	warm := enginetest.Solved(t, build(rng.Perm(grid.Arcs())), options, actors.WithWarmStart(cold))
	if warm.Objective.Cmp(*cold.Objective) != 0 || warm.Pivots*5 > cold.Pivots {
		t.Errorf("%v in %d pivots from warm, and %v in %d from cold", warm.Objective, warm.Pivots, cold.Objective, cold.Pivots)
	}
}

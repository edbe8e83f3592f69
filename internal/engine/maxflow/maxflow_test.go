package maxflow_test

import (
	"context"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/sample/cuts"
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
	steps := func(r *network.Result) int64 { return r.Pivots + r.Augmentations }
	for _, options := range []config.Options{{Method: config.MethodSimplex}, {}} {
		cold := enginetest.Solved(t, build(rng.Perm(grid.Arcs())), options)
		warm := enginetest.Solved(t, build(rng.Perm(grid.Arcs())), options, actors.WithWarmStart(cold))
		if warm.Objective.Cmp(*cold.Objective) != 0 || steps(warm)*5 >= steps(cold) {
			t.Errorf("%s: %v in %d steps from warm, and %v in %d from cold",
				cold.Method, warm.Objective, steps(warm), cold.Objective, steps(cold))
		}
	}
}

func TestTheResultNamesTheMethodThatRan(t *testing.T) {
	n := cuts.Families[0].Generate(500, 1)
	value := enginetest.Solved(t, n, config.Options{}).Objective
	for _, c := range []struct {
		options config.Options
		method  string
	}{
		{config.Options{}, config.MethodMaxflow},
		{config.Options{Method: config.MethodMaxflow}, config.MethodMaxflow},
		{config.Options{Method: config.MethodSimplex}, config.MethodSimplex},
		{config.Options{Shards: 2}, config.MethodAltstep},
	} {
		if r := enginetest.Solved(t, n, c.options); r.Method != c.method || r.Objective.Cmp(*value) != 0 {
			t.Errorf("%+v: %s found %v, but %s should find %v", c.options, r.Method, r.Objective, c.method, value)
		}
	}
}

func TestACancelledSolveSaysHowFarItCame(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	r, err := actors.Solve(ctx, cuts.Families[0].Generate(1<<17, 1), config.Options{})
	if err != nil || r.Status != network.StatusCancelled || r.Residuals == nil || r.Residuals.Max() == 0 {
		t.Errorf("got %+v, %v", r, err)
	}
}

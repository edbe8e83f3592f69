package mincost_test

import (
	"math"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/runtime/host"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

var everyWay = []config.Options{
	{},
	{Method: config.MethodAltstep, Grain: config.GrainElement},
	{Method: config.MethodAltstep, Shards: 1},
	{Method: config.MethodAltstep, Shards: 3},
	{Method: config.MethodAltstepClassic, Grain: config.GrainElement, Tolerance: 1},
	{Method: config.MethodAltstepClassic, Shards: 2},
}

func TestMethodsGrainsAndShardsAgree(t *testing.T) {
	seen := map[network.Status]int{}
	for seed := range uint64(90) {
		n := sample.Network(seed, sample.Shape{Nodes: 9, CostDigits: 3, FlowDigits: 2, Places: 1})
		switch seed % 6 {
		case 0:
			n = sample.MaxFlow(seed, 8)
		case 1:
			n = sample.Network(seed, sample.Shape{Nodes: 6, CostDigits: 400, FlowDigits: 400, Places: 200})
		}
		want := solved(t, n, config.Options{Method: config.MethodSimplex})
		seen[want.Status]++
		for _, o := range everyWay {
			r := solved(t, n, o)
			if err := network.Check(n, r); err != nil || !r.Exact || r.Status != want.Status ||
				r.Objective != nil && r.Objective.Cmp(*want.Objective) != 0 {
				t.Errorf(
					"seed %d, %+v: %s %v, but simplex has %s %v; %v",
					seed,
					o,
					r.Status,
					r.Objective,
					want.Status,
					want.Objective,
					err,
				)
			}
			if r.Status != network.StatusOptimal && r.Explanation == "" {
				t.Errorf("seed %d: %s with no explanation", seed, r.Status)
			}
		}
	}
	if len(seen) != 3 || host.Actors() != 0 {
		t.Errorf("saw %v; %d actors are left", seen, host.Actors())
	}
}

func TestWithoutFinishVerdictsAreStillProved(t *testing.T) {
	for seed := range uint64(60) {
		n := sample.Network(seed, sample.Shape{Nodes: 12, CostDigits: 3, FlowDigits: 2})
		if seed%4 == 0 {
			n = sample.MaxFlow(seed, 8)
		}
		want, r := solved(
			t,
			n,
			config.Options{},
		), solved(
			t,
			n,
			config.Options{Finish: config.FinishNone, Shards: 2, Tolerance: 1e-8},
		)
		switch {
		case r.Status != want.Status || r.Exact != (r.Status != network.StatusOptimal):
			t.Errorf("seed %d: %s, exact %v, but it is %s", seed, r.Status, r.Exact, want.Status)
		case !r.Exact && math.Abs(r.Objective.Float64()-want.Objective.Float64()) > 1e-4*(1+math.Abs(want.Objective.Float64())):
			t.Errorf("seed %d: %v, but it is %v", seed, r.Objective, want.Objective)
		}
	}
}

func TestTransportationFinishesInUnderAPivotANode(t *testing.T) {
	n := enginetest.Generated(t, "1 1 16384 8192 8192 131072 1 10000 819200 0 0 100 100 1 1000")
	if r := solved(t, n, config.Options{}); r.Iterations == 0 || r.Pivots >= int64(n.Nodes()) || !r.Exact {
		t.Errorf("%d iterations, %d pivots", r.Iterations, r.Pivots)
	}
}

func TestRestartedStepNeedsNoPivot(t *testing.T) {
	r := solved(
		t,
		enginetest.Generated(t, enginetest.Sparse),
		config.Options{Method: config.MethodAltstep, Finish: config.FinishNone, Tolerance: 1e-5},
	)
	if r.Status != network.StatusOptimal || r.Pivots != 0 {
		t.Errorf("%s after %d iterations and %d pivots", r.Status, r.Iterations, r.Pivots)
	}
}

package actors

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/env"
	"github.com/flowd-engine/flowd/internal/runtime/host"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/netgen"
	"github.com/flowd-engine/flowd/network"
)

func solved(t testing.TB, p network.Problem, o config.Options, extras ...Option) *network.Result {
	t.Helper()
	r, err := Solve(t.Context(), p, o, extras...)
	if err != nil {
		t.Fatalf("%+v: %v", o, err)
	}
	return r
}

func generated(t testing.TB, line string) *network.Network {
	t.Helper()
	p, err := netgen.ParseParameters(strings.Fields(line))
	if err != nil {
		t.Fatal(err)
	}
	n, err := netgen.Generate(p)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

const sparse = "1 1 4096 64 64 32768 1 10000 64000 0 0 100 100 1 1000"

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
			if err := network.Check(n, r); err != nil || !r.Exact || r.Status != want.Status || r.Objective != nil && r.Objective.Cmp(*want.Objective) != 0 {
				t.Errorf("seed %d, %+v: %s %v, but simplex has %s %v; %v", seed, o, r.Status, r.Objective, want.Status, want.Objective, err)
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
		want, r := solved(t, n, config.Options{}), solved(t, n, config.Options{Finish: config.FinishNone, Shards: 2, Tolerance: 1e-8})
		switch {
		case r.Status != want.Status || r.Exact != (r.Status != network.StatusOptimal):
			t.Errorf("seed %d: %s, exact %v, but it is %s", seed, r.Status, r.Exact, want.Status)
		case !r.Exact && math.Abs(r.Objective.Float64()-want.Objective.Float64()) > 1e-4*(1+math.Abs(want.Objective.Float64())):
			t.Errorf("seed %d: %v, but it is %v", seed, r.Objective, want.Objective)
		}
	}
}

func TestLimitsGiveNoSolution(t *testing.T) {
	n := generated(t, sparse)
	ctx, cancel := context.WithCancel(t.Context())
	cancelled, err := Solve(ctx, n, config.Options{Method: config.MethodAltstepClassic}, WithProgress(func(p network.Progress) {
		if p.Phase == network.PhaseIterate {
			cancel()
		}
	}))
	if cancel(); err != nil || cancelled.Status != network.StatusCancelled {
		t.Fatalf("got %+v, %v", cancelled, err)
	}
	counted := solved(t, n, config.Options{MaxIterations: 33})
	if counted.Iterations != 33 || counted.Residuals == nil {
		t.Errorf("got %+v", counted)
	}
	for _, r := range []*network.Result{
		cancelled, counted,
		solved(t, n, config.Options{Method: config.MethodSimplex, TimeLimit: time.Nanosecond}),
		solved(t, n, config.Options{Method: config.MethodAltstep, TimeLimit: time.Nanosecond}),
	} {
		if r != cancelled && r.Status != network.StatusLimit || r.Objective != nil || r.Flows.Len() != 0 || r.Exact || r.Explanation == "" {
			t.Errorf("got %+v", r)
		}
	}
}

func TestProgressRunsFromStartToDone(t *testing.T) {
	var phases []string
	var last network.Progress
	r := solved(t, generated(t, sparse), config.Options{Method: config.MethodAltstep}, WithProgress(func(p network.Progress) {
		phases, last = append(phases, p.Phase), p
	}))
	if phases[0] != network.PhaseStart || !slices.Contains(phases, network.PhaseIterate) || last.Phase != network.PhaseDone ||
		last.Objective != r.Objective.Float64() || last.Iteration != r.Iterations {
		t.Errorf("phases %v, last %+v", phases, last)
	}
}

func TestAnOptionThatDoesNotApplyIsRefusedButSuchADefaultIsDropped(t *testing.T) {
	n := sample.Network(1, sample.Shape{Nodes: 5, CostDigits: 1, FlowDigits: 1, Solvable: true})
	for _, o := range []config.Options{
		{Method: config.MethodSimplex, Shards: 2},
		{Method: config.MethodSimplex, Finish: config.FinishNone},
		{Method: config.MethodAltstep, Rho: 1.5},
		{Grain: config.GrainElement, Shards: 2},
		{Method: "guess"},
		{Tolerance: -1},
	} {
		if e, ok := errors.AsType[*network.Error](Validate(n, o)); !ok || e.Code != network.CodeBadOption {
			t.Errorf("%+v: got %v", o, e)
		}
	}
	defaults := func(e *env.Env) { e.Defaults = config.Options{Method: config.MethodAltstep, Shards: 2, Rho: 1.5} }
	if r := solved(t, n, config.Options{Method: config.MethodSimplex}, defaults); r.Method != config.MethodSimplex {
		t.Errorf("ran %s", r.Method)
	}
	if r := solved(t, n, config.Options{}, defaults); r.Method != config.MethodAltstep || r.Grain != config.GrainShard {
		t.Errorf("ran %s on %s", r.Method, r.Grain)
	}
}

func TestAutoFollowsTheNetwork(t *testing.T) {
	gains := withArcs(netgen.Clouds(300, 1), func(a *network.Arc) { a.Head, a.Cost = a.Head-300, network.NewDecimal(-1, 0) })
	for want, networks := range map[bool][]*network.Network{
		true:  {generated(t, "1 1 16384 8192 8192 131072 1 10000 819200 0 0 100 100 1 1000"), netgen.Clouds(400, 1)},
		false: {generated(t, sparse), netgen.Streets(200, 1), netgen.Pixels(200, 1), gains},
	} {
		for i, n := range networks {
			if iterate, why := shouldIterate(n, plan{}); iterate != want {
				t.Errorf("network %d: iterate is %v: %s", i, iterate, why)
			}
		}
	}
}

func TestTransportationFinishesInUnderAPivotANode(t *testing.T) {
	n := generated(t, "1 1 16384 8192 8192 131072 1 10000 819200 0 0 100 100 1 1000")
	if r := solved(t, n, config.Options{}); r.Iterations == 0 || r.Pivots >= int64(n.Nodes()) || !r.Exact {
		t.Errorf("%d iterations, %d pivots", r.Iterations, r.Pivots)
	}
}

func TestRestartedStepNeedsNoPivot(t *testing.T) {
	r := solved(t, generated(t, sparse), config.Options{Method: config.MethodAltstep, Finish: config.FinishNone, Tolerance: 1e-5})
	if r.Status != network.StatusOptimal || r.Pivots != 0 {
		t.Errorf("%s after %d iterations and %d pivots", r.Status, r.Iterations, r.Pivots)
	}
}

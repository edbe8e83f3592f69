package engine_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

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
		if e, ok := errors.AsType[*network.Error](actors.Validate(n, o)); !ok || e.Code != network.CodeBadOption {
			t.Errorf("%+v: got %v", o, e)
		}
	}
	defaults := func(e *job.Env) { e.Defaults = config.Options{Method: config.MethodAltstep, Shards: 2, Rho: 1.5} }
	if r := enginetest.Solved(t, n, config.Options{Method: config.MethodSimplex}, defaults); r.Method != config.MethodSimplex {
		t.Errorf("ran %s", r.Method)
	}
	if r := enginetest.Solved(t, n, config.Options{}, defaults); r.Method != config.MethodAltstep ||
		r.Grain != config.GrainShard {
		t.Errorf("ran %s on %s", r.Method, r.Grain)
	}
}

func TestChoiceSaysWhatReallyChoseTheMethod(t *testing.T) {
	process := sample.MDP(1, 20)
	if r := enginetest.Solved(t, process, config.Options{Discount: 0.9, Shards: 2}); r.Method != config.MethodRelax ||
		r.Choice != "The option shards is for the iteration." {
		t.Errorf("%s: %s", r.Method, r.Choice)
	}
	n := sample.Network(1, sample.Shape{Nodes: 5, CostDigits: 1, FlowDigits: 1, Solvable: true})
	n.Lower = network.Zeros(n.Arcs())
	r := enginetest.Solved(t, n, config.Options{Balance: network.BalanceMost})
	if first, rest, _ := strings.Cut(r.Choice, ". "); !strings.Contains(first, "maximum flow") || rest == "" {
		t.Errorf("got %q", r.Choice)
	}
}

func TestAProblemOfAnUnknownTypeIsRefused(t *testing.T) {
	type foreign struct{ *network.Network }
	if err := actors.Validate(foreign{new(network.Network)}, config.Options{}); err == nil {
		t.Error("it was taken")
	}
}

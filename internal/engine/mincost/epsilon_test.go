package mincost_test

import (
	"testing"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

const relaxable = "1 1 256 16 16 2048 1 10000 16000 0 0 100 100 1 1000"

func TestEpsilonIsExactAtEachGrainAndOnEachTransport(t *testing.T) {
	for _, o := range []config.Options{
		{Grain: config.GrainElement}, {Grain: config.GrainElement, Transport: config.TransportNATS},
		{Shards: 3}, {Shards: 3, Transport: config.TransportNATS, MaxDelay: new(0)},
	} {
		o.Method = config.MethodEpsilon
		for seed := range uint64(6) {
			for _, n := range []*network.Network{
				sample.Network(seed, sample.Shape{Nodes: 10, CostDigits: 4, FlowDigits: 3, Places: 1}), sample.MaxFlow(seed, 8),
			} {
				r := enginetest.Solved(t, n, o)
				if !r.Exact || r.Pivots != 0 || r.ObservedDelay == nil || o.MaxDelay != nil && *r.ObservedDelay > 0 {
					t.Errorf("seed %d, %+v: %+v", seed, o, r)
				}
			}
		}
	}
}

func TestEpsilonReportsItsPhasesAndResumesFromOne(t *testing.T) {
	n, o := enginetest.Generated(t, relaxable), config.Options{Method: config.MethodEpsilon, Shards: 2}
	var store enginetest.Store
	var epsilons []float64
	var surplus float64
	watch := actors.WithProgress(func(p network.Progress) {
		if p.Epsilon != nil {
			epsilons, surplus = append(epsilons, *p.Epsilon), max(surplus, *p.Surplus)
		}
	})
	first := enginetest.Solved(t, n, o, store.Attach, watch, func(e *job.Env) { e.EveryStep = true })
	if len(epsilons) == 0 || epsilons[0] < 1 || epsilons[len(epsilons)-1] >= 1 || surplus == 0 {
		t.Errorf("ε was %v, and the surplus at most %v", epsilons, surplus)
	}
	again := enginetest.Solved(t, n, o, store.Attach)
	if again.ResumedFrom == 0 || again.Objective.Cmp(*first.Objective) != 0 {
		t.Errorf("%+v", again.WithoutVectors())
	}
}

package mincost_test

import (
	"context"
	"runtime"
	"testing"
	"time"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/sample/shape"
	"github.com/flowd-engine/flowd/netgen"
	"github.com/flowd-engine/flowd/network"
)

var exactMethods = []string{
	config.Auto, config.MethodSimplex, config.MethodScaling, config.MethodPaths, config.MethodPrimalDual, config.MethodBarrier,
}

func TestTheExactMethodsAgreeOnEveryShape(t *testing.T) {
	for _, s := range shape.All {
		n := s.Network(11, 1)
		want := solved(t, n, config.Options{Method: config.MethodSimplex})
		for _, method := range exactMethods {
			r := solved(t, n, config.Options{Method: method})
			if r.Status != network.StatusOptimal || !r.Exact || r.Objective.Cmp(*want.Objective) != 0 {
				t.Errorf("%s by %s: %s %v, but the optimum is %v", s.Name, method, r.Status, r.Objective, want.Objective)
			}
			if alone := method == config.MethodScaling || method == config.MethodPaths; alone && r.Pivots > 0 {
				t.Errorf("%s by %s needed %d pivots", s.Name, method, r.Pivots)
			}
		}
	}
}

func TestAutoSaysWhatWonAndRepeatsOnAnyCoreCount(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	winners := map[string]bool{}
	for _, n := range []*network.Network{
		netgen.Streets(4, 1), netgen.Streets(150, 1), netgen.Pixels(140, 1),
		enginetest.Generated(t, "1 1 8192 4096 4096 262144 1 10000 409600 0 0 100 100 1 1000"),
		withArcs(enginetest.Generated(t, randomNetwork), func(a *network.Arc) { a.Cost = whole(1) }),
	} {
		var first *network.Result
		for _, cores := range []int{1, 4} {
			runtime.GOMAXPROCS(cores)
			r := solved(t, n, config.Options{})
			winners[r.Method] = r.Choice != ""
			if first == nil {
				first = r
			}
			for a := range n.Arcs() {
				if r.Flows.At(a).Cmp(first.Flows.At(a)) != 0 || r.Pivots != first.Pivots || r.Choice != first.Choice {
					t.Fatalf("%s: on %d cores, arc %d or the counts differ: %s", first.Method, cores, a, r.Choice)
				}
			}
		}
	}
	if !winners[config.MethodAltstep] || len(winners) < 4 {
		t.Errorf("too few kinds of winner were tried: %v", winners)
	}
}

func TestEveryExactMethodReportsStopsAndResumes(t *testing.T) {
	n := withArcs(netgen.Pixels(50, 1), func(a *network.Arc) { a.Lower = network.NewDecimal(1, 1) })
	for _, method := range exactMethods {
		options, store := config.Options{Method: method}, &enginetest.Store{}
		want := solved(t, n, options)

		ctx, cancel := context.WithCancel(t.Context())
		var measured int
		stopAtCheckpoint := func(e *job.Env) {
			e.EveryStep = true
			e.Cluster = cancelling{store, cancel}
			e.Progress = func(p network.Progress) {
				if p.Phase != network.PhaseDone && p.Residuals.Max() > 0 {
					measured++
				}
			}
		}
		r, err := actors.Solve(ctx, n, options, stopAtCheckpoint)
		cancel()
		if err != nil || r.Status != network.StatusCancelled || measured == 0 {
			t.Fatalf("%s: %v after %d measurements: %v", method, r.Status, measured, err)
		}
		r = solved(t, n, options, func(e *job.Env) { e.Cluster, e.CheckpointEvery = store, time.Hour })
		if r.ResumedFrom == 0 || r.Objective.Cmp(*want.Objective) != 0 {
			t.Errorf("%s resumed from %d and found %v, but the optimum is %v", method, r.ResumedFrom, r.Objective, want.Objective)
		}
	}
}

// cancelling ends a solve once it has saved a checkpoint.
type cancelling struct {
	*enginetest.Store
	cancel func()
}

func (c cancelling) Save(ctx context.Context, checkpoint *mesh.Checkpoint) {
	c.Store.Save(ctx, checkpoint)
	c.cancel()
}

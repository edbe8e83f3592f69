package engine_test

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/parallel"
	"github.com/flowd-engine/flowd/netgen"
	"github.com/flowd-engine/flowd/network"
)

var solved = enginetest.Solved

func TestLimitsGiveNoSolution(t *testing.T) {
	n := enginetest.Generated(t, enginetest.Sparse)
	ctx, cancel := context.WithCancel(t.Context())
	cancelled, err := actors.Solve(
		ctx,
		n,
		config.Options{Method: config.MethodAltstepClassic},
		actors.WithProgress(func(p network.Progress) {
			if p.Phase == network.PhaseIterate {
				cancel()
			}
		}),
	)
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
		if r != cancelled && r.Status != network.StatusLimit || r.Objective != nil || r.Flows.Len() != 0 || r.Exact ||
			r.Explanation == "" {
			t.Errorf("got %+v", r)
		}
	}
}

func TestProgressRunsFromStartToDone(t *testing.T) {
	var phases []string
	var last network.Progress
	r := solved(
		t,
		enginetest.Generated(t, enginetest.Sparse),
		config.Options{Method: config.MethodAltstep},
		actors.WithProgress(func(p network.Progress) {
			phases, last = append(phases, p.Phase), p
		}),
	)
	if phases[0] != network.PhaseStart || !slices.Contains(phases, network.PhaseIterate) || last.Phase != network.PhaseDone ||
		last.Objective != r.Objective.Float64() || last.Iteration != r.Iterations {
		t.Errorf("phases %v, last %+v", phases, last)
	}
}

type panicking struct{ intflow.Solver }

func (panicking) Solve(*intflow.Meter) intflow.Outcome {
	parallel.Each(2, func(int) { deepInTheSolver() })
	return intflow.Stopped()
}

func deepInTheSolver() { panic("broken") }

func TestAPanicFailsTheJobAndItsStackIsLogged(t *testing.T) {
	engine.AddMethod(t, "panicking", func(*intflow.Instance, *intflow.Start) intflow.Solver { return panicking{} })
	var log strings.Builder
	logged := func(e *job.Env) { e.Log = slog.New(slog.NewTextHandler(&log, nil)) }
	_, err := actors.Solve(t.Context(), netgen.Streets(4, 1), config.Options{Method: "panicking"}, logged)
	if e, ok := errors.AsType[*network.Error](err); !ok || e.Code != network.CodeInternal ||
		e.Message != "the solver failed: broken" {
		t.Errorf("got %v", err)
	}
	if !strings.Contains(log.String(), "deepInTheSolver") {
		t.Errorf("the log lacks the stack: %s", &log)
	}
}

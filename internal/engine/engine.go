// Package engine takes a problem to a checked result. It plans a job from the table of
// methods, gives it to the driver of the problem's class, and checks what comes back.
package engine

import (
	"context"
	"errors"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/catalog"
	"github.com/flowd-engine/flowd/internal/engine/dense"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/engine/lp"
	"github.com/flowd-engine/flowd/internal/engine/maxflow"
	"github.com/flowd-engine/flowd/internal/engine/mdp"
	"github.com/flowd-engine/flowd/internal/engine/mincost"
	"github.com/flowd-engine/flowd/internal/parallel"
	"github.com/flowd-engine/flowd/internal/runtime/host"
	"github.com/flowd-engine/flowd/network"
)

// Solve solves a problem, as package actors documents. The error is a [*network.Error].
func Solve(ctx context.Context, problem network.Problem, options config.Options, env job.Env) (*network.Result, error) {
	j, err := job.New(problem, options, env)
	if err != nil {
		return nil, err
	}
	if j.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, j.TimeLimit)
		defer cancel()
	}
	j.Report(network.PhaseStart)
	defer j.Report(network.PhaseDone)
	return run(ctx, j, problem)
}

// run solves, and checks what comes of it. A panic fails only this job.
func run(ctx context.Context, j *job.Job, problem network.Problem) (r *network.Result, err error) {
	defer func() {
		if value := recover(); value != nil {
			cause := parallel.Recovered(value)
			r, err = nil, panicked(j, cause, cause.Stack)
		}
	}()
	r, err = answer(ctx, j, problem)
	actor, actorPanicked := errors.AsType[*host.PanicError](err)
	switch {
	case err == nil:
	case actorPanicked:
		return nil, panicked(j, actor, actor.Stack)
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		r = job.Stopped(network.StatusLimit, "The time limit was reached.")
	case ctx.Err() != nil:
		r = job.Stopped(network.StatusCancelled, "The solve was cancelled.")
	default:
		return nil, network.AsError(err, network.CodeInternal)
	}
	if err := check(j, problem, r); err != nil {
		return nil, err
	}
	if j.Auto() && j.Ran.Choice == "" {
		j.Ran.Choice = "It is the quickest method that takes this problem."
	}
	plain := problem
	if j.Restatement != nil {
		plain = j.Restatement.Plain
	}
	addNames(problem, plain, r)
	warnIfIdle(plain, r)
	j.Stamp(r)
	if j.Env.Spent != nil {
		j.Env.Spent(j.Ran.Work)
	}
	return r, nil
}

// drive gives a problem to the driver of its class. A driver returns ctx's error if ctx ends first.
func drive(ctx context.Context, j *job.Job, problem network.Problem) (*network.Result, error) {
	switch catalog.ClassOf(problem) {
	case catalog.MinCost:
		return dense.Solve(ctx, j, problem)
	case catalog.MaxFlow:
		return maxflow.Solve(ctx, j, problem.(*network.Network))
	case catalog.Convex:
		return mincost.SolveConvex(ctx, j, problem.(*network.Network))
	case catalog.Process:
		return mdp.Solve(ctx, j, problem.(*network.MDP))
	}
	return lp.Solve(ctx, j, problem.(*network.LP))
}

// panicked logs a panic with its stack, and returns the one line that the user gets.
func panicked(j *job.Job, cause error, stack []byte) error {
	j.Env.Log.Error("the solver panicked", "cause", cause, "stack", string(stack))
	return network.Errorf(network.CodeInternal, "the solver failed: %v", cause)
}

// check checks a result that claims something, and fills in its residuals.
func check(j *job.Job, problem network.Problem, r *network.Result) error {
	if r.Status == network.StatusLimit || r.Status == network.StatusCancelled {
		r.Residuals, r.ErrorBound = j.Latest.Residuals, j.Latest.ErrorBound
		return nil
	}
	if err := network.Check(problem, r); err != nil {
		return network.Errorf(network.CodeCheckFailed, "the solver's answer failed its check: %v", err)
	}
	if r.Status != network.StatusOptimal {
		return nil
	}
	if r.Exact {
		r.Residuals = new(network.Residuals)
	}
	j.Measured(r.Objective.Float64(), *r.Residuals)
	return nil
}

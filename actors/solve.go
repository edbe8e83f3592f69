package actors

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/env"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/network"
)

// Option connects a solve to the program around it.
type Option func(*env.Env)

// WithProgress has report called with a first and a last report, and about ten a
// second between them. The solve waits for it, and never calls it concurrently.
func WithProgress(report func(network.Progress)) Option {
	return func(e *env.Env) { e.Progress = report }
}

// Validate returns the error that [Solve] would give for a malformed problem, or
// for options that are out of range or do not apply to it.
func Validate(problem network.Problem, options config.Options, extras ...Option) error {
	_, err := newJob(problem, options, extras)
	return err
}

// Solve solves a problem. An optimal, infeasible or unbounded result has passed
// [network.Check]. If ctx ends first the status is [network.StatusCancelled], or
// [network.StatusLimit] at its deadline. The error is a [*network.Error].
func Solve(ctx context.Context, problem network.Problem, options config.Options, extras ...Option) (*network.Result, error) {
	j, err := newJob(problem, options, extras)
	if err != nil {
		return nil, err
	}
	if j.plan.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, j.plan.TimeLimit)
		defer cancel()
	}
	j.report(network.PhaseStart)
	result, err := j.run(ctx, problem)
	j.report(network.PhaseDone)
	return result, err
}

// job is one solve under way.
type job struct {
	env   env.Env
	plan  plan
	began time.Time

	// ran collects what really ran, for the result.
	ran network.Result
	progress
	reduction reduction
	warmPoint *mesh.Checkpoint // where the alternating step starts, if not from zero
	runs      int              // of actors, each under a subject of its own
}

func newJob(problem network.Problem, options config.Options, extras []Option) (j *job, err error) {
	j = &job{began: time.Now(), env: env.Env{ElementLimit: config.Default().Actors.ElementLimit}}
	for _, extra := range extras {
		extra(&j.env)
	}
	switch j.plan, err = newPlan(problem, options, j.env.Defaults); {
	case err != nil:
	case options.Workers > 1 && j.env.Conn == nil:
		err = network.Errorf(network.CodeBadOption, "workers does not apply to a solve in one process; submit the job to a daemon")
	case j.env.WarmStart != nil:
		err = j.plan.admitWarmStart(problem, j.env.WarmStart)
	}
	return j, err
}

// run solves, and checks what comes of it.
func (j *job) run(ctx context.Context, problem network.Problem) (r *network.Result, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			r, err = nil, network.Errorf(network.CodeInternal, "the solver failed: %v", cause)
		}
	}()
	r, err = j.plan.method.solve(ctx, j, problem)
	switch {
	case err == nil:
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		r = stopped(network.StatusLimit, "The time limit was reached.")
	case ctx.Err() != nil:
		r = stopped(network.StatusCancelled, "The solve was cancelled.")
	default:
		return nil, network.AsError(err, network.CodeInternal)
	}
	if err := j.conclude(problem, r); err != nil {
		return nil, err
	}
	if auto := cmp.Or(j.plan.Method, config.Auto) == config.Auto; auto && j.ran.Choice == "" {
		j.ran.Choice = "It is the quickest method that takes this problem."
	}
	addNames(problem, r)
	r.Method, r.Grain, r.Choice = j.ran.Method, j.ran.Grain, j.ran.Choice
	r.Iterations, r.Pivots, r.Augmentations = j.ran.Iterations, j.ran.Pivots, j.ran.Augmentations
	r.ObservedDelay, r.ResumedFrom = j.ran.ObservedDelay, j.ran.ResumedFrom
	r.Workers, r.Warnings = j.ran.Workers, append(r.Warnings, j.ran.Warnings...)
	r.SolveSeconds = time.Since(j.began).Seconds()
	return r, nil
}

// conclude checks a result that claims something, and fills in its residuals.
func (j *job) conclude(problem network.Problem, r *network.Result) error {
	if r.Status == network.StatusLimit || r.Status == network.StatusCancelled {
		r.Residuals, r.ErrorBound = j.residuals, j.bound
		return nil
	}
	if err := network.Check(problem, r); err != nil {
		return network.Errorf(network.CodeCheckFailed, "the solver's answer failed its check: %v", err)
	}
	if r.Status == network.StatusOptimal {
		if r.Exact {
			r.Residuals = new(network.Residuals)
		}
		j.measured(r.Objective.Float64(), *r.Residuals)
	}
	return nil
}

// usedUp reports whether the job has had all the iterations it may.
func (j *job) usedUp() bool {
	return j.plan.MaxIterations > 0 && j.ran.Iterations >= j.plan.MaxIterations
}

func (j *job) limit() *network.Result {
	return stopped(network.StatusLimit, fmt.Sprintf("The limit of %d iterations was reached.", j.plan.MaxIterations))
}

func stopped(status network.Status, why string) *network.Result {
	return &network.Result{Status: status, Explanation: why + " There is no solution to report."}
}

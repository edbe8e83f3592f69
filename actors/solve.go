package actors

import (
	"context"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/planner"
	"github.com/flowd-engine/flowd/network"
)

// Solve solves a problem. An optimal, infeasible or unbounded result has passed
// [network.Check]. If ctx ends first the status is [network.StatusCancelled], or
// [network.StatusLimit] at its deadline. The error is a [*network.Error].
//
// A solve of a large network may force a garbage collection, and may lower the process's GC percentage until it
// returns. It leaves the percentage alone if the environment sets GOGC.
//
// A panic in a solver becomes an error, and its stack goes to the default logger of [log/slog].
func Solve(ctx context.Context, problem network.Problem, options config.Options, extras ...Option) (*network.Result, error) {
	return planner.Solve(ctx, problem, options, environment(extras))
}

// Validate returns the error that [Solve] would give for a malformed problem, or
// for options that are out of range or do not apply to it.
func Validate(problem network.Problem, options config.Options, extras ...Option) error {
	env := environment(extras)
	if _, err := engine.NewJob(problem, options, env); err != nil {
		return err
	}
	_, err := planner.New(problem, options, env)
	return err
}

// Option connects a solve to the program around it.
type Option func(*job.Env)

// WithProgress has report called with a first and a last report, and about ten a
// second between them. The solve waits for it, and never calls it concurrently.
func WithProgress(report func(network.Progress)) Option {
	return func(e *job.Env) { e.Progress = report }
}

// WithWarmStart starts from the optimum of a network much like this one. Nodes and
// arcs are matched by name if both have names, and otherwise by position. The answer
// is as exact from a poor start as from a good one. Any other kind of problem needs a start of its
// own shape. A result that a limit has stopped serves too, if it has its last iterate.
func WithWarmStart(earlier *network.Result) Option {
	return func(e *job.Env) { e.WarmStart = earlier }
}

// WithScenarios solves each scenario too, on every core, and adds its [network.Outcome] to the result.
// A rule that matches nothing is an error.
func WithScenarios(scenarios ...network.Scenario) Option {
	return func(e *job.Env) { e.Scenarios = append(e.Scenarios, scenarios...) }
}

func environment(extras []Option) job.Env {
	env := job.DefaultEnv()
	for _, extra := range extras {
		extra(&env)
	}
	return env
}

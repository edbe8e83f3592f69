// Package job is what every driver is given: a plan and an environment, which it only
// reads, and a record, in which it notes what ran and how far it has come.
package job

import (
	"cmp"
	"fmt"
	"runtime"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

// Job is one solve under way.
type Job struct {
	Plan
	Env Env
	*Record
}

// New returns a job that has not begun, or a [*network.Error] if the problem or an option is at fault.
func New(problem network.Problem, options config.Options, env Env) (*Job, error) {
	record := newRecord(env) // its clock covers the validation
	plan, err := newPlan(problem, options, env.Defaults)
	if err != nil {
		return nil, err
	}
	if options.Workers > 1 && env.Conn == nil {
		return nil, badOption("workers does not apply to a solve in one process; submit the job to a daemon")
	}
	if env.WarmStart != nil {
		if err := plan.admitWarmStart(problem, env.WarmStart); err != nil {
			return nil, err
		}
	}
	return &Job{Plan: plan, Env: env, Record: record}, nil
}

// OutOfIterations reports whether the job has had all the iterations that it may.
func (j *Job) OutOfIterations() bool {
	return j.MaxIterations > 0 && j.Ran.Iterations >= j.MaxIterations
}

// IterationLimit returns the result of a job that is out of iterations.
func (j *Job) IterationLimit() *network.Result {
	return Stopped(network.StatusLimit, fmt.Sprintf("The limit of %d iterations was reached.", j.MaxIterations))
}

// Stopped returns a result with no solution.
func Stopped(status network.Status, why string) *network.Result {
	return &network.Result{Status: status, Explanation: why + " There is no solution to report."}
}

// ChooseGrain settles the grain for a problem with so many arcs or coefficients. It returns how
// many shards to use, or zero for elements. worth is how many shards the work would repay.
func (j *Job) ChooseGrain(arcs, worth, daemons int) (shards int) {
	unspecified := j.Grain != config.GrainShard && j.Shards == 0
	if j.Grain == config.GrainElement || unspecified && arcs <= j.Env.ElementLimit {
		j.Ran.Grain = config.GrainElement
		return 0
	}
	j.Ran.Grain = config.GrainShard
	perDaemon := min(max(worth/daemons, 1), runtime.GOMAXPROCS(0))
	return cmp.Or(j.Shards, daemons*perDaemon)
}

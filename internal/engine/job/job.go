// Package job is what every driver is given: options and an environment, which it only
// reads, and a record, in which it counts its work and notes how far it has come.
package job

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"time"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

// Driver runs a method on a problem that has only features that the method takes. Only the engine calls one.
//
// The result's Method and Choice say what ran, if that is more than the job's Name says. If ctx ends first, the
// error is ctx's, and a result that comes with it says only what ran.
type Driver[P network.Problem] func(ctx context.Context, j *Job, problem P) (*network.Result, error)

// Declined is the error of a driver that leaves its problem to the next method. It is a sentence that says why, or "".
type Declined string

func (Declined) Error() string { return "the method declined the problem" }

// Job is one solve under way.
type Job struct {
	// Options all apply to the method, which Name names.
	config.Options
	Name string
	Env  Env
	// Start, if set, is a point of the driver's problem, from the user's earlier result.
	Start *network.Result
	// Aside solves an auxiliary problem with default options, and counts its work as the job's.
	Aside func(network.Problem) (*network.Result, error)
	*Record
}

// defaultTolerance is the one that the manual promises.
const defaultTolerance = 1e-6

// Target returns the tolerance that an iteration must reach.
func (j *Job) Target() float64 { return cmp.Or(j.Tolerance, defaultTolerance) }

// Auto reports whether the method was left to flowd.
func (j *Job) Auto() bool { return cmp.Or(j.Method, config.Auto) == config.Auto }

// DelayLimit returns the option max-delay, or −1 if it is auto or there is none. It notes a bound for the result.
func (j *Job) DelayLimit() int {
	if j.MaxDelay == nil || *j.MaxDelay == config.DelayAuto {
		return -1
	}
	j.Ran.MaxDelay = j.MaxDelay
	return *j.MaxDelay
}

// Accepts reports whether a result of the driver's problem, once restored, passes the check against the user's own.
func (j *Job) Accepts(r *network.Result) bool {
	return network.Check(j.Stack.Original(), j.Stack.Back(r)) == nil
}

// An iteration that is to keep its iterate stops by itself before its time limit. The limit would stop its actors in the
// middle of an epoch, when they have no common point. It spares time for epochsToSpare of its longest epoch,
// within the shares leastSpared and mostSpared of the limit.
const epochsToSpare, leastSpared, mostSpared = 3, 0.1, 0.5

// OutOfIterations reports whether the job has had all the iterations that it may, or that it has time for.
func (j *Job) OutOfIterations() bool { return j.hasIteratedEnough() || j.IsOutOfTime() }

func (j *Job) hasIteratedEnough() bool {
	return j.MaxIterations > 0 && j.Ran.Iterations >= j.MaxIterations
}

// IsOutOfTime reports whether an iteration must stop now, to keep its iterate. It is asked after each epoch, and so times them.
func (j *Job) IsOutOfTime() bool {
	if !j.KeepIterate || j.TimeLimit <= 0 {
		return false
	}
	now, limit := time.Since(j.began).Seconds(), j.TimeLimit.Seconds()
	if j.epochEnded > 0 {
		j.longestEpoch = max(j.longestEpoch, now-j.epochEnded)
	}
	j.epochEnded = now
	spared := min(max(epochsToSpare*j.longestEpoch, leastSpared*limit), mostSpared*limit)
	return now >= limit-spared
}

// IterationLimit returns the result of a job that is out of iterations. It takes the iterate as Keep does.
func (j *Job) IterationLimit(iterate func() *network.Result) *network.Result {
	j.Keep(iterate)
	if !j.hasIteratedEnough() {
		return OutOfTime()
	}
	return Stopped(network.StatusLimit, fmt.Sprintf("The limit of %d iterations was reached.", j.MaxIterations))
}

// GaveUp returns the result of an iteration that has stopped improving. It takes the iterate as Keep does.
func (j *Job) GaveUp(advice string, iterate func() *network.Result) *network.Result {
	j.Keep(iterate)
	return Stopped(network.StatusLimit, "The iteration stopped improving short of the tolerance"+advice)
}

// Keep notes the point at which a limit stops the driver, if the job asks for that.
// The point has the form of an optimum of the driver's problem, or is nil if there is none.
func (j *Job) Keep(iterate func() *network.Result) {
	if j.KeepIterate {
		j.Iterate = iterate()
	}
}

// OutOfTime returns the result of a job that has reached its time limit.
func OutOfTime() *network.Result { return Stopped(network.StatusLimit, "The time limit was reached.") }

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

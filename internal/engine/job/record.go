package job

import (
	"cmp"
	"math"
	"time"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/restate"
	"github.com/flowd-engine/flowd/network"
)

// Ran counts the work, and says where it was done. Its fields go to those of [network.Result] with the same names.
type Ran struct {
	Grain                             string
	Iterations, Pivots, Augmentations int64
	ResumedFrom                       int64
	// Work is counted as package intflow counts it, and stands in for time. No result has it.
	Work                    int64
	ObservedDelay, MaxDelay *int
	Workers, Warnings       []string
	Actors                  network.ActorGroups
}

// Measurement is the latest that is known of a job's iterate.
type Measurement struct {
	Objective float64
	Residuals *network.Residuals
	// Bound is the dual objective, if the method measures it.
	Bound *float64
	// ErrorBound and Modulus come from the relaxation.
	ErrorBound, Modulus *float64
	// Epsilon and Surplus come from ε-relaxation.
	Epsilon, Surplus *float64
}

// Record is the part of a job that changes. One goroutine at a time may use it.
type Record struct {
	Ran    Ran
	Latest Measurement
	// Stack has the driver's problem on top, and the user's at the bottom.
	Stack restate.Stack

	// Running names the method that runs, for the reports.
	Running string
	// Iterate is the point at which a limit stopped the driver, if the job keeps that.
	Iterate *network.Result

	began  time.Time
	groups int
	// These are in seconds, and epochEnded counts from began.
	epochEnded, longestEpoch float64
	reporter
}

// NewRecord starts a job's clock.
func NewRecord(options config.Options, env Env) *Record {
	return &Record{began: time.Now(), reporter: newReporter(options, env)}
}

// Measured takes in a measurement of the driver's problem, unless it has overflowed.
func (r *Record) Measured(objective float64, residuals network.Residuals) {
	objective = r.Stack.Objective(objective)
	if isFinite(objective + residuals.Max()) {
		r.Latest.Objective, r.Latest.Residuals, r.Latest.Bound = objective, &residuals, nil
	}
}

// Bounded adds the dual objective to that measurement.
func (r *Record) Bounded(bound float64) {
	if bound = r.Stack.Objective(bound); isFinite(bound) {
		r.Latest.Bound = &bound
	}
}

// Concluded makes the job's checked result its latest measurement. An iterate's figures stand only if the job was stopped.
func (r *Record) Concluded(result *network.Result) {
	r.Running = cmp.Or(result.Method, r.Running)
	switch result.Status {
	case network.StatusLimit, network.StatusCancelled:
	case network.StatusOptimal:
		r.Latest = Measurement{
			Objective: result.Objective.Float64(), Residuals: result.Residuals,
			Bound: result.Bound, ErrorBound: result.ErrorBound, Modulus: r.Latest.Modulus,
		}
		if result.Exact {
			r.Latest.Bound = new(r.Latest.Objective)
		}
		if !isFinite(r.Latest.Objective) { // An exact one may be past the range of float64.
			r.Latest = Measurement{}
		}
	default:
		r.Latest = Measurement{}
	}
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// Delayed notes a delay, if it is the longest yet.
func (r *Record) Delayed(updates int) {
	if r.Ran.ObservedDelay == nil || updates > *r.Ran.ObservedDelay {
		r.Ran.ObservedDelay = &updates
	}
}

// NextGroup numbers the job's groups of actors from 1, so that each has a subject of its own.
func (r *Record) NextGroup() int {
	r.groups++
	return r.groups
}

// Stamp writes the counts and the time on a result.
func (r *Record) Stamp(result *network.Result) {
	ran := r.Ran
	result.Grain = ran.Grain
	result.Iterations, result.Pivots, result.Augmentations = ran.Iterations, ran.Pivots, ran.Augmentations
	result.ObservedDelay, result.ResumedFrom, result.Workers = ran.ObservedDelay, ran.ResumedFrom, ran.Workers
	result.MaxDelay, result.Actors = ran.MaxDelay, ran.Actors
	result.Warnings = append(result.Warnings, ran.Warnings...)
	result.SolveSeconds = time.Since(r.began).Seconds()
}

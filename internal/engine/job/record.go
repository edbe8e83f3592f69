package job

import (
	"math"
	"time"

	"github.com/flowd-engine/flowd/internal/restate"
	"github.com/flowd-engine/flowd/network"
)

// ReportEvery is the least time between reports, apart from the first and the last.
const ReportEvery = 100 * time.Millisecond

// plottedPoints is about how many reports a solve gives in each doubling of its time, if asked for every step.
const plottedPoints = 200

// Ran counts the work, and says where it was done. Its fields go to those of [network.Result] with the same names.
type Ran struct {
	Grain                             string
	Iterations, Pivots, Augmentations int64
	ResumedFrom                       int64
	// Work is counted as package intflow counts it, and stands in for time. No result has it.
	Work              int64
	ObservedDelay     *int
	Workers, Warnings []string
}

// Measurement is the latest that is known of a job's iterate.
type Measurement struct {
	Objective float64
	Residuals *network.Residuals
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

	began     time.Time
	listener  func(network.Progress)
	everyStep bool
	due       time.Time
	groups    int
}

// NewRecord starts a job's clock.
func NewRecord(env Env) *Record {
	return &Record{began: time.Now(), listener: env.Progress, everyStep: env.EveryStep}
}

// Measured takes in a measurement of the driver's problem, unless it has overflowed.
func (r *Record) Measured(objective float64, residuals network.Residuals) {
	objective = r.Stack.Objective(objective)
	if sum := objective + residuals.Max(); !math.IsNaN(sum) && !math.IsInf(sum, 0) {
		r.Latest.Objective, r.Latest.Residuals = objective, &residuals
	}
}

// ReportIsDue reports whether someone is listening, and has waited long enough.
func (r *Record) ReportIsDue() bool { return r.listener != nil && !time.Now().Before(r.due) }

// ReportIfDue reports the latest measurement, if a report is due.
func (r *Record) ReportIfDue(phase string) {
	if r.ReportIsDue() {
		r.Report(phase)
	}
}

// Report tells the listener, if there is one, of the latest measurement.
func (r *Record) Report(phase string) {
	if r.listener == nil {
		return
	}
	report := network.Progress{
		Phase: phase, Iteration: r.Ran.Iterations, Pivots: r.Ran.Pivots,
		Objective: r.Latest.Objective, Seconds: time.Since(r.began).Seconds(),
		ErrorBound: r.Latest.ErrorBound, Modulus: r.Latest.Modulus, ObservedDelay: r.Ran.ObservedDelay,
		Epsilon: r.Latest.Epsilon, Surplus: r.Latest.Surplus,
	}
	if r.Latest.Residuals != nil {
		report.Residuals = *r.Latest.Residuals
	}
	r.listener(report)
	switch {
	case phase == network.PhaseStart: // The first measurement should not wait.
	case phase == network.PhaseIterate && r.everyStep:
		r.NextReportIn(time.Since(r.began) / plottedPoints)
	default:
		r.NextReportIn(ReportEvery)
	}
}

// NextReportIn sets when a report is next due.
func (r *Record) NextReportIn(wait time.Duration) { r.due = time.Now().Add(wait) }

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
	result.Warnings = append(result.Warnings, ran.Warnings...)
	result.SolveSeconds = time.Since(r.began).Seconds()
}

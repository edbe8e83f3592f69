package job

import (
	"sync"
	"time"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/trace"
	"github.com/flowd-engine/flowd/network"
)

// ReportEvery is the least time between reports, apart from the first and the last.
const ReportEvery = 100 * time.Millisecond

// plottedPoints is about how many reports a solve gives in each doubling of its time, if asked for every step.
const plottedPoints = 200

// reporter is the part of a [Record] that tells of progress.
type reporter struct {
	listener  func(network.Progress)
	trace     *trace.Trace
	everyStep bool
	// An iteration reports once it has passed a multiple of everyIterations, if that is set. All else reports when it is due.
	everyIterations int64
	due             time.Time
	// Spread, while it is set, returns what the actors of several daemons have done.
	Spread func() network.ActorGroups

	// telling is held while the listener runs, and to change last. A stall is reported from another goroutine.
	telling sync.Mutex
	last    network.Progress
}

func newReporter(options config.Options, env Env) reporter {
	return reporter{listener: env.Progress, trace: env.Trace, everyStep: env.EveryStep, everyIterations: options.ProgressEvery}
}

func (r *reporter) isHeard() bool { return r.listener != nil || r.trace != nil }

// ReportIsDue reports whether someone is listening, and has waited long enough for a report of this phase.
func (r *Record) ReportIsDue(phase string) bool {
	if r.everyIterations > 0 && phase == network.PhaseIterate {
		return r.IsDueByCount()
	}
	return r.isHeard() && !time.Now().Before(r.due)
}

// IsDueByCount reports whether the option progress-every asks for a report.
func (r *Record) IsDueByCount() bool {
	every := r.everyIterations
	return r.isHeard() && every > 0 && r.Ran.Iterations/every > r.last.Iteration/every
}

// ReportIfDue reports the latest measurement, if a report is due. The trace gets that of an iteration in any case.
func (r *Record) ReportIfDue(phase string) {
	switch {
	case r.ReportIsDue(phase):
		r.Report(phase)
	case r.trace != nil && r.everyIterations == 0 && phase == network.PhaseIterate:
		r.trace.Add(r.progress(phase))
	}
}

// Report tells the listener and the trace of the latest measurement.
func (r *Record) Report(phase string) {
	if !r.isHeard() {
		return
	}
	report := r.progress(phase)
	if r.trace != nil {
		r.trace.Add(report)
	}
	if r.Spread != nil {
		report.Actors = new(r.Spread())
	}
	r.tell(func() network.Progress {
		r.last = report
		return report
	})
	switch {
	case phase == network.PhaseStart: // The first measurement should not wait.
	case phase == network.PhaseIterate && r.everyStep:
		r.NextReportIn(time.Since(r.began) / plottedPoints)
	default:
		r.NextReportIn(ReportEvery)
	}
}

// ReportStall repeats the last report, with the daemons that have gone silent. Any goroutine may call it.
func (r *Record) ReportStall(daemons string, actors network.ActorGroups) {
	r.tell(func() network.Progress {
		report := r.last
		report.Phase, report.Seconds = network.PhaseIterate, time.Since(r.began).Seconds()
		report.Stalled, report.Actors = daemons, &actors
		return report
	})
}

func (r *reporter) tell(compose func() network.Progress) {
	r.telling.Lock()
	defer r.telling.Unlock()
	report := compose()
	if r.listener != nil {
		r.listener(report)
	}
}

func (r *Record) progress(phase string) network.Progress {
	report := network.Progress{
		Phase: phase, Method: r.Running, Iteration: r.Ran.Iterations, Pivots: r.Ran.Pivots,
		Seconds:   time.Since(r.began).Seconds(),
		Objective: r.Latest.Objective, Bound: r.Latest.Bound, Unmeasured: r.Latest.Residuals == nil,
		ErrorBound: r.Latest.ErrorBound, Modulus: r.Latest.Modulus, ObservedDelay: r.Ran.ObservedDelay,
		Epsilon: r.Latest.Epsilon, Surplus: r.Latest.Surplus,
	}
	if r.Latest.Residuals != nil {
		report.Residuals = *r.Latest.Residuals
	}
	return report
}

// NextReportIn sets when a report is next due.
func (r *Record) NextReportIn(wait time.Duration) { r.due = time.Now().Add(wait) }

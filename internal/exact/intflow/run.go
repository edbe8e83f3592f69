package intflow

import (
	"iter"

	"github.com/flowd-engine/flowd/internal/parallel"
	"github.com/flowd-engine/flowd/network"
)

// Progress counts what a solver has done.
type Progress struct {
	// Work is in arcs priced, or what takes about as long. It stands in for time, so
	// that a choice made by it is the same on every run.
	Work                              int64
	Iterations, Pivots, Augmentations int64
	// Estimate is nil unless the solver measures its own point.
	Estimate *Estimate
}

// Estimate is what an iteration knows of its point as it goes. It spares a watcher a pass over the arcs.
type Estimate struct {
	// Of is the instance that was measured, which may be a reduction of the watcher's.
	Of *Instance
	// Bound is the dual objective.
	Cost, Bound float64
	Residuals   network.Residuals
}

// Plus adds the counts of a later run, and takes its estimate.
func (p Progress) Plus(q Progress) Progress {
	return Progress{
		p.Work + q.Work, p.Iterations + q.Iterations, p.Pivots + q.Pivots, p.Augmentations + q.Augmentations, q.Estimate,
	}
}

// Meter is how a solver reports its progress, and learns when to stop.
type Meter struct {
	Progress
	turnEnd int64
	pause   func(struct{}) bool
	refused bool
}

// Spend counts work, and reports whether to go on. At the end of a turn it waits for
// the next, so the solver's [Point] must be fit to read.
func (m *Meter) Spend(work int) bool {
	m.Work += int64(work)
	if m.Work >= m.turnEnd && !m.refused {
		m.refused = !m.pause(struct{}{})
	}
	return !m.refused
}

// EndTurn waits for the next turn, however little of this one is spent, and reports whether to go on.
func (m *Meter) EndTurn() bool {
	m.turnEnd = m.Work
	return m.Spend(0)
}

// Run is a solver that works in turns. Between turns it can be measured, copied to
// a checkpoint, handed over to another solver, or dropped.
//
// The solver runs as a coroutine, so that it can be written as plain nested loops.
type Run struct {
	Point
	meter   Meter
	outcome Outcome
	resume  func() (struct{}, bool)
	stop    func()
}

// Begin returns a run that has done no work yet. The caller must close it.
func Begin(s Solver) *Run {
	r := &Run{Point: s, outcome: Stopped()}
	r.resume, r.stop = iter.Pull(func(pause func(struct{}) bool) {
		defer func() {
			if value := recover(); value != nil {
				panic(parallel.Recovered(value))
			}
		}()
		r.meter.pause = pause
		r.outcome = s.Solve(&r.meter)
	})
	return r
}

// Continue gives the solver a turn of about so much work, and reports whether it has ended.
func (r *Run) Continue(work int64) (ended bool) {
	r.meter.turnEnd = r.meter.Work + work
	_, paused := r.resume()
	return !paused
}

// Progress returns what the solver has done so far.
func (r *Run) Progress() Progress { return r.meter.Progress }

// Outcome returns how the solver ended, or [Stopped] if it has not.
func (r *Run) Outcome() Outcome { return r.outcome }

// Close stops the solver, if it has not ended.
func (r *Run) Close() {
	r.meter.turnEnd = 0
	r.stop()
}

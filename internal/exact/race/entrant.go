package race

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/parallel"
)

// entrant is a candidate in one race. Its solver has a goroutine, which may run ahead of the race's clock.
// So no core waits for the other, even where work is a poor measure of time.
type entrant struct {
	Candidate
	standing
	entry Entry
	// source offered the entrant its start, if any did. That was at the time born, after the progress inherited.
	source    *entrant
	inherited intflow.Progress
	born      int64

	// latest is the last report that the race has taken, and next the one after it, if that has been received.
	latest report
	next   *report
	// idle is the race's clock less the entrant's work, while it runs.
	idle      int64
	forgotten bool

	// These are shared with the goroutine. They are nil until it starts.
	done    chan struct{}
	reports chan report
	wake    chan struct{}
	cancel  context.CancelFunc
	// allowed is the work up to which it may begin a turn. It is zero while the entrant is suspended.
	allowed atomic.Int64
	alone   atomic.Bool
	busy    sync.Mutex // held while the solver moves
	point   intflow.Point
}

// report is where an entrant stood at the end of a turn.
type report struct {
	intflow.Progress
	Forecast
	outcome intflow.Outcome
	ended   bool
	panic   *parallel.Panic
}

// prepare returns the body of the entrant's goroutine.
func (e *entrant) prepare() func() {
	entry := e.entry
	entry.ctx, e.cancel = context.WithCancel(context.Background())
	entry.cores = func() int { return coresIf(e.alone.Load()) }
	if e.source == nil {
		entry.Start = entry.Start.Clone()
	}
	e.entry.Start = nil
	e.reports, e.wake = make(chan report, mostReportsAhead), make(chan struct{}, 1)
	e.done = make(chan struct{})
	return func() {
		defer close(e.done)
		defer func() {
			if value := recover(); value != nil {
				e.send(entry.ctx, report{panic: parallel.Recovered(value)})
			}
		}()
		e.work(entry.ctx, e.New(entry))
	}
}

// work runs the solver in turns, while the race wants it.
func (e *entrant) work(ctx context.Context, solver Contender) {
	run := intflow.Begin(solver)
	defer run.Close()
	e.point = solver
	var last report
	for forecastAt := int64(0); !last.ended && e.awaitTurn(ctx, last.Work); {
		last.Offers = nil
		e.exclusively(func() {
			last.ended = run.Continue(max(leastTurn, last.Work/turnsPerDoubling))
			last.Progress, last.outcome = run.Progress(), run.Outcome()
			if due := last.Work >= forecastAt || last.ended; due && !last.outcome.Proved() && ctx.Err() == nil {
				last.Forecast = solver.Forecast(last.Progress, last.ended)
				forecastAt = last.Work + min(last.Work/forecastsPerDoubling, int64(e.entry.Nodes())*workPerForecast)
			}
		})
		e.send(ctx, last)
	}
}

func (e *entrant) exclusively(do func()) {
	e.busy.Lock()
	defer e.busy.Unlock()
	do()
}

// awaitTurn reports false once the entrant is closed.
func (e *entrant) awaitTurn(ctx context.Context, work int64) bool {
	for work >= e.allowed.Load() && ctx.Err() == nil {
		select {
		case <-e.wake:
		case <-ctx.Done():
		}
	}
	return ctx.Err() == nil
}

func (e *entrant) send(ctx context.Context, r report) {
	select {
	case e.reports <- r:
		runtime.Gosched() // With every core busy, the race would not see the report for 10 ms.
	case <-ctx.Done():
	}
}

// resume lets the entrant run, up to some way past its latest report.
func (e *entrant) resume(clock int64) {
	if !e.running {
		e.running, e.idle = true, clock-e.latest.Work
	}
	e.allowed.Store(e.latest.Work + max(e.latest.Work/aheadShare, int64(leastAhead*e.entry.size()), leastTurn))
	select {
	case e.wake <- struct{}{}:
	default:
	}
}

func (e *entrant) suspend() {
	e.running = false
	e.allowed.Store(0)
}

func (e *entrant) close() {
	if e.cancel != nil {
		e.cancel()
	}
}

// forget waits for a closed entrant, and lets go of its solver.
func (e *entrant) forget() {
	if e.done != nil {
		<-e.done
	}
	e.point, e.reports, e.next, e.forgotten = nil, nil, nil, true
}

// due waits for the entrant's next report, and returns its time on the race's clock.
func (e *entrant) due() int64 {
	if e.next == nil {
		e.next = new(<-e.reports)
	}
	if e.next.panic != nil {
		panic(e.next.panic)
	}
	return e.idle + e.next.Work
}

// take makes the next report the latest.
func (e *entrant) take() {
	e.latest, e.next = *e.next, nil
	if e.source != nil {
		e.source.tried += float64(e.latest.Work) - e.spent
	}
	e.spent, e.left = float64(e.latest.Work), e.latest.Left
}

func (e *entrant) progress() intflow.Progress { return e.inherited.Plus(e.latest.Progress) }

// isReplacedBy reports whether another entrant has a newer start from the same source.
func (e *entrant) isReplacedBy(other *entrant) bool {
	return other.family == e.family && other.born > e.born
}

// read copies a part of the solver's point. The entrant must have reported.
func (e *entrant) read(part func(intflow.Point) []int64) (values []int64) {
	e.exclusively(func() {
		values = part(e.point)
		if !e.latest.ended { // Its next turn may write to them.
			values = slices.Clone(values)
		}
	})
	return values
}

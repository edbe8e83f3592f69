package worker

import (
	"context"
	"math/rand/v2"
	"runtime/debug"
	"time"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
)

const (
	// RetryPause follows a call to the store that has failed.
	RetryPause = 250 * time.Millisecond
	// longestHeartbeat lets a daemon notice soon that the store is gone, or that its lease has changed.
	longestHeartbeat = time.Second
	// Sweeps are sweepPause apart. A long one is followed by restPerSweep times as much rest, up to longestSweepPause.
	sweepPause, longestSweepPause = time.Second, time.Minute
	restPerSweep                  = 4
)

// Heartbeat returns how often leases are renewed and the store is checked.
func (w *Worker) Heartbeat() time.Duration { return min(w.Store.Lease()/6, longestHeartbeat) }

// Maintain registers the daemon and starts its chores, which go on until ctx ends.
// Each has a goroutine, so that none delays another.
func (w *Worker) Maintain(ctx context.Context) {
	w.register(ctx)
	w.Tasks.Go(func() { w.keepRegistered(ctx) })
	w.Tasks.Go(func() { w.keepMended(ctx) })
	w.Tasks.Go(func() { w.keepSwept(ctx) })
}

func (w *Worker) keepRegistered(ctx context.Context) {
	for ; ctx.Err() == nil; api.Pause(ctx, w.Heartbeat()) {
		w.register(ctx)
		w.freeMemoryIfIdle()
	}
}

func (w *Worker) keepMended(ctx context.Context) {
	for ; ctx.Err() == nil; api.Pause(ctx, w.Heartbeat()) {
		if err := w.Store.Mend(ctx); err != nil && ctx.Err() == nil {
			w.Log.Warn("the store is out of reach", "error", err)
			PauseAtRandom(ctx)
		}
	}
}

// PauseAtRandom separates daemons that create a stream at once, of which only one may get an answer.
func PauseAtRandom(ctx context.Context) { api.Pause(ctx, RetryPause+rand.N(8*RetryPause)) }

func (w *Worker) keepSwept(ctx context.Context) {
	sweeper := w.Store.Sweeper()
	for ctx.Err() == nil {
		began := time.Now()
		if err := sweeper.Sweep(ctx); err != nil {
			w.Log.Debug("the sweep is incomplete", "error", err)
			began = time.Now() // The time went on waiting, not on work.
		}
		api.Pause(ctx, min(max(sweepPause, restPerSweep*time.Since(began)), longestSweepPause))
	}
}

// freeMemoryIfIdle returns the last job's memory to the system, which Go would put off for minutes.
func (w *Worker) freeMemoryIfIdle() {
	if len(w.Running()) > 0 {
		return
	}
	if worked := w.worked.Swap(false); worked {
		debug.FreeOSMemory()
	}
}

func (w *Worker) register(ctx context.Context) {
	p := store.Presence{Instance: w.Instance, Release: Release(), Limits: new(w.Limits())}
	p.Worker = api.Worker{
		Name: w.Config.Name, Slots: w.Config.Jobs.Slots, Memory: int64(w.Config.Jobs.Memory),
		Started: w.started, Running: w.Running(),
	}
	if err := w.Store.Register(ctx, p); err != nil && ctx.Err() == nil {
		w.Log.Warn("cannot renew the daemon's entry", "error", err)
	}
}

package daemon

import (
	"context"
	"runtime/debug"
	"time"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/internal/service/store"
)

// heartbeat is how often leases are renewed and the store is checked.
func (d *daemon) heartbeat() time.Duration { return min(d.store.Lease()/6, longestHeartbeat) }

// maintain starts the daemon's chores, which go on until ctx ends. Each has a goroutine, so that none delays another.
func (d *daemon) maintain(ctx context.Context) {
	d.tasks.Go(func() { d.keepRegistered(ctx) })
	d.tasks.Go(func() { d.keepMended(ctx) })
	d.tasks.Go(func() { d.keepSwept(ctx) })
}

func (d *daemon) keepRegistered(ctx context.Context) {
	for ; ctx.Err() == nil; pause(ctx, d.heartbeat()) {
		d.register(ctx)
		d.freeMemoryIfIdle()
	}
}

func (d *daemon) keepMended(ctx context.Context) {
	for ; ctx.Err() == nil; pause(ctx, d.heartbeat()) {
		if err := d.store.Mend(ctx); err != nil && ctx.Err() == nil {
			d.log.Warn("the store is out of reach", "error", err)
			pauseAtRandom(ctx)
		}
	}
}

func (d *daemon) keepSwept(ctx context.Context) {
	sweeper := d.store.Sweeper()
	for ctx.Err() == nil {
		began := time.Now()
		if err := sweeper.Sweep(ctx); err != nil {
			d.log.Debug("the sweep is incomplete", "error", err)
			began = time.Now() // The time went on waiting, not on work.
		}
		pause(ctx, min(max(sweepPause, restPerSweep*time.Since(began)), longestSweepPause))
	}
}

// freeMemoryIfIdle returns the last job's memory to the system, which Go would put off for minutes.
func (d *daemon) freeMemoryIfIdle() {
	if len(d.runningIDs()) > 0 {
		return
	}
	if worked := d.worked.Swap(false); worked {
		debug.FreeOSMemory()
	}
}

func (d *daemon) runningIDs() []string {
	ids := []string{}
	for _, id := range d.running.Range {
		ids = append(ids, id.(string))
	}
	return ids
}

func (d *daemon) register(ctx context.Context) {
	p := store.Presence{Instance: d.instance, Release: Version(), Limits: new(d.limits())}
	p.Worker = client.Worker{
		Name: d.config.Name, Slots: d.config.Jobs.Slots, Memory: int64(d.config.Jobs.Memory),
		Started: d.started, Running: d.runningIDs(),
	}
	if err := d.store.Register(ctx, p); err != nil && ctx.Err() == nil {
		d.log.Warn("cannot renew the daemon's entry", "error", err)
	}
}

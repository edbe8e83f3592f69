package daemon

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/internal/service/store"
)

// takeJobs takes one job for each free slot, until ctx ends.
func (d *daemon) takeJobs(ctx context.Context) {
	// Jobs are handed back only once this loop has stopped asking, or they would come here again.
	working, stop := context.WithCancel(context.WithoutCancel(ctx))
	defer stop()
	for d.slots.Acquire(ctx, 1) == nil {
		delivery, err := d.store.Next(ctx)
		if delivery == nil || err != nil {
			d.slots.Release(1)
			if err != nil {
				d.log.Warn("cannot take a job", "error", err)
				pause(ctx, retryPause)
			}
			continue
		}
		d.tasks.Go(func() { d.take(working, delivery, sync.OnceFunc(func() { d.slots.Release(1) })) })
	}
}

// take runs a job, if it is this daemon's to run.
func (d *daemon) take(working context.Context, delivery *store.Delivery, freeSlot func()) {
	defer freeSlot()
	if _, here := d.held.LoadOrStore(delivery.Ticket(), nil); here {
		delivery.Extend() // The lease ran out while the server stalled, but the job is still running here.
		return
	}
	defer d.held.Delete(delivery.Ticket())
	j := &attempt{Delivery: delivery, d: d, log: d.log.With("id", delivery.ID), nudge: make(chan struct{}, 1), freeSlot: freeSlot}
	if !d.fits(delivery) && j.isWanted(working) {
		j.leave()
		return
	}
	err := j.claimJob(working)
	switch {
	case err == nil:
		j.run(working)
	case errors.Is(err, store.ErrNotOurs):
		if j.claim.State == client.StateDone { // Its daemon may have died before it published.
			d.publish(d.prefix.Result(j.ID), j.claim.Result)
		}
		j.Remove(working)
	case errors.Is(err, store.ErrHeld):
		j.log.Info("the job's daemon is alive, and keeps it")
	default:
		j.log.Warn("cannot claim the job, which will come again", "error", err)
		j.Postpone()
	}
}

// fits reports whether a job is within this daemon's limits, as far as that is known without reading it.
func (d *daemon) fits(job *store.Delivery) bool {
	within := func(need, limit int64) bool { return limit == 0 || need <= limit }
	limits := d.limits()
	return within(job.Footprint, limits.Memory) && within(job.Nodes, limits.Nodes) && within(job.Arcs, limits.Arcs) &&
		!d.unfit.has(job.Ticket())
}

// isWanted reports whether the job may still have to be solved. Any daemon can end one that is not.
func (j *attempt) isWanted(ctx context.Context) bool {
	r, err := j.d.store.Record(ctx, j.ID)
	return err != nil || !j.Obsolete(r) && !r.Cancel
}

// leave passes over a job that is past this daemon's limits. It was within those of the daemon that accepted it.
func (j *attempt) leave() {
	if !j.d.unfit.has(j.Ticket()) {
		j.d.unfit.add(j.Ticket())
		j.log.Warn("the job is past this daemon's jobs.memory or limits, and waits for another daemon")
	}
	j.Postpone()
}

// claimJob claims the job, from another daemon if that one is lost.
func (j *attempt) claimJob(working context.Context) (err error) {
	ctx := context.WithoutCancel(working)
	j.claim, err = j.Claim(ctx, j.d.config.Name, j.d.instance, nil)
	if !errors.Is(err, store.ErrHeld) {
		return err
	}
	if err := j.awaitHolder(working, j.claim); err != nil {
		return err
	}
	j.claim, err = j.Claim(ctx, j.d.config.Name, j.d.instance, j.claim)
	return err
}

// awaitHolder gives the daemon of a claim until the store has settled to show that it still runs the job.
// It returns [store.ErrHeld] if it does, and nil if it is lost.
func (j *attempt) awaitHolder(ctx context.Context, claim *store.Record) error {
	var before map[string]uint64 // An entry that was there at the first look may be a dead daemon's.
	for settles := j.d.store.Settles(); time.Now().Before(settles); pause(ctx, retryPause) {
		j.Extend()
		daemons, err := j.d.store.Daemons(ctx)
		if err != nil {
			return err
		}
		revisions := map[string]uint64{}
		for _, p := range daemons {
			revisions[p.Instance] = p.Revision
			holder := p.Instance == claim.Instance || claim.Instance == "" && p.Name == claim.Worker
			if holder && before != nil && p.Revision > before[p.Instance] && slices.Contains(p.Running, j.ID) {
				return store.ErrHeld
			}
		}
		before = revisions
	}
	return nil
}

// tickets is a set of bounded size.
type tickets struct {
	mu  sync.Mutex
	set map[store.Ticket]bool
}

func (t *tickets) has(ticket store.Ticket) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.set[ticket]
}

func (t *tickets) add(ticket store.Ticket) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.set == nil || len(t.set) == mostUnfit {
		t.set = map[store.Ticket]bool{}
	}
	t.set[ticket] = true
}

package jobs

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/internal/service/worker"
	"github.com/flowd-engine/flowd/internal/trace"
)

// Take takes one job for each free slot, until ctx ends.
func (s *Service) Take(ctx context.Context) {
	// Jobs are handed back only once this loop has stopped asking, or they would come here again.
	working, stop := context.WithCancel(context.WithoutCancel(ctx))
	defer stop()
	s.recallUrgent(ctx)
	for s.slots.Acquire(ctx, 1) == nil {
		delivery, err := s.next(ctx)
		if delivery == nil || err != nil {
			s.slots.Release(1)
			if err != nil {
				s.Log.Warn("cannot take a job", "error", err)
				api.Pause(ctx, worker.RetryPause)
			}
			continue
		}
		s.Tasks.Go(func() { s.take(working, delivery, sync.OnceFunc(func() { s.slots.Release(1) })) })
	}
}

// next waits a while for a job, and returns nil if none comes.
func (s *Service) next(ctx context.Context) (*store.Delivery, error) {
	if s.outOfTurn < mostOutOfTurn {
		if urgent := s.nextUrgent(ctx); urgent != nil {
			s.outOfTurn++
			return urgent, nil
		}
	}
	s.outOfTurn = 0
	return s.Store.Next(ctx)
}

// take runs a job, if it is this daemon's to run.
func (s *Service) take(working context.Context, delivery *store.Delivery, freeSlot func()) {
	defer freeSlot()
	delivery.Trace = trace.New(mostTraced)
	j := &attempt{Delivery: delivery, s: s, log: s.Log.With("id", delivery.ID), nudge: make(chan struct{}, 1), freeSlot: freeSlot}
	if _, here := s.attempts.LoadOrStore(delivery.Ticket(), j); here {
		delivery.Extend() // The lease ran out while the server stalled, but the job is still running here.
		return
	}
	defer s.attempts.Delete(delivery.Ticket())
	if !s.fits(delivery) && j.isWanted(working) {
		j.leave()
		return
	}
	err := j.claimJob(working)
	switch {
	case err == nil:
		j.claimed.Store(true)
		s.announce(j.claim)
		j.run(working)
	case j.IsOutOfTurn(): // The queue will offer it in its turn.
	case errors.Is(err, store.ErrNotOurs):
		if j.claim.State == api.StateDone { // Its daemon may have died before it published.
			s.Publish(s.Prefix.Result(j.ID), j.claim.Result)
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
func (s *Service) fits(job *store.Delivery) bool {
	within := func(need, limit int64) bool { return limit == 0 || need <= limit }
	limits := s.Limits()
	return within(job.Footprint, limits.Memory) && within(job.Nodes, limits.Nodes) && within(job.Arcs, limits.Arcs) &&
		!s.unfit.has(job.Ticket())
}

// isWanted reports whether the job may still have to be solved. Any daemon can end one that is not.
func (j *attempt) isWanted(ctx context.Context) bool {
	r, err := j.s.Store.Record(ctx, j.ID)
	return err != nil || !j.Obsolete(r) && !r.Cancel
}

// leave passes over a job that is past this daemon's limits. It was within those of the daemon that accepted it.
func (j *attempt) leave() {
	if !j.s.unfit.has(j.Ticket()) {
		j.s.unfit.add(j.Ticket())
		j.log.Warn("the job is past this daemon's jobs.memory or limits, and waits for another daemon")
	}
	j.Postpone()
}

// claimJob claims the job, from another daemon if that one is lost.
func (j *attempt) claimJob(working context.Context) (err error) {
	ctx := context.WithoutCancel(working)
	j.claim, err = j.Claim(ctx, j.s.Config.Name, j.s.Instance, nil)
	if !errors.Is(err, store.ErrHeld) || j.IsOutOfTurn() && !j.Lapsed {
		return err
	}
	if err := j.awaitHolder(working, j.claim); err != nil {
		return err
	}
	j.claim, err = j.Claim(ctx, j.s.Config.Name, j.s.Instance, j.claim)
	return err
}

// beatsToShow is how many heartbeats a live daemon needs to show what it runs, with one to spare.
const beatsToShow = 3

// awaitHolder gives the daemon of a claim until the store has settled to show that it still runs the job.
// It returns [store.ErrHeld] if it does, and nil if it is lost.
func (j *attempt) awaitHolder(ctx context.Context, claim *store.Record) error {
	var before map[string]uint64 // An entry that was there at the first look may be a dead daemon's.
	wait := time.Until(j.s.Store.Settles())
	if claim.OutOfTurn { // That claim had no lease, so none has run out.
		wait = max(wait, beatsToShow*j.s.Heartbeat())
	}
	// The wait is counted in looks, so a daemon that was itself suspended does not blame the holder.
	for ; wait > 0; wait -= worker.RetryPause {
		j.Extend()
		daemons, err := j.s.Store.Daemons(ctx)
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
		api.Pause(ctx, worker.RetryPause)
	}
	return nil
}

// mostUnfit bounds the jobs that a daemon remembers as past its limits. It reads one that it forgets again.
const mostUnfit = 100_000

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

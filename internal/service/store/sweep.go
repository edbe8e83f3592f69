package store

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/flowd-engine/flowd/internal/service/api"
)

// Sweeper removes what the store no longer needs. Each daemon has one, and they need not agree.
type Sweeper struct {
	store    *Store
	expired  cursor
	revisits time.Time
	strays   map[stray]sighting
}

// stray is an object that no job seems to need, or messages that belong to no object.
type stray struct {
	object, subject string
	messages        uint64 // A transfer that is under way is a new stray each time.
}

type sighting struct {
	first  time.Time
	rounds int
}

// Sweeper returns a new sweeper, for one goroutine.
func (s *Store) Sweeper() *Sweeper { return &Sweeper{store: s} }

// Sweep removes the records that are past the retention, and what crashes have left among the private objects.
// The server itself expires the public objects.
func (w *Sweeper) Sweep(ctx context.Context) error {
	expiring := w.expire(ctx)
	adopting := w.store.Adopt(ctx)
	return errors.Join(expiring, adopting, w.removeStrays(ctx, adopting == nil))
}

// removeStrays takes an object with no record for a stray only if every queued job is known to have one.
func (w *Sweeper) removeStrays(ctx context.Context, allRecorded bool) error {
	found, err := w.findStrays(ctx, allRecorded)
	if err != nil {
		return err
	}
	earlier := w.strays
	w.strays = map[stray]sighting{}
	for _, s := range found {
		seen, again := earlier[s]
		if !again {
			seen.first = time.Now()
		}
		seen.rounds++
		w.strays[s] = seen
		switch {
		case seen.rounds < strayRounds || time.Since(seen.first) < strayTime:
		case s.object != "":
			err = errors.Join(err, w.store.private.Delete(ctx, s.object))
		default:
			err = errors.Join(err, w.store.private.Discard(ctx, s.subject))
		}
	}
	return err
}

func (w *Sweeper) findStrays(ctx context.Context, allRecorded bool) (found []stray, _ error) {
	held, err := w.store.private.Inventory(ctx)
	if err != nil {
		return nil, err
	}
	for subject, count := range held.Loose {
		found = append(found, stray{subject: subject, messages: count})
	}
	for name, stored := range held.Objects {
		id, _, _ := strings.Cut(name, ".") // Each private object is named after its job.
		r, err := w.store.Record(ctx, id)
		overdue := time.Since(stored) > min(w.store.retention(), longestUnqueued)
		if err == nil && r.State == api.StateDone || IsNotFound(err) && allRecorded && overdue {
			found = append(found, stray{object: name})
		}
	}
	return found, nil
}

package store

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/objects"
)

// Sweeper removes what the store no longer needs. Each daemon has one, and they need not agree.
type Sweeper struct {
	store    *Store
	expired  cursor
	revisits time.Time
	strays   map[stray]sighting
}

// stray is an object that nothing seems to need, or chunks that belong to no object.
type stray struct {
	bucket          *objects.Bucket
	object, subject string
	chunks          uint64 // A transfer that is under way is a new stray each time.
	// grace is how long it must stay unchanged, if that is more than strayTime.
	grace time.Duration
}

type sighting struct {
	first  time.Time
	rounds int
}

// Sweeper returns a new sweeper, for one goroutine.
func (s *Store) Sweeper() *Sweeper { return &Sweeper{store: s} }

// Sweep removes the records that are past the retention, and what crashes have left among the private objects
// and the snapshots. The server itself expires the public objects.
func (w *Sweeper) Sweep(ctx context.Context) error {
	expiring := w.expire(ctx)
	adopting := w.store.Adopt(ctx)
	ofJobs, jobsErr := w.store.straysOfJobs(ctx, adopting == nil)
	ofModels, modelsErr := w.store.straysOfModels(ctx)
	return errors.Join(expiring, adopting, jobsErr, modelsErr, w.removeOld(ctx, append(ofJobs, ofModels...)))
}

// removeOld removes those of the strays that earlier sweeps have seen for long enough.
func (w *Sweeper) removeOld(ctx context.Context, found []stray) (err error) {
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
		case seen.rounds < strayRounds || time.Since(seen.first) < max(strayTime, s.grace):
		case s.subject == "":
			err = errors.Join(err, s.bucket.Delete(ctx, s.object))
		default:
			err = errors.Join(err, s.bucket.Discard(ctx, s.subject, objects.End))
		}
	}
	return err
}

func looseChunks(bucket *objects.Bucket, held objects.Inventory) (found []stray) {
	for subject, count := range held.Loose {
		found = append(found, stray{bucket: bucket, subject: subject, chunks: count})
	}
	return found
}

// straysOfJobs takes an object with no record for a stray only if every queued job is known to have one.
func (s *Store) straysOfJobs(ctx context.Context, allRecorded bool) ([]stray, error) {
	held, err := s.private.Inventory(ctx)
	found := looseChunks(s.private, held)
	for _, name := range held.Objects {
		id, _, _ := strings.Cut(name, ".") // Each private object is named after its job.
		switch r, err := s.Record(ctx, id); {
		case err == nil && r.State == api.StateDone:
			found = append(found, stray{bucket: s.private, object: name})
		case IsNotFound(err) && allRecorded:
			found = append(found, stray{bucket: s.private, object: name, grace: min(s.retention(), longestUnnamed)})
		}
	}
	return found, err
}

// straysOfModels reads a model's log only if the model has not exactly one snapshot.
func (s *Store) straysOfModels(ctx context.Context) ([]stray, error) {
	if _, err := s.js.Stream(ctx, s.snapshots.Stream()); isMissing(err) {
		return nil, nil
	}
	held, err := s.snapshots.Inventory(ctx)
	found := looseChunks(s.snapshots, held)
	snapshots := map[string][]string{}
	for _, name := range held.Objects {
		model, _, _ := strings.Cut(name, ".")
		snapshots[model] = append(snapshots[model], name)
	}
	for _, subject := range held.Others {
		if model := strings.TrimPrefix(subject, s.logSubject("")); len(snapshots[model]) == 1 {
			delete(snapshots, model)
		}
	}
	for model, names := range snapshots {
		last, reading := s.ModelLog(model).Last(ctx)
		for _, name := range names {
			if IsNotFound(reading) || reading == nil && last.Snapshot != name {
				found = append(found, stray{bucket: s.snapshots, object: name, grace: longestUnnamed})
			}
		}
	}
	return found, err
}

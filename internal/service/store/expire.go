package store

import (
	"context"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/network"
)

// retention is this daemon's, unless another daemon or an operator has since given the store a longer one.
func (s *Store) retention() time.Duration {
	seen := s.health.latest()
	return max(s.config.Jobs.Retention, seen.public.Config.MaxAge, seen.records.Config.MaxAge)
}

// expire removes the records that were last written longer ago than the retention, but for those of jobs
// that are still in the queue. The stream is in order of age, so it reads no further than those.
//
// Every purge ends at a sequence, and so spares a record that has been written again meanwhile.
func (w *Sweeper) expire(ctx context.Context) error {
	records, err := w.store.js.Stream(ctx, w.store.recordsStream())
	if err != nil {
		return api.StoreError("reading the records", err)
	}
	state, cutoff := records.CachedInfo().State, time.Now().Add(-w.store.retention())
	if state.Msgs == 0 || state.FirstTime.After(cutoff) {
		return nil
	}
	w.expired.follow(records.CachedInfo())
	if time.Now().After(w.revisits) {
		w.expired.read = 0
		w.revisits = time.Now().Add(revisitTime)
	}
	// Up to the first record that must stay, one purge removes them all. After it, each needs its own.
	atFront, front := w.expired.read < state.FirstSeq, uint64(0)
	defer func() {
		if front > 0 {
			_ = records.Purge(ctx, jetstream.WithPurgeSequence(front+1)) // If this fails, the next sweep reads them again.
		}
	}()
	for msg, err := range messages(ctx, records, max(w.expired.read+1, state.FirstSeq), state.LastSeq) {
		if err != nil || msg.Time.After(cutoff) {
			return err
		}
		needed, err := w.store.needs(ctx, msg.Data)
		switch {
		case err != nil:
		case needed:
			atFront = false
		case atFront:
			front = msg.Sequence
			continue
		default:
			err = records.Purge(ctx, jetstream.WithPurgeSubject(msg.Subject), jetstream.WithPurgeSequence(msg.Sequence+1))
		}
		if err != nil {
			return api.StoreError("expiring a record", err)
		}
		w.expired.read = msg.Sequence
	}
	return nil
}

// needs reports whether a record must outlast the retention: its job is in the queue, or a later release wrote it.
func (s *Store) needs(ctx context.Context, record []byte) (bool, error) {
	var r Record
	if err := decode("a record", record, &r); err != nil {
		return api.HasCode(err, network.CodeNewerFormat), nil
	}
	_, err := s.queued(ctx, r.ID, r.Sequence)
	if api.HasCode(err, network.CodeUnavailable) {
		return false, err
	}
	return !IsNotFound(err), nil
}

package store

import (
	"context"
	"errors"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/network"
)

// Adopt gives a record to each queued job that has none. Its daemon may be about to write it, or have
// crashed first, or the first release may have let it expire. Once Adopt has returned nil, an id with no
// record was not in the queue when it was called. It reads each message once, however often it is called.
func (s *Store) Adopt(ctx context.Context) error {
	if err := s.adopted.lock.Acquire(ctx, 1); err != nil {
		return api.StoreError("reading the queue", err)
	}
	defer s.adopted.lock.Release(1)
	queue, err := s.js.Stream(ctx, s.queueStream())
	if err != nil {
		return api.StoreError("reading the queue", err)
	}
	info := *queue.CachedInfo()
	if records := s.health.latest().records; records.Created.After(info.Created) {
		info.Created = records.Created // If the records are lost, every job needs a new one.
	}
	s.adopted.follow(&info)
	for msg, err := range messages(ctx, queue, max(s.adopted.read+1, info.State.FirstSeq), info.State.LastSeq) {
		if err == nil {
			err = s.adoptMessage(ctx, msg)
		}
		if err != nil {
			return err
		}
		s.adopted.read = msg.Sequence
	}
	s.adopted.read = info.State.LastSeq
	return nil
}

func (s *Store) adoptMessage(ctx context.Context, msg *jetstream.RawStreamMsg) error {
	job, err := s.jobIn(ctx, msg.Header, msg.Data)
	if err != nil || !api.IsToken(job.ID) {
		return nil //nolint:nilerr // A job that cannot be read is left to a later release.
	}
	_, err = s.Record(ctx, job.ID)
	if IsNotFound(err) {
		err = s.Create(ctx, job.record(msg.Sequence))
	}
	if errors.Is(err, ErrExists) || api.HasCode(err, network.CodeNewerFormat) || api.HasCode(err, network.CodeInternal) {
		return nil
	}
	return err
}

package objects

import (
	"context"
	"errors"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/internal/service/api"
)

// Trim removes the messages on a loose subject that come before a sequence.
func (b *Bucket) Trim(ctx context.Context, subject string, before uint64) error {
	s, err := b.begin(ctx)
	if err != nil {
		return err
	}
	for next := uint64(1); s.purgeLeaks(); {
		msg, err := s.nextMessage(ctx, subject, next)
		if errors.Is(err, jetstream.ErrMsgNotFound) || err == nil && msg.Sequence >= before {
			return nil
		}
		if err == nil {
			err = s.stream.DeleteMsg(ctx, msg.Sequence)
		}
		if err != nil {
			break
		}
		next = msg.Sequence + 1
	}
	err = s.stream.Purge(ctx, jetstream.WithPurgeSubject(subject), jetstream.WithPurgeSequence(before))
	return api.StoreError("trimming a log", err)
}

package objects

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/internal/service/api"
)

// deleteTimeout is short because a user who may not delete single messages gets no answer.
const deleteTimeout = time.Second

// Delete removes an object, and any upload to its name that was cut short. It writes nothing, so it works in a full store.
func (b *Bucket) Delete(ctx context.Context, name string) error {
	s, err := b.begin(ctx)
	if err != nil {
		return err
	}
	info, err := s.describe(ctx, b.infoSubject(name))
	if err != nil {
		return err
	}
	subjects := []string{b.chunkSubject(family(name) + "*")}
	if info != nil && !info.Deleted {
		subjects = append(subjects, b.chunkSubject(info.NUID), b.infoSubject(name))
	}
	return s.purge(ctx, subjects...)
}

// purge removes the messages that match each filter.
//
// nats-server 2.9.10 goes on counting what is purged by subject against the account and the disk, until it restarts.
// It does free a message that is deleted by its sequence. So that comes first, wherever the store may be on 2.9.
func (s *session) purge(ctx context.Context, filters ...string) error {
	singly := s.purgeLeaks()
	for _, filter := range filters {
		if singly {
			singly = s.deleteMatching(ctx, filter) == nil
		}
		call, cancel := context.WithTimeout(ctx, s.timeout)
		err := s.stream.Purge(call, jetstream.WithPurgeSubject(filter))
		cancel()
		if err != nil {
			return api.StoreError("deleting an object", err)
		}
	}
	return nil
}

// purgeLeaks reports whether the store may be on nats-server 2.9.
func (s *session) purgeLeaks() bool {
	return s.domain != "" || strings.HasPrefix(s.conn.ConnectedServerVersion(), "2.9.")
}

func (s *session) deleteMatching(ctx context.Context, filter string) error {
	for {
		first, last, err := s.firstRun(ctx, filter)
		if errors.Is(err, jetstream.ErrMsgNotFound) {
			return nil
		} else if err != nil {
			return err
		}
		for sequence := first; sequence <= last; sequence++ {
			call, cancel := context.WithTimeout(ctx, deleteTimeout)
			err := s.stream.DeleteMsg(call, sequence)
			cancel()
			if err != nil {
				return err
			}
		}
	}
}

// firstRun returns the first message that matches, and with it the rest of its subject if no other message lies
// between them. That saves reading each chunk to learn its sequence. Messages come at the end and go from the
// front, so in this order of calls the count cannot be too high for the range.
func (s *session) firstRun(ctx context.Context, filter string) (first, last uint64, _ error) {
	ctx, cancel := context.WithTimeout(ctx, s.timeout)
	defer cancel()
	head, err := s.nextMessage(ctx, filter, 1)
	if err != nil {
		return 0, 0, err
	}
	held, err := s.count(ctx, head.Subject)
	if err != nil {
		return 0, 0, err
	}
	tail, err := s.stream.GetLastMsgForSubject(ctx, head.Subject)
	if err != nil {
		return 0, 0, err
	}
	if tail.Sequence-head.Sequence+1 == held[head.Subject] {
		return head.Sequence, tail.Sequence, nil
	}
	return head.Sequence, head.Sequence, nil
}

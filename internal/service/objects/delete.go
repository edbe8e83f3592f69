package objects

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"

	"github.com/flowd-engine/flowd/internal/service/api"
)

// End is a sequence past every message.
const End = math.MaxUint64

// Delete removes an object, and any upload to its name that was cut short. It writes nothing, so it works in a full store.
func (b *Bucket) Delete(ctx context.Context, name string) error {
	s, err := b.begin(ctx)
	if err != nil {
		return err
	}
	info, err := s.describe(ctx, name)
	if err != nil {
		return err
	}
	chunks := []string{b.chunkSubject(family(name) + "*")}
	if info != nil && !strings.HasPrefix(info.NUID, family(name)) { // Another client stored it.
		chunks = append(chunks, b.chunkSubject(info.NUID))
	}
	for _, filter := range append(chunks, b.infoSubject(name)) {
		if err := s.remove(ctx, filter, End); err != nil {
			return err
		}
	}
	return nil
}

// Discard removes the messages before a sequence, on a subject that is no part of an object.
func (b *Bucket) Discard(ctx context.Context, subject string, before uint64) error {
	s, err := b.begin(ctx)
	if err != nil || before <= 1 {
		return err
	}
	return s.remove(ctx, subject, before)
}

// remove removes the messages before a sequence that match a filter.
//
// nats-server 2.9.10 goes on counting what is purged by subject against the account and the disk, until it restarts.
// It does free a message that is deleted by its sequence. So that comes first, wherever the store may be on 2.9.
func (s *session) remove(ctx context.Context, filter string, before uint64) error {
	purgeLeaks := s.domain != "" || strings.HasPrefix(s.conn.ConnectedServerVersion(), "2.9.")
	if purgeLeaks && !s.mayNotDelete {
		err := s.deleteSingly(ctx, filter, before)
		s.mayNotDelete = err != nil
	}
	options := []jetstream.StreamPurgeOpt{jetstream.WithPurgeSubject(filter)}
	if before != End {
		options = append(options, jetstream.WithPurgeSequence(before))
	}
	ctx, cancel := context.WithTimeout(ctx, s.timeouts.Call)
	defer cancel()
	return api.StoreError("deleting from the object store "+s.name, s.stream.Purge(ctx, options...))
}

func (s *session) deleteSingly(ctx context.Context, filter string, before uint64) error {
	subjects, err := s.count(ctx, filter)
	for subject := range subjects {
		if err == nil {
			err = s.deleteSubject(ctx, subject, before)
		}
	}
	return err
}

// deleteSubject finds all its messages before it deletes any. Once nats-server 2.9.10 has deleted
// some out of order, it may no longer find the rest by their subject.
func (s *session) deleteSubject(ctx context.Context, subject string, before uint64) error {
	sequences, err := s.sequencesOf(ctx, subject, before)
	if err != nil || len(sequences) == 0 {
		return err
	}
	last := len(sequences) - 1
	group, deleting := errgroup.WithContext(ctx)
	group.SetLimit(CallsAtOnce)
	for _, sequence := range sequences[:last] {
		group.Go(func() error { return s.deleteMessage(deleting, sequence) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return s.deleteMessage(ctx, sequences[last]) // It goes last, so that what a break leaves can most often still be found.
}

// sequencesOf lists a subject's messages before a sequence, in order. It spares itself reading each, if no other message lies
// between them. Messages come at the end and go from the front, so in this order of calls the count cannot be too high.
func (s *session) sequencesOf(ctx context.Context, subject string, before uint64) (sequences []uint64, _ error) {
	head, headErr := s.nextMessage(ctx, subject, 1)
	held, countErr := s.count(ctx, subject)
	tail, tailErr := s.lastMessage(ctx, subject)
	if err := errors.Join(headErr, countErr, tailErr); errors.Is(err, jetstream.ErrMsgNotFound) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	adjacent := tail.Sequence-head.Sequence+1 == held[subject]
	var mu sync.Mutex
	err := Visit(ctx, head.Sequence, min(tail.Sequence, before-1), func(ctx context.Context, from, to uint64) (uint64, error) {
		if !adjacent {
			msg, err := s.nextMessage(ctx, subject, from)
			if err != nil {
				return 0, err
			}
			from = msg.Sequence
		}
		mu.Lock()
		defer mu.Unlock()
		if from <= to {
			sequences = append(sequences, from)
		}
		return from, nil
	})
	slices.Sort(sequences)
	return sequences, err
}

// deleteMessage fails only if it gets no answer. A refusal most often means that another daemon was first.
func (s *session) deleteMessage(ctx context.Context, sequence uint64) error {
	ctx, cancel := context.WithTimeout(ctx, s.timeouts.Delete)
	defer cancel()
	if err := s.stream.DeleteMsg(ctx, sequence); !errors.Is(err, jetstream.ErrMsgDeleteUnsuccessful) {
		return err
	}
	return nil
}

package store

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/network"
)

// transferTime is what a slow link needs. A transfer that loses its server would hang for ever.
func transferTime(size uint64) time.Duration {
	return 2*callTimeout + time.Duration(size>>20)*time.Second/2
}

func put(ctx context.Context, objects jetstream.ObjectStore, name string, data []byte) error {
	ctx, cancel := context.WithTimeout(ctx, transferTime(uint64(len(data))))
	defer cancel()
	_, err := objects.PutBytes(ctx, name, data)
	return err
}

func get(ctx context.Context, objects jetstream.ObjectStore, name string) ([]byte, error) {
	info, err := objects.GetInfo(ctx, name)
	var data []byte
	if err == nil {
		ctx, cancel := context.WithTimeout(ctx, transferTime(info.Size))
		defer cancel()
		data, err = objects.GetBytes(ctx, name)
	}
	if errors.Is(err, jetstream.ErrObjectNotFound) {
		return nil, network.Errorf(network.CodeNotFound, "there is no object %.200q", name)
	}
	return data, failed("fetching an object", err)
}

// Public returns an object of the bucket that clients share, if it is at most so large.
func (s *Store) Public(ctx context.Context, name string, most int64) ([]byte, error) {
	info, err := s.public.GetInfo(ctx, name)
	switch {
	case err != nil: // get reports it
	case info.Opts != nil && info.Opts.Link != nil:
		return nil, network.Errorf(network.CodeBadInput, "the object %.200q is a link, which could lead out of its bucket", name)
	case info.Size > uint64(most):
		return nil, network.Errorf(network.CodeTooLarge,
			"the object %.200q has %d MB, and the limit is %d MB", name, info.Size>>20, most>>20)
	}
	return get(ctx, s.public, name)
}

// PutResult stores a whole result under a name that no other attempt uses.
func (s *Store) PutResult(ctx context.Context, claim *Record, result []byte) (name string, _ error) {
	name = fmt.Sprintf("%s.result.%d", claim.ID, claim.Attempts)
	return name, failed("storing the result", put(ctx, s.public, name, result))
}

// Sweep deletes the private objects that a crash or a cancelled job left behind.
// Each is named after its job.
func (s *Store) Sweep(ctx context.Context) error {
	objects, err := s.private.List(ctx)
	if errors.Is(err, jetstream.ErrNoObjectsFound) {
		return nil
	} else if err != nil {
		return err
	}
	queue, err := s.js.Stream(ctx, s.prefix.Store("queue"))
	if err != nil {
		return err
	}
	for _, object := range objects {
		id, _, _ := strings.Cut(object.Name, ".")
		r, err := s.Record(ctx, id)
		// A waiting job's record may have expired, but then the queue is as old as the object.
		state := queue.CachedInfo().State
		olderThanQueue := state.Msgs == 0 || state.FirstTime.Sub(object.ModTime) > time.Hour
		orphan := IsNotFound(err) && time.Since(object.ModTime) > time.Hour && olderThanQueue
		if orphan || err == nil && r.State == client.StateDone {
			_ = s.private.Delete(ctx, object.Name) // the next sweep tries again
		}
	}
	return nil
}

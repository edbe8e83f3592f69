package store

import (
	"context"
	"errors"
	"iter"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/semaphore"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/objects"
)

// messages yields the messages of a stream from one sequence to another, both included. It takes one
// call for each, and none for the gaps between them. An error is the last thing that it yields.
func messages(ctx context.Context, stream jetstream.Stream, from, to uint64) iter.Seq2[*jetstream.RawStreamMsg, error] {
	return func(yield func(*jetstream.RawStreamMsg, error) bool) {
		for next := max(from, 1); next <= to; {
			call, cancel := context.WithTimeout(ctx, callTimeout)
			msg, err := stream.GetMsg(call, next, jetstream.WithGetMsgSubject(">"))
			cancel()
			switch {
			case errors.Is(err, jetstream.ErrMsgNotFound):
				return
			case err != nil:
				yield(nil, api.StoreError("reading "+stream.CachedInfo().Config.Name, err))
				return
			case msg.Sequence > to:
				return
			}
			if more := yield(msg, nil); !more {
				return
			}
			next = msg.Sequence + 1
		}
	}
}

// collect returns what read makes of each message that matches a filter, from one sequence to another, in order.
// It takes several calls at once.
func collect[T any](
	ctx context.Context, stream jetstream.Stream, filter string, from, to uint64, read func(*jetstream.RawStreamMsg) T,
) (all []T, _ error) {
	var mu sync.Mutex
	found := map[uint64]T{}
	err := objects.Visit(ctx, from, to, func(ctx context.Context, from, to uint64) (uint64, error) {
		ctx, cancel := context.WithTimeout(ctx, chunkTimeout)
		defer cancel()
		msg, err := stream.GetMsg(ctx, from, jetstream.WithGetMsgSubject(filter))
		if err != nil {
			return 0, err
		}
		if msg.Sequence <= to {
			mu.Lock()
			defer mu.Unlock()
			found[msg.Sequence] = read(msg)
		}
		return msg.Sequence, nil
	})
	for _, sequence := range slices.Sorted(maps.Keys(found)) {
		all = append(all, found[sequence])
	}
	return all, api.StoreError("reading "+stream.CachedInfo().Config.Name, err)
}

// cursor remembers how far a stream has been read.
type cursor struct {
	lock    *semaphore.Weighted // guards the cursor where it is shared, for those who cannot wait for ever
	read    uint64              // the last sequence
	created time.Time           // tells the stream from one that was made again under its name
}

// follow starts the cursor again if the stream is a new one, and reports whether it did.
func (c *cursor) follow(stream *jetstream.StreamInfo) (restarted bool) {
	if c.created.Equal(stream.Created) && c.read <= stream.State.LastSeq {
		return false
	}
	c.created = stream.Created
	c.read = 0
	return true
}

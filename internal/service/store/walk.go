package store

import (
	"context"
	"errors"
	"iter"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/semaphore"

	"github.com/flowd-engine/flowd/internal/service/api"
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

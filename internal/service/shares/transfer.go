package shares

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/worker"
)

// A share goes straight from one daemon's memory to another's. It need not be stored, since it is made afresh after any loss.
const (
	largestChunk = 1 << 20
	// A chunk is asked for up to chunkTries times, chunkWait apart, since a subscription takes time to reach a cluster.
	chunkTries, chunkWait = 20, 50 * time.Millisecond
	chunkTimeout          = 5 * time.Second
)

// offer answers each request on the subject source with a share's bytes from the offset in its body, until withdraw is called.
func offer(w *worker.Worker, data []byte) (source string, withdraw func(), _ error) {
	chunk := min(int(api.Room(w.Conn.MaxPayload())), largestChunk)
	source = w.Prefix.Internal("share", rand.Text())
	sub, err := w.Conn.Subscribe(source, func(msg *nats.Msg) {
		if from, err := strconv.Atoi(string(msg.Data)); err == nil && from >= 0 && from < len(data) {
			_ = msg.Respond(data[from:min(from+chunk, len(data))]) // If it is lost, the share is not taken.
		}
	})
	return source, func() { _ = sub.Unsubscribe() }, err
}

func fetch(ctx context.Context, conn *nats.Conn, r request) ([]byte, error) {
	data := make([]byte, 0, max(r.Size, 0))
	for len(data) < r.Size {
		chunk, err := fetchChunk(ctx, conn, r.Source, len(data))
		if err != nil {
			return nil, fmt.Errorf("fetching the share: %w", err)
		}
		data = append(data, chunk...)
	}
	return data, nil
}

func fetchChunk(ctx context.Context, conn *nats.Conn, source string, from int) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, chunkTimeout)
	defer cancel()
	for try := 1; ; try++ {
		reply, err := conn.RequestWithContext(ctx, source, strconv.AppendInt(nil, int64(from), 10))
		switch {
		case errors.Is(err, nats.ErrNoResponders) && try < chunkTries:
			api.Pause(ctx, chunkWait)
		case err != nil:
			return nil, err
		case len(reply.Data) == 0:
			return nil, errors.New("a chunk is empty")
		default:
			return reply.Data, nil
		}
	}
}

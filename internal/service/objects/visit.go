package objects

import (
	"context"
	"errors"

	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"
)

// CallsAtOnce is a judgement. With 20 ms to the server, it takes about half a second to read a model's log.
const CallsAtOnce = 16

// Step deals with the first message of a stream from one sequence on, unless that lies past another, and returns its
// sequence. The error is [jetstream.ErrMsgNotFound] if there is none.
type Step func(ctx context.Context, from, to uint64) (found uint64, _ error)

// Visit takes a step for each message from one sequence to another, both included.
// It takes several at once and in no order, since each waits for the server.
func Visit(ctx context.Context, from, to uint64, step Step) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(CallsAtOnce)
	var visit func(from, to uint64) error
	visit = func(from, to uint64) error {
		for from <= to {
			found, err := step(ctx, from, to)
			if errors.Is(err, jetstream.ErrMsgNotFound) {
				return nil
			} else if err != nil {
				return err
			}
			from = found + 1
			if from >= to {
				continue
			}
			middle, end := from+(to-from)/2, to
			if helped := group.TryGo(func() error { return visit(middle+1, end) }); helped {
				to = middle
			}
		}
		return nil
	}
	group.Go(func() error { return visit(from, to) })
	return group.Wait()
}

package daemon

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// shedSubmission refuses a submission that the daemon has had no time to read.
func (d *daemon) shedSubmission(ctx context.Context, msg *nats.Msg) (any, error) {
	s, code := submissionIn(msg), network.CodeFull
	if s.named && msg.Reply != "" { // "full" would say that the job is not stored, but it may have been sent before.
		code = network.CodeUnavailable
	}
	return nil, d.refuse(ctx, s, msg, network.Errorf(code, "the daemon has more submissions waiting than it can hold; try later"))
}

// refuse counts a refusal and returns it. It also publishes it, if the submitter hears no reply.
func (d *daemon) refuse(ctx context.Context, s submission, msg *nats.Msg, refusal error) error {
	d.meters.refused.WithLabelValues(network.AsError(refusal, network.CodeInternal).Code).Inc()
	if msg.Reply != "" || !api.IsToken(s.id) {
		return refusal
	}
	if err := d.publishRefusal(ctx, s, refusal); err != nil {
		d.log.Warn("a published job was refused, and nobody is told", "id", s.id, "refusal", refusal, "error", err)
	}
	return refusal
}

// publishRefusal makes a refusal the job's result. It does not if a job with this id may yet run, or has a result.
func (d *daemon) publishRefusal(ctx context.Context, s submission, refusal error) error {
	if api.HasCode(refusal, network.CodeUnavailable) {
		return errors.New("the queue may have stored the job")
	}
	looking, cancel := context.WithTimeout(ctx, longestWait)
	defer cancel()
	if err := d.store.Adopt(looking); err != nil { // A twin may be in the queue with no record yet.
		return err
	}
	r := &store.Record{ID: s.id, Identity: s.identity, Submitted: time.Now()}
	r.Finish(encoded(failure(s.id, refusal)))
	if store.IsFull(refusal) {
		// This refusal is not recorded, so that the id can be submitted again once there is room.
		if _, err := d.store.Record(ctx, s.id); !store.IsNotFound(err) {
			return cmp.Or(err, store.ErrExists)
		}
	} else if err := d.store.Create(ctx, r); errors.Is(err, store.ErrExists) { // The record keeps any twin from running.
		return err
	}
	d.publish(d.prefix.Result(s.id), r.Result)
	return nil
}

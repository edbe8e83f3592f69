package jobs

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/endpoint"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// shedSubmission refuses a submission that the daemon has had no time to read.
func (s *Service) shedSubmission(ctx context.Context, msg *nats.Msg) (any, error) {
	sub, code := submissionIn(msg), network.CodeFull
	if sub.Named && msg.Reply != "" { // "full" would say that the job is not stored, but it may have been sent before.
		code = network.CodeUnavailable
	}
	refusal := network.Errorf(code, "the daemon has more submissions waiting than it can hold; try later")
	return nil, s.refuse(ctx, sub, msg, refusal)
}

// refuse counts a refusal and returns it. It also publishes it, if the submitter hears no reply.
func (s *Service) refuse(ctx context.Context, sub *submission, msg *nats.Msg, refusal error) error {
	s.tellOfRefusal(sub, network.AsError(refusal, network.CodeInternal))
	if msg.Reply != "" || !api.IsToken(sub.ID) {
		return refusal
	}
	if err := s.publishRefusal(ctx, sub, refusal); err != nil {
		s.Log.Warn("a published job was refused, and nobody is told", "id", sub.ID, "refusal", refusal, "error", err)
	}
	return refusal
}

// tellOfRefusal counts a refusal, and lets each daemon's dashboard show it.
func (s *Service) tellOfRefusal(sub *submission, cause *network.Error) {
	s.refused.WithLabelValues(cause.Code).Inc()
	described := sub.description()
	data, _ := json.Marshal(api.Refusal{ // strings and a time
		ID: fmt.Sprintf("%.130s", sub.ID), Label: cmp.Or(described.Options["label"], described.File),
		Worker: s.Config.Name, Time: time.Now(), Code: cause.Code, Reason: fmt.Sprintf("%.500s", cause.Message),
	})
	s.Publish(s.Prefix.Refusals(), data)
}

// publishRefusal makes a refusal the job's result. It does not if a job with this id may yet run, or has a result.
func (s *Service) publishRefusal(ctx context.Context, sub *submission, refusal error) error {
	if api.HasCode(refusal, network.CodeUnavailable) {
		return errors.New("the queue may have stored the job")
	}
	looking, cancel := context.WithTimeout(ctx, endpoint.LongestWait)
	defer cancel()
	if err := s.Store.Adopt(looking); err != nil { // A twin may be in the queue with no record yet.
		return err
	}
	r := &store.Record{ID: sub.ID, Identity: sub.identity, Description: sub.description(), Submitted: time.Now()}
	r.Finish(encoded(failure(sub.ID, refusal)))
	if store.IsFull(refusal) {
		// This refusal is not recorded, so that the id can be submitted again once there is room.
		if _, err := s.Store.Record(ctx, sub.ID); !store.IsNotFound(err) {
			return cmp.Or(err, store.ErrExists)
		}
	} else if err := s.Store.Create(ctx, r); errors.Is(err, store.ErrExists) { // The record keeps any twin from running.
		return err
	}
	s.Publish(s.Prefix.Result(sub.ID), r.Result)
	return nil
}

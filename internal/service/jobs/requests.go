package jobs

import (
	"context"
	"encoding/json"
	"errors"
	"strings"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/endpoint"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// statusOf passes the result on as it was published.
func statusOf(r *store.Record) any {
	return struct {
		api.Status
		Result json.RawMessage `json:"result,omitempty"`
	}{r.Status(), r.Result}
}

func idIn(msg *nats.Msg) string { return strings.TrimSpace(string(msg.Data)) }

func (s *Service) status(ctx context.Context, msg *nats.Msg) (any, error) {
	r, err := s.Store.Record(ctx, idIn(msg))
	if err != nil {
		return nil, err
	}
	return statusOf(r), nil
}

var errAlreadyDone = errors.New("already done")

// cancel ends a waiting job itself, and asks the daemon of a running one to.
func (s *Service) cancel(ctx context.Context, msg *nats.Msg) (any, error) {
	r, err := s.Store.Update(ctx, idIn(msg), func(r *store.Record) error {
		r.Cancel = true
		switch r.State {
		case api.StateDone:
			return errAlreadyDone
		case api.StateQueued:
			r.Finish(encoded(cancelledWhileWaiting(r.ID)))
		}
		return nil
	})
	switch {
	case errors.Is(err, errAlreadyDone):
	case err != nil:
		return nil, err
	case r.State == api.StateDone:
		s.Store.Dequeue(ctx, r)
		s.Publish(s.Prefix.Result(r.ID), r.Result)
	default:
		s.Publish(s.Prefix.Internal(api.Cancel), []byte(r.ID))
	}
	return statusOf(r), nil
}

// interrupt makes a job that runs here read its record now.
func (s *Service) interrupt(_ context.Context, msg *nats.Msg) (any, error) {
	for _, delivered := range s.attempts.Range {
		if j := delivered.(*attempt); j.ID == idIn(msg) {
			select {
			case j.nudge <- struct{}{}:
			default:
			}
		}
	}
	return nil, nil
}

// list gives as many of the latest jobs as fit a message.
func (s *Service) list(ctx context.Context, _ *nats.Msg) (any, error) {
	jobs, err := s.Store.Recent(ctx)
	if err != nil {
		return nil, err
	}
	jobs = endpoint.Fitting(s.Worker, jobs)
	store.SortBySubmission(jobs)
	return map[string]any{"jobs": jobs}, nil
}

// encoded returns a result in JSON, or else an error result that says why it could not.
func encoded(r *network.Result) []byte {
	data, err := json.Marshal(r)
	if err != nil {
		return encoded(failure(r.ID, err))
	}
	return data
}

func cancelledWhileWaiting(id string) *network.Result {
	return &network.Result{ID: id, Status: network.StatusCancelled, Explanation: "The job was cancelled while it waited."}
}

func failure(id string, err error) *network.Result {
	return &network.Result{ID: id, Status: network.StatusError, Error: network.AsError(err, network.CodeInternal)}
}

package jobs

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strings"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/input"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// statusOf passes the result on as it was published.
func statusOf(r *store.Record, place int) any {
	status := r.Status()
	status.Place = place
	return struct {
		api.Status
		Result json.RawMessage `json:"result,omitempty"`
	}{status, r.Result}
}

func idIn(msg *nats.Msg) string { return strings.TrimSpace(string(msg.Data)) }

func (s *Service) status(ctx context.Context, msg *nats.Msg) (any, error) {
	r, err := s.Store.Record(ctx, idIn(msg))
	switch {
	case err != nil:
		return nil, err
	case input.Has(msg, api.TraceHeader):
		return s.traceOf(ctx, r)
	case r.Cancel && r.State == api.StateRunning: // Its daemon may have been lost before it could obey.
		return s.cancel(ctx, msg)
	}
	return statusOf(r, s.placeOf(ctx, r)), nil
}

var errUnchanged = errors.New("unchanged")

// cancel asks the daemon of a running job to end it. It ends any other itself, since no daemon may have a slot for that.
func (s *Service) cancel(ctx context.Context, msg *nats.Msg) (any, error) {
	r, err := s.Store.Update(ctx, idIn(msg), func(r *store.Record) error {
		switch {
		case r.State == api.StateDone:
			return errUnchanged
		case r.State == api.StateQueued || s.hasLostItsDaemon(ctx, r):
			r.Finish(encoded(cancelledWhileWaiting(r.ID)))
		case r.Cancel:
			return errUnchanged
		}
		r.Cancel = true
		return nil
	})
	switch {
	case errors.Is(err, errUnchanged):
	case err != nil:
		return nil, err
	case r.State == api.StateDone:
		s.Store.Dequeue(ctx, r)
		s.announce(r)
		s.Publish(s.Prefix.Result(r.ID), r.Result)
	default:
		s.Publish(s.Prefix.Internal(api.Cancel), []byte(r.ID))
	}
	return statusOf(r, 0), nil
}

// hasLostItsDaemon reports whether the daemon of a running job has been silent for a lease. The first release names none.
func (s *Service) hasLostItsDaemon(ctx context.Context, r *store.Record) bool {
	if r.Instance == "" {
		return false
	}
	daemons, err := s.Store.Daemons(ctx)
	return err == nil && !slices.ContainsFunc(daemons, func(p store.Presence) bool { return p.Instance == r.Instance })
}

// interrupt makes a job that runs here read its record now.
func (s *Service) interrupt(_ context.Context, msg *nats.Msg) (any, error) {
	if j := s.attemptAt(idIn(msg)); j != nil {
		select {
		case j.nudge <- struct{}{}:
		default:
		}
	}
	return nil, nil
}

// attemptAt returns the attempt that runs a job here, or nil.
func (s *Service) attemptAt(id string) *attempt {
	for _, delivered := range s.attempts.Range {
		if j := delivered.(*attempt); j.ID == id && j.claimed.Load() {
			return j
		}
	}
	return nil
}

// list takes a body that is no JSON object for none, as the releases did.
func (s *Service) list(ctx context.Context, msg *nats.Msg) (any, error) {
	var q api.Query
	if body := strings.TrimSpace(string(msg.Data)); strings.HasPrefix(body, "{") {
		decoder := json.NewDecoder(strings.NewReader(body))
		decoder.DisallowUnknownFields()
		if err := decoder.Decode(&q); err != nil {
			return nil, network.Errorf(network.CodeBadOption, "the query is malformed: %v", err)
		}
	}
	return s.Store.List(ctx, q, api.Room(s.Conn.MaxPayload()))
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

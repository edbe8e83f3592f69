package daemon

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strings"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// statusOf passes the result on as it was published.
func statusOf(r *store.Record) any {
	return struct {
		client.Status
		Result json.RawMessage `json:"result,omitempty"`
	}{r.Status(), r.Result}
}

func idIn(msg *nats.Msg) string { return strings.TrimSpace(string(msg.Data)) }

func (d *daemon) status(ctx context.Context, msg *nats.Msg) (any, error) {
	r, err := d.store.Record(ctx, idIn(msg))
	if err != nil {
		return nil, err
	}
	return statusOf(r), nil
}

var errAlreadyDone = errors.New("already done")

// cancel ends a waiting job itself, and asks the daemon of a running one to.
func (d *daemon) cancel(ctx context.Context, msg *nats.Msg) (any, error) {
	r, err := d.store.Update(ctx, idIn(msg), func(r *store.Record) error {
		r.Cancel = true
		switch r.State {
		case client.StateDone:
			return errAlreadyDone
		case client.StateQueued:
			r.Finish(encoded(cancelledWhileWaiting(r.ID)))
		}
		return nil
	})
	switch {
	case errors.Is(err, errAlreadyDone):
	case err != nil:
		return nil, err
	case r.State == client.StateDone:
		d.store.Dequeue(ctx, r)
		d.publish(d.prefix.Result(r.ID), r.Result)
	default:
		d.publish(d.prefix.Internal(api.Cancel), []byte(r.ID))
	}
	return statusOf(r), nil
}

// interrupt makes a job that runs here read its record now.
func (d *daemon) interrupt(_ context.Context, msg *nats.Msg) (any, error) {
	for running := range d.running.Range {
		if j, ok := running.(*attempt); ok && j.ID == idIn(msg) {
			select {
			case j.nudge <- struct{}{}:
			default:
			}
		}
	}
	return nil, nil
}

// jobs lists as many of the latest jobs as fit a message.
func (d *daemon) jobs(ctx context.Context, _ *nats.Msg) (any, error) {
	jobs, err := d.store.Recent(ctx)
	if err != nil {
		return nil, err
	}
	room := api.Room(d.conn.MaxPayload())
	for i, status := range jobs {
		data, err := json.Marshal(status)
		if err != nil {
			return nil, err
		}
		room -= int64(len(data) + len(","))
		if room < 0 {
			jobs = jobs[:i]
			break
		}
	}
	slices.SortFunc(jobs, func(a, b client.Status) int { return b.Submitted.Compare(a.Submitted) })
	return map[string]any{"jobs": jobs}, nil
}

func (d *daemon) workers(ctx context.Context, _ *nats.Msg) (any, error) {
	daemons, err := d.store.Daemons(ctx)
	workers := []client.Worker{}
	for _, p := range daemons {
		workers = append(workers, p.Worker)
	}
	return map[string]any{"workers": workers}, err
}

// publish sends an event. One that is lost can be had again from flow.status.
func (d *daemon) publish(subject string, data []byte) {
	if err := d.conn.Publish(subject, data); err != nil {
		d.log.Debug("cannot publish", "subject", subject, "error", err)
	}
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

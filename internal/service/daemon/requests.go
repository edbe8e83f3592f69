package daemon

import (
	"context"
	"encoding/json"
	"errors"
	"runtime/debug"
	"slices"
	"strings"
	"sync"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// requestsAtOnce bounds each subject's requests in flight. The rest wait in NATS's buffer.
const requestsAtOnce = 32

type handler func(context.Context, *nats.Msg) (reply any, _ error)

// serveRequests subscribes to the API. stop answers what has arrived, and then returns.
func (d *daemon) serveRequests(ctx context.Context) (stop func(), _ error) {
	borrow := d.borrow(ctx)
	ctx = context.WithoutCancel(ctx)
	var subs []*nats.Subscription
	var open sync.WaitGroup
	stop = func() {
		for _, sub := range subs {
			if !d.conn.IsConnected() {
				_ = sub.Unsubscribe() // draining would wait for the server
			} else if err := sub.Drain(); err != nil {
				_ = sub.Unsubscribe()
			}
		}
		open.Wait()
	}
	for _, route := range []struct {
		subject, queue string
		handle         handler
	}{
		{d.prefix.Request(api.Submit), "flowd", d.submit},
		{d.prefix.Request(api.Status), "flowd", d.status},
		{d.prefix.Request(api.Cancel), "flowd", d.cancel},
		{d.prefix.Request(api.Jobs), "flowd", d.jobs},
		{d.prefix.Request(api.Workers), "flowd", d.workers},
		{d.prefix.Internal(api.Cancel), "", d.interrupt},
		{d.prefix.Internal("lend", d.instance), "", borrow},
	} {
		inFlight := make(chan struct{}, requestsAtOnce)
		sub, err := d.conn.QueueSubscribe(route.subject, route.queue, func(msg *nats.Msg) {
			inFlight <- struct{}{}
			open.Go(func() {
				d.answer(ctx, msg, route.handle)
				<-inFlight
			})
		})
		if err == nil {
			open.Add(1)
			sub.SetClosedHandler(func(string) { open.Done() })
			subs = append(subs, sub)
			err = sub.SetPendingLimits(-1, int(min(d.config.Jobs.Memory, 1<<30)))
		}
		if err != nil {
			stop()
			return nil, err
		}
	}
	return stop, d.conn.Flush()
}

func (d *daemon) answer(ctx context.Context, msg *nats.Msg, handle handler) {
	reply, err := guarded(d, func() (any, error) { return handle(ctx, msg) })
	if err != nil {
		reply = map[string]any{"error": network.AsError(err, network.CodeInternal)}
	}
	if msg.Reply == "" {
		return
	}
	data, err := json.Marshal(reply)
	if err == nil {
		err = msg.Respond(data)
	}
	if err != nil {
		d.log.Warn("cannot reply", "subject", msg.Subject, "error", err)
	}
}

// guarded keeps a fault in one request or job from harming the others.
func guarded[T any](d *daemon, do func() (T, error)) (value T, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			d.log.Error("panic", "cause", cause, "stack", string(debug.Stack()))
			err = network.Errorf(network.CodeInternal, "flowd failed: %v", cause)
		}
	}()
	return do()
}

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

// mostListed keeps the list of jobs within a message.
const mostListed = 200

func (d *daemon) jobs(ctx context.Context, _ *nats.Msg) (any, error) {
	records, err := d.store.Recent(ctx, mostListed)
	jobs := []client.Status{}
	for _, r := range records {
		status := r.Status()
		if result := new(network.Result); json.Unmarshal(r.Result, result) == nil {
			status.Result = result.WithoutVectors()
			status.Result.Certificate, status.Result.Warnings = nil, nil
		}
		jobs = append(jobs, status)
	}
	slices.SortFunc(jobs, func(a, b client.Status) int { return b.Submitted.Compare(a.Submitted) })
	return map[string]any{"jobs": jobs}, err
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

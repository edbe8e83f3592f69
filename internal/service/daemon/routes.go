package daemon

import (
	"context"
	"encoding/json"
	"errors"
	"runtime/debug"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/network"
)

type handler func(context.Context, *nats.Msg) (reply any, _ error)

// route is one subject of the API. shed answers in place of handle when the daemon is too busy.
type route struct {
	subject, queue string
	handle, shed   handler
}

func shed(context.Context, *nats.Msg) (any, error) {
	return nil, network.Errorf(network.CodeUnavailable, "the daemon has too many requests; try later")
}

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
	for _, r := range []route{
		{d.prefix.Request(api.Submit), "flowd", d.submit, d.shedSubmission},
		{d.prefix.Request(api.Status), "flowd", d.status, shed},
		{d.prefix.Request(api.Cancel), "flowd", d.cancel, shed},
		{d.prefix.Request(api.Jobs), "flowd", d.jobs, shed},
		{d.prefix.Request(api.Workers), "flowd", d.workers, shed},
		{d.prefix.Request(api.Models), "flowd", d.listModels, shed},
		{d.prefix.Internal(api.Cancel), "", d.interrupt, shed},
		{d.prefix.Internal(api.Submit, d.instance), "", d.submitForwarded, d.shedSubmission},
		{d.prefix.Internal("lend", d.instance), "", borrow, shed},
	} {
		sub, err := d.conn.QueueSubscribe(r.subject, r.queue, d.receiver(ctx, r, &open))
		if err == nil {
			open.Add(1)
			sub.SetClosedHandler(func(string) { open.Done() })
			subs = append(subs, sub)
			err = sub.SetPendingLimits(-1, -1) // Past a limit nats.go would drop requests, and the receiver never waits.
		}
		if err != nil {
			stop()
			return nil, err
		}
	}
	return stop, d.conn.Flush()
}

// roomForRequests returns how many bytes of one kind of request may wait.
func (d *daemon) roomForRequests() int64 {
	return min(max(int64(d.config.Jobs.Memory)/4, 2*d.conn.MaxPayload()), mostWaitingBytes)
}

// receiver returns the callback of a route. It puts a request in line, or else sheds it, so each gets an answer.
func (d *daemon) receiver(ctx context.Context, r route, open *sync.WaitGroup) nats.MsgHandler {
	room := d.roomForRequests()
	accepted, turnedAway := newLine(room, open), newLine(room/4, open)
	return func(msg *nats.Msg) {
		arrived := time.Now()
		joined := accepted.join(msg.Size(), func() {
			if time.Since(arrived) > longestWait {
				d.answer(ctx, msg, r.shed)
				return
			}
			d.answer(ctx, msg, r.handle)
		})
		if joined {
			return
		}
		msg.Data = nil
		if msg.Reply != "" {
			d.answer(ctx, msg, r.shed)
			return
		}
		// With no reply subject, the refusal is published, and that has to ask the store first.
		if joined := turnedAway.join(msg.Size(), func() { d.answer(ctx, msg, r.shed) }); !joined {
			d.log.Warn("dropped a message that had no reply subject", "subject", msg.Subject)
		}
	}
}

func (d *daemon) answer(ctx context.Context, msg *nats.Msg, handle handler) {
	reply, err := guarded(d, func() (any, error) { return handle(ctx, msg) })
	if msg.Reply == "" {
		return
	}
	err = respond(msg, reply, err)
	if errors.Is(err, nats.ErrMaxPayload) {
		err = respond(msg, nil, network.Errorf(network.CodeTooLarge, "the reply is longer than the server's max_payload"))
	}
	if err != nil {
		d.log.Warn("cannot reply", "subject", msg.Subject, "error", err)
	}
}

func respond(msg *nats.Msg, reply any, refusal error) error {
	if refusal != nil {
		reply = map[string]any{"error": network.AsError(refusal, network.CodeInternal)}
	}
	data, err := json.Marshal(reply)
	if err != nil {
		return err
	}
	return msg.Respond(data)
}

// refusalIn returns the error in another daemon's reply, if there is one.
func refusalIn(msg *nats.Msg) error {
	var reply struct{ Error *network.Error }
	if err := json.Unmarshal(msg.Data, &reply); err != nil || reply.Error == nil {
		return err
	}
	return reply.Error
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

// Package endpoint answers requests on NATS subjects. Each request gets an answer, however many come at once.
package endpoint

import (
	"context"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/service/worker"
	"github.com/flowd-engine/flowd/network"
)

const (
	// Daemons is the queue group in which one daemon gets each request.
	Daemons = "flowd"
	// LongestWait is how long a request waits for its turn. It is then shed, before a client gives up.
	LongestWait = 30 * time.Second
	// requestsAtOnce bounds each subject's requests in flight.
	requestsAtOnce = 32
)

// Handler returns the reply to a request, which is sent in JSON, or its refusal.
type Handler func(context.Context, *nats.Msg) (reply any, _ error)

// Endpoint is one subject of the API.
type Endpoint struct {
	Subject, Queue string
	Handle         Handler
	// Shed, if set, answers in place of Handle when the daemon is too busy.
	Shed Handler
}

// Busy returns the refusal of a request that is shed.
func Busy() error {
	return network.Errorf(network.CodeUnavailable, "the daemon has too many requests; try later")
}

// Serve subscribes to the endpoints. stop answers what has arrived, and then returns.
func Serve(ctx context.Context, w *worker.Worker, endpoints ...Endpoint) (stop func(), _ error) {
	ctx = context.WithoutCancel(ctx)
	var subs []*nats.Subscription
	var open sync.WaitGroup
	stop = func() {
		for _, sub := range subs {
			if !w.Conn.IsConnected() {
				_ = sub.Unsubscribe() // draining would wait for the server
			} else if err := sub.Drain(); err != nil {
				_ = sub.Unsubscribe()
			}
		}
		open.Wait()
	}
	for _, e := range endpoints {
		sub, err := w.Conn.QueueSubscribe(e.Subject, e.Queue, e.receiver(ctx, w, &open))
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
	return stop, w.Conn.Flush()
}

// Room returns how many bytes of one kind of request may wait.
func Room(w *worker.Worker) int64 {
	const most = 1 << 30
	return min(max(int64(w.Config.Jobs.Memory)/4, 2*w.Conn.MaxPayload()), most)
}

// Size returns the bytes that a request takes while it waits.
func Size(msg *nats.Msg) int64 {
	const overhead = 512
	return int64(msg.Size()) + overhead
}

// receiver returns a callback that puts a request in line, or else sheds it.
func (e Endpoint) receiver(ctx context.Context, w *worker.Worker, open *sync.WaitGroup) nats.MsgHandler {
	if e.Shed == nil {
		e.Shed = func(context.Context, *nats.Msg) (any, error) { return nil, Busy() }
	}
	accepted, turnedAway := newLine(Room(w), open), newLine(Room(w)/4, open)
	return func(msg *nats.Msg) {
		r := Receive(w, msg)
		answer := func(handle Handler) { r.Answer(worker.Guard(w.Log, func() (any, error) { return handle(ctx, msg) })) }
		joined := accepted.join(Size(msg), func() {
			if r.IsOverdue() {
				answer(e.Shed)
				return
			}
			answer(e.Handle)
		})
		if joined {
			return
		}
		msg.Data = nil
		if msg.Reply != "" {
			answer(e.Shed)
			return
		}
		// With no reply subject, the refusal is published, and that has to ask the store first.
		if joined := turnedAway.join(Size(msg), func() { answer(e.Shed) }); !joined {
			w.Log.Warn("dropped a message that had no reply subject", "subject", msg.Subject)
		}
	}
}

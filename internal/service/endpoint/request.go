package endpoint

import (
	"encoding/json"
	"errors"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/worker"
	"github.com/flowd-engine/flowd/network"
)

// Request is a message that awaits its answer.
type Request struct {
	*nats.Msg
	worker   *worker.Worker
	arrived  time.Time
	answered chan struct{}
}

// Receive takes a message in. The caller must answer it, once.
func Receive(w *worker.Worker, msg *nats.Msg) *Request {
	r := &Request{Msg: msg, worker: w, arrived: time.Now(), answered: make(chan struct{})}
	if msg.Reply != "" && msg.Header.Get(api.PulseHeader) != "" {
		go r.pulse()
	}
	return r
}

func (r *Request) pulse() {
	for {
		select {
		case <-r.answered:
			return
		case <-time.After(api.PulseEvery):
			r.worker.Publish(r.Reply+api.PulseSuffix, []byte(`{"working":true}`))
		}
	}
}

// IsOverdue reports whether the request has waited for too long to be started.
func (r *Request) IsOverdue() bool { return time.Since(r.arrived) > LongestWait }

// Answer sends the reply, or the refusal if there is one.
func (r *Request) Answer(reply any, refusal error) {
	close(r.answered)
	if r.Reply == "" {
		return
	}
	err := r.respond(reply, refusal)
	if errors.Is(err, nats.ErrMaxPayload) {
		err = r.respond(nil, network.Errorf(network.CodeTooLarge, "the reply is longer than the server's max_payload"))
	}
	if err != nil {
		r.worker.Log.Warn("cannot reply", "subject", r.Subject, "error", err)
	}
}

func (r *Request) respond(reply any, refusal error) error {
	if refusal != nil {
		reply = map[string]any{"error": network.AsError(refusal, network.CodeInternal)}
	}
	data, err := json.Marshal(reply)
	if err != nil {
		return err
	}
	return r.Respond(data)
}

// Fitting returns as many of the first items of a list as fit a message.
func Fitting[T any](w *worker.Worker, items []T) []T {
	room := api.Room(w.Conn.MaxPayload())
	for i, item := range items {
		data, _ := json.Marshal(item) // The reply fails in the same way.
		room -= int64(len(data) + len(","))
		if room < 0 {
			return items[:i]
		}
	}
	return items
}

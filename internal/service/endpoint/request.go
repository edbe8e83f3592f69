package endpoint

import (
	"encoding/json"
	"errors"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/service/worker"
	"github.com/flowd-engine/flowd/network"
)

// Request is a message that awaits its answer.
type Request struct {
	*nats.Msg
	worker  *worker.Worker
	arrived time.Time
}

// Receive takes a message in. The caller must answer it.
func Receive(w *worker.Worker, msg *nats.Msg) *Request {
	return &Request{Msg: msg, worker: w, arrived: time.Now()}
}

// IsOverdue reports whether the request has waited for too long to be started.
func (r *Request) IsOverdue() bool { return time.Since(r.arrived) > LongestWait }

// Answer sends the reply, or the refusal if there is one.
func (r *Request) Answer(reply any, refusal error) {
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

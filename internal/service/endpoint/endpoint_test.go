package endpoint

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/worker"
	"github.com/flowd-engine/flowd/internal/service/worker/workertest"
	"github.com/flowd-engine/flowd/network"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// serve serves one subject, "ask", on a daemon with the least room for requests.
func serve(t *testing.T, handle Handler) *worker.Worker {
	t.Parallel()
	c := config.Default()
	c.Jobs.Memory = 1 << 20
	w := workertest.Start(t, c)
	t.Cleanup(must(Serve(t.Context(), w, Endpoint{Subject: "ask", Handle: handle})))
	return w
}

func TestEachFailureHasItsCode(t *testing.T) {
	w := serve(t, func(_ context.Context, msg *nats.Msg) (any, error) {
		switch string(msg.Data) {
		case network.CodeInternal:
			panic("a fault")
		case network.CodeTooLarge:
			return strings.Repeat("x", 2<<20), nil
		}
		return nil, network.Errorf(string(msg.Data), "refused")
	})
	for _, code := range []string{network.CodeInternal, network.CodeTooLarge, network.CodeConflict} {
		if reply := must(w.Conn.Request("ask", []byte(code), time.Minute)); !api.HasCode(api.RefusalIn(reply.Data), code) {
			t.Errorf("got %s, want %s", reply.Data, code)
		}
	}
}

func TestRequestsPastTheRoomAreShedAndTheRestAnswered(t *testing.T) {
	proceed := make(chan struct{})
	w := serve(t, func(context.Context, *nats.Msg) (any, error) { <-proceed; return struct{}{}, nil })
	replies := must(w.Conn.SubscribeSync("replies"))
	const sent, fitting = 5, 3
	for range sent {
		must(0, w.Conn.PublishRequest("ask", "replies", make([]byte, Room(w)/(fitting+1))))
	}
	for i := range sent {
		if i == sent-fitting {
			close(proceed)
		}
		if refusal := api.RefusalIn(must(replies.NextMsg(time.Minute)).Data); (refusal != nil) != (i < sent-fitting) {
			t.Errorf("reply %d has the refusal %v", i, refusal)
		}
	}
}

func TestOnlyARequestThatAsksForPulsesGetsThem(t *testing.T) {
	proceed := make(chan struct{})
	defer close(proceed)
	w := serve(t, func(context.Context, *nats.Msg) (any, error) { <-proceed; return nil, nil })
	heard := must(w.Conn.SubscribeSync("inbox.>"))
	must(0, w.Conn.PublishRequest("ask", "inbox.plain", nil))
	must(0, w.Conn.PublishMsg(&nats.Msg{Subject: "ask", Reply: "inbox.asking", Header: nats.Header{api.PulseHeader: {"1"}}}))
	for range 2 {
		if subject := must(heard.NextMsg(time.Minute)).Subject; subject != "inbox.asking"+api.PulseSuffix {
			t.Errorf("heard %s", subject)
		}
	}
}

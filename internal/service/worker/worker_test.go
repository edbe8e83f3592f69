package worker_test

import (
	"log/slog"
	"slices"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/endpoint"
	"github.com/flowd-engine/flowd/internal/service/store"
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

func TestAnOfferGoesFromTheLargestPeerOnUntilOneCanHoldIt(t *testing.T) {
	w := workertest.Start(t, config.Default())
	asked := make(chan string, 10)
	peer := func(instance string, memory int64, limits network.Limits, reply string) {
		presence := store.Presence{Instance: instance, Limits: &limits, Worker: api.Worker{Memory: memory}}
		must(0, w.Store.Register(t.Context(), presence))
		if reply != "" {
			must(w.Conn.Subscribe(instance, func(msg *nats.Msg) {
				asked <- instance
				must(0, msg.Respond([]byte(reply)))
			}))
		}
	}
	const tooLarge = `{"error":{"code":"too_large","message":"no"}}`
	peer("same", 9, w.Limits(), "{}")
	peer("dead", 8, network.Limits{Nodes: 1}, "")
	peer("small", 7, network.Limits{Arcs: 1}, tooLarge)
	peer("as-small", 6, network.Limits{Arcs: 1}, tooLarge)
	peer("able", 5, network.Limits{}, "{}")
	for code, want := range map[string][]string{network.CodeTooLarge: {"small", "able"}, network.CodeFull: {"same"}} {
		must(w.Offer(t.Context(), func(instance string) string { return instance }, new(nats.Msg), network.Errorf(code, "no")))
		var got []string
		for len(asked) > 0 {
			got = append(got, <-asked)
		}
		if !slices.Equal(got, want) {
			t.Errorf("after %s, the offer went to %v", code, got)
		}
	}
}

func TestAPeerThatIsUpButSendsNoPulseHasLostTheRequest(t *testing.T) {
	c := config.Default()
	c.Jobs.Lease = 2 * time.Second
	w := workertest.Start(t, c)
	peer := workertest.Join(t, w.Config)
	peer.Maintain(t.Context())
	slow := make(chan *endpoint.Request, 1)
	must(peer.Conn.Subscribe("slow", func(msg *nats.Msg) { slow <- endpoint.Receive(peer, msg) }))
	must(peer.Conn.Subscribe("lost", func(*nats.Msg) {}))
	must(0, peer.Conn.Flush())
	waited := make(chan error, 1)
	go func() {
		_, err := w.Ask(t.Context(), peer.Instance, "slow", new(nats.Msg))
		waited <- err
	}()
	earlier := <-slow
	if _, err := w.Ask(t.Context(), peer.Instance, "lost", new(nats.Msg)); err == nil {
		t.Error("a request that nobody took was answered")
	}
	earlier.Answer("done", nil)
	if err := <-waited; err != nil {
		t.Errorf("a peer that was at work for longer was given up: %v", err)
	}
}

func TestPersistRepeatsOnlyForItsCodes(t *testing.T) {
	codes := []string{network.CodeUnavailable, network.CodeFull, network.CodeUnavailable}
	err := worker.Persist(t.Context(), slog.New(slog.DiscardHandler), func() error {
		defer func() { codes = codes[1:] }()
		return network.Errorf(codes[0], "failed")
	}, network.CodeUnavailable)
	if !api.HasCode(err, network.CodeFull) || len(codes) != 1 {
		t.Errorf("got %v, with %d calls to go", err, len(codes))
	}
}

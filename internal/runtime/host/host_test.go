package host

import (
	"context"
	"errors"
	"strconv"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"go.uber.org/goleak"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/transport"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// relay passes each token on round a ring. The coordinator starts the tokens and counts their laps.
type relay struct {
	id, size     mesh.ID
	tokens, laps int
	seen         int
	panics       bool
}

func (r *relay) Name() string { return "relay-" + strconv.Itoa(int(r.id)) }

type token struct{}

func (token) Pack() mesh.Packet { return mesh.Packet{Kind: "token"} }

func (*relay) Unpack(p mesh.Packet) mesh.Message {
	if p.Kind != "token" {
		return nil
	}
	return token{}
}

func (r *relay) Receive(m mesh.Message, out mesh.Outbox) {
	if r.panics {
		panic("broken")
	}
	switch m.(type) {
	case mesh.Start:
		r.seen = 0
		for range r.tokens {
			out.Send(1, token{})
		}
	case token:
		r.seen++
		if r.id != mesh.Coordinator || r.seen <= r.tokens*(r.laps-1) {
			out.Send((r.id+1)%r.size, m)
		} else if r.seen == r.tokens*r.laps {
			out.Done()
		}
	}
}

func ring(size, tokens, laps int) (parts []mesh.Part) {
	for id := range size {
		parts = append(parts, &relay{id: mesh.ID(id), size: mesh.ID(size), tokens: tokens, laps: laps})
	}
	return parts
}

func open(t testing.TB, parts []mesh.Part, network *Network) *Host {
	t.Helper()
	h, err := Open(parts, network)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(h.Close)
	return h
}

func inProcess(t *testing.T, name string, conn *nats.Conn) *Network {
	t.Helper()
	if conn == nil {
		own, stop, err := transport.InProcess()
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(stop)
		conn = own
	}
	return &Network{Settings: transport.Settings{Conn: conn, Subject: "run", Name: name, Timeout: time.Minute}}
}

func TestRunsTwiceAndLeavesNoActor(t *testing.T) {
	overNATS := inProcess(t, "a", nil)
	overNATS.All = true
	for _, network := range []*Network{nil, overNATS} {
		parts := ring(10, 3, 20)
		h := open(t, parts, network)
		err := errors.Join(h.Run(t.Context()), h.Run(t.Context()))
		h.Close()
		if seen := parts[5].(*relay).seen; err != nil || seen != 120 || Actors() != 0 {
			t.Errorf("%v; a part saw %d tokens; %d actors are left", err, seen, Actors())
		}
	}
}

func TestPanicFailsTheRun(t *testing.T) {
	parts := ring(4, 1, 1)
	parts[2].(*relay).panics = true
	if p, ok := errors.AsType[*PanicError](open(t, parts, nil).Run(t.Context())); !ok || p.Part != "relay-2" {
		t.Errorf("got %v", p)
	}
}

func TestCancelStopsEndlessChatter(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := open(t, ring(4, 8, 1<<40), nil).Run(ctx); !errors.Is(err, context.Canceled) || Actors() != 0 {
		t.Errorf("%v; %d actors are left", err, Actors())
	}
}

// split returns the parts as the endpoint that holds the even or the odd ones sees them.
func split(parts []mesh.Part, parity int) (share []mesh.Part) {
	for id, part := range parts {
		if id%2 != parity {
			part = Elsewhere{strconv.Itoa(id % 2), part.Name()}
		}
		share = append(share, part)
	}
	return share
}

func TestTwoEndpointsShareARunAndDropGarbage(t *testing.T) {
	parts, even := ring(6, 2, 30), inProcess(t, "0", nil)
	h, before := open(t, split(parts, 0), even), transport.Dropped()
	for _, frame := range []string{"", "1 1 1 0 false", "2 stranger 1 0 false", "2 1 1 0 false", "2 1 0 99 false"} {
		msg := &nats.Msg{Subject: "run.0.relay-0", Data: []byte(`{"kind":"unknown"}`), Header: nats.Header{"Flow-Frame": {frame}}}
		if err := even.Conn.PublishMsg(msg); err != nil {
			t.Fatal(err)
		}
	}
	open(t, split(parts, 1), inProcess(t, "1", even.Conn))
	if err := h.Run(t.Context()); err != nil || transport.Dropped()-before != 5 {
		t.Errorf("%v; dropped %d", err, transport.Dropped()-before)
	}
}

func TestSilentPeerFailsTheRun(t *testing.T) {
	network := inProcess(t, "0", nil)
	network.Timeout = 100 * time.Millisecond
	err := open(t, split(ring(2, 1, 1), 0), network).Run(t.Context())
	if e, ok := errors.AsType[*transport.SilenceError](err); !ok || e.Peer != "1" {
		t.Errorf("got %v", e)
	}
}

func BenchmarkMessages(b *testing.B) {
	const size, tokens, laps = 10_000, 100, 2
	h := open(b, ring(size, tokens, laps), nil)
	for b.Loop() {
		if err := h.Run(b.Context()); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.N)*size*tokens*laps/b.Elapsed().Seconds(), "messages/s")
}

package models

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/live"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/endpoint"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/internal/service/worker/workertest"
	"github.com/flowd-engine/flowd/network"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

const oneArc = "p min 2 1\nn 1 3\nn 2 -3\na 1 2 0 5 2\n"

func serve(t *testing.T) *Service { return serveWith(t, config.Default()) }

func serveWith(t *testing.T, c config.Config) *Service {
	t.Parallel()
	s := New(workertest.Start(t, c))
	t.Cleanup(must(s.Serve(t.Context())))
	return s
}

// ask makes a request to the model m, and checks that the reply has some text.
func ask(t *testing.T, s *Service, verb, body string, header nats.Header, want string) {
	t.Helper()
	msg := &nats.Msg{Subject: s.Prefix.Model("m", verb), Header: header, Data: []byte(body)}
	if reply := must(s.Conn.RequestMsg(msg, time.Minute)).Data; !strings.Contains(string(reply), want) {
		t.Fatalf("%s: want %s in %s", verb, want, reply)
	}
}

func TestALateRequestToCloseSparesALaterModelOfTheName(t *testing.T) {
	s := serve(t)
	ask(t, s, api.Open, oneArc, nil, `"version":0`)
	opened := must(s.Store.Models(t.Context()))[0].Opened
	first := nats.Header{api.OpenedHeader: {opened.Format(time.RFC3339Nano)}}
	ask(t, s, api.Edit, `{"edits": []}`, nil, `"version":1`)
	ask(t, s, api.Close, "", first, `"version":1`)
	ask(t, s, api.Open, oneArc, nil, `"version":0`)
	ask(t, s, api.Close, "", first, network.CodeNotFound)
	ask(t, s, api.Close, "", nats.Header{api.OpenedHeader: {"yesterday"}}, network.CodeBadOption)
	ask(t, s, api.Get, "", nil, `"objective":6`)
}

func TestAModelIsAdmittedByAllThatMakesItLarger(t *testing.T) {
	const arcs = 20_000
	c := config.Default()
	c.Jobs.Memory = config.Bytes(modelOverhead + live.Footprint(2, arcs)*3/2)
	s := serveWith(t, c)
	file := func(cost string) string {
		return fmt.Sprintf("p min 2 %d\nn 1 3\nn 2 -3\na 1 2 0 1 %s\n", arcs, cost) + strings.Repeat("a 1 2 0 1 2\n", arcs-1)
	}
	const refusal = "the model would need"
	ask(t, s, api.Open, file("1e-300"), nil, refusal)
	ask(t, s, api.Open, file("2"), nats.Header{api.OptionHeader("undirected"): {"true"}}, refusal)
	ask(t, s, api.Open, file("2"), nats.Header{api.OptionHeader("grain"): {config.GrainElement}}, refusal)
	ask(t, s, api.Open, file("2"), nil, `"version":0`)
	ask(t, s, api.Edit, `{"edits": [{"arc": 1, "cost": 1e-300}]}`, nil, refusal)
	ask(t, s, api.Get, "", nil, `"objective":6`)
	ask(t, s, api.Edit, `{"edits": [{"arc": 1, "cost": 1}]}`, nil, `"objective":5`)
}

func TestAClosingThatWasCutShortIsFinishedByTheNextRequest(t *testing.T) {
	s, ctx := serve(t), t.Context()
	ask(t, s, api.Open, oneArc, nil, `"version":0`)
	log := s.Store.ModelLog("m")
	last := must(log.Last(ctx))
	gone := &store.Entry{Model: last.Model, Owner: "lost", Snapshot: last.Snapshot, Vacant: true}
	must(0, log.Append(ctx, gone, last, store.AcceptedWork))
	if listed := must(s.Store.Models(ctx)); len(listed) > 0 {
		t.Errorf("the list has %+v", listed)
	}
	ask(t, s, api.Get, "", nil, network.CodeNotFound)
	if held := must(must(jetstream.New(s.Conn)).Stream(ctx, "OBJ_flow-models")).CachedInfo().State.Msgs; held > 0 {
		t.Errorf("%d messages are left", held)
	}
}

func TestOneModelsBacklogLeavesRoomForOthersAndForItsClosing(t *testing.T) {
	s := serve(t)
	size := endpoint.Room(s.Worker) / 10
	for range 20 {
		s.admit(&request{name: "busy", verb: api.Edit, size: size})
	}
	for _, r := range []*request{{name: "other", verb: api.Edit, size: size}, {name: "busy", verb: api.Close, size: size}} {
		if admitted := s.admit(r); !admitted {
			t.Errorf("there was no room to %s %s", r.verb, r.name)
		}
	}
}

func TestASnapshotKeepsFewerReceiptsWhenRoomIsShort(t *testing.T) {
	rs := receipts{byID: map[string]receipt{}}
	for version := range int64(mostReceipts + 1) {
		rs.add(receipt{Request: store.Request{ID: fmt.Sprint(version)}, Version: version})
	}
	for spare, want := range map[int64]int{-1: fewestReceipts, 1 << 20: 1024, math.MaxInt64: mostReceipts} {
		if kept := rs.latest(spare); len(kept) != want || kept[len(kept)-1].Version != mostReceipts {
			t.Errorf("with %d bytes to spare, %d are kept", spare, len(kept))
		}
	}
}

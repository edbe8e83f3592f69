package input

import (
	"context"
	"io"
	"maps"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

func TestHeadersAreReadInAnyCase(t *testing.T) {
	h := HeadersOf(&nats.Msg{Header: nats.Header{
		"nats-msg-id": {"j"}, "FLOW-OBJECT": {"big"}, "Flow-Time-Limit": {"1m"}, "Flow-Source": {"a", "b"},
		api.PulseHeader: {"1"},
	}})
	want := map[string]string{"time-limit": "1m", "source": string(config.NodeList("a", "b"))}
	if h.ID != "j" || !h.Named || h.Object != "big" || !maps.Equal(h.Options, want) {
		t.Errorf("got %+v", h)
	}
}

func TestADrawnIDTravelsWithTheRequest(t *testing.T) {
	msg := new(nats.Msg)
	drawn := HeadersOf(msg)
	drawn.Name(msg)
	if passed := HeadersOf(msg); drawn.Named || passed.ID != drawn.ID || !api.IsToken(drawn.ID) {
		t.Errorf("%+v became %+v", drawn, passed)
	}
}

func TestAFailureOfTheStoreIsNotBadInput(t *testing.T) {
	failing := store.File{Open: func(context.Context) io.Reader {
		return io.MultiReader(strings.NewReader("node,sup"), iotest.ErrReader(network.Errorf(network.CodeUnavailable, "away")))
	}}
	arcs := store.FileOf([]byte("from,to,cost\na,b,1\n"))
	for _, in := range []store.Input{{Problem: failing}, {Problem: arcs, Nodes: &failing}} {
		if _, err := Parse(t.Context(), in, nil, network.Limits{Memory: 1 << 30}); !api.HasCode(err, network.CodeUnavailable) {
			t.Errorf("got %v", err)
		}
	}
}

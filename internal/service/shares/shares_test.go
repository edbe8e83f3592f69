package shares

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/runtime/host"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/internal/service/worker"
	"github.com/flowd-engine/flowd/internal/service/worker/workertest"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestPeersAreOfThisReleaseAndTheLeastBusyFirst(t *testing.T) {
	w := workertest.Start(t, config.Default())
	for _, p := range []store.Presence{
		{Instance: w.Instance, Release: worker.Release()},
		{Instance: "busy", Release: worker.Release(), Worker: api.Worker{Running: []string{"j"}, Memory: 2}},
		{Instance: "idle", Release: worker.Release()},
		{Instance: "old", Release: "another"},
	} {
		must(0, w.Store.Register(t.Context(), p))
	}
	peers := Cluster{Worker: w, Log: w.Log}.Peers(t.Context())
	if !slices.Equal(peers, []job.Peer{{Instance: "idle"}, {Instance: "busy"}}) {
		t.Errorf("the peers are %v", peers)
	}
}

func TestADaemonHasTimeToTakeAShareHoweverShortTheLease(t *testing.T) {
	w := workertest.Start(t, config.Default())
	must(w.Conn.Subscribe(subject(w, "peer"), func(msg *nats.Msg) { must(0, msg.Respond([]byte("{}"))) }))
	c := Cluster{Worker: w, Job: new(store.Delivery), Log: w.Log}
	if err := c.Assign(t.Context(), job.Peer{Instance: "peer"}, &host.Share{Silence: time.Nanosecond}); err != nil {
		t.Error(err)
	}
}

func TestAShareThatIsRefusedLeavesNoMemoryReserved(t *testing.T) {
	w := workertest.Start(t, config.Default())
	budget := int64(w.Config.Jobs.Memory)
	for want, r := range map[string]request{"no memory": {Size: int(budget)}, "fetching": {Source: "missing", Size: 100}} {
		if err := start(t.Context(), t.Context(), w, r); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if !w.Memory.TryAcquire(budget) || len(w.Running()) > 0 {
		t.Error("a refused share has left a trace")
	}
}

package jobs

import (
	"context"
	"errors"
	"sync"
	"testing"
	"time"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/internal/service/worker/workertest"
)

// hooked runs a function before each call to the store, since each asks for the deadline.
type hooked struct {
	context.Context //nolint:containedctx // It is a context.
	before          func()
}

func (h hooked) Deadline() (time.Time, bool) {
	h.before()
	return h.Context.Deadline()
}

func TestADaemonThatStallsDoesNotTakeTheHolderOfAJobForLost(t *testing.T) {
	t.Parallel()
	c := config.Default()
	c.Jobs.Lease = 2 * time.Second
	s := New(workertest.Start(t, c))
	stall := sync.OnceFunc(func() { time.Sleep(beatsToShow * s.Heartbeat()) })
	ctx := hooked{t.Context(), func() {
		stall()
		must(0, s.Store.Register(t.Context(), store.Presence{Instance: "holder", Worker: api.Worker{Running: []string{"j"}}}))
	}}
	j := &attempt{s: s, Delivery: &store.Delivery{Job: store.Job{ID: "j"}}}
	if err := j.awaitHolder(ctx, &store.Record{Instance: "holder", OutOfTurn: true}); !errors.Is(err, store.ErrHeld) {
		t.Errorf("got %v", err)
	}
}

// Package host runs the parts of a method, each in a protoactor actor.
package host

import (
	"context"
	"errors"
	"log/slog"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/mesh"
)

// Options says how a run uses the machine and the network.
type Options struct {
	Threads int
	Conn    *nats.Conn
	Subject string
}

var system = sync.OnceValue(func() *actor.ActorSystem {
	return actor.NewActorSystem(
		actor.WithLoggerFactory(func(*actor.ActorSystem) *slog.Logger { return slog.New(slog.DiscardHandler) }),
		actor.WithDeadLetterThrottleInterval(time.Millisecond),
	)
})

// Run runs parts until the coordinator is done.
func Run(ctx context.Context, parts []mesh.Part, o Options) error {
	if o.Conn != nil {
		return errors.New("no transport")
	}
	if o.Threads <= 0 {
		o.Threads = runtime.GOMAXPROCS(0)
	}
	running, cancel := context.WithCancel(ctx)
	defer cancel()
	r := &run{root: system().Root, cancel: cancel, local: make([]*actor.PID, len(parts))}
	r.routes = r.local
	lanes := make([]*lane, min(o.Threads, len(parts)))
	for i := range lanes {
		lanes[i] = newLane(spinTime)
	}
	var id int
	props := actor.PropsFromProducer(func() actor.Actor { return &partActor{r, parts[id], mesh.ID(id)} },
		actor.WithMailbox(func() actor.Mailbox { return &mailbox{lane: lanes[id%len(lanes)]} }))
	for id = range parts {
		r.local[id] = r.root.Spawn(props)
	}
	var wg sync.WaitGroup
	for _, l := range lanes {
		wg.Go(l.serve)
	}
	r.root.Send(r.local[0], &mesh.Message{Kind: mesh.Start})
	<-running.Done()
	r.end(ctx.Err())
	for _, pid := range r.local {
		r.root.Stop(pid)
	}
	for _, l := range lanes {
		l.close()
	}
	wg.Wait()
	return r.err
}

type run struct {
	root          *actor.RootContext
	local, routes []*actor.PID
	ended         atomic.Bool
	cancel        func()
	err           error
}

func (r *run) end(err error) {
	if r.ended.CompareAndSwap(false, true) {
		r.err = err
		r.cancel()
	}
}

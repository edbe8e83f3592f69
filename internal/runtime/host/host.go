// Package host runs the parts of a method, each in a protoactor actor. A part in
// another process is an ordinary PID, reached over NATS.
package host

import (
	"context"
	"log/slog"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/transport"
)

var system = sync.OnceValue(func() *actor.ActorSystem {
	s := actor.NewActorSystem(
		actor.WithLoggerFactory(func(*actor.ActorSystem) *slog.Logger { return slog.New(slog.DiscardHandler) }),
		actor.WithDeadLetterThrottleInterval(time.Millisecond),
	)
	s.ProcessRegistry.RegisterAddressResolver(resolve)
	return s
})

// Prepare builds the actor system on a spare core, if there is one. Its registry
// is 32,768 maps, which would otherwise hold up a process's first iteration.
func Prepare() {
	if runtime.GOMAXPROCS(0) > 1 {
		go system()
	}
}

// Root returns the context in which to spawn actors that are no part of a solve.
func Root() *actor.RootContext { return system().Root }

var alive atomic.Int64

// Actors returns how many actors of parts this process holds.
func Actors() int64 { return alive.Load() }

// Host is the actors of one job in this process.
type Host struct {
	root  *actor.RootContext
	parts []mesh.Part
	// local has the actors here, and routes the PID by which others reach each part.
	local, routes []*actor.PID
	dispatchers   []*dispatcher
	serving       sync.WaitGroup
	remote        *remote
	meter         meter

	done   chan struct{}
	failed context.Context
	fail   context.CancelCauseFunc
	ended  atomic.Bool
}

// Open gives each part an actor, apart from those that are [Elsewhere]. With no
// network, all messages go by mailbox.
func Open(parts []mesh.Part, network *Network) (*Host, error) {
	return openOn(runtime.GOMAXPROCS(0), parts, network)
}

// OnCores opens a host with no network, whose actors leave all but so many cores to other work. It returns its Run and its Close.
func OnCores(cores int, parts []mesh.Part) (run func(context.Context) error, stop func()) {
	h, _ := openOn(cores, parts, nil) // Only a network can fail.
	return h.Run, h.Close
}

func openOn(cores int, parts []mesh.Part, network *Network) (*Host, error) {
	h := &Host{root: system().Root, parts: parts, local: make([]*actor.PID, len(parts)), done: make(chan struct{}, 1)}
	h.failed, h.fail = context.WithCancelCause(context.Background())
	h.routes = h.local
	spin := spinTime
	if network != nil || cores == 1 {
		spin = 0 // Whoever sends the next message needs the core.
	}
	for range min(cores, len(parts)) {
		h.dispatchers = append(h.dispatchers, newDispatcher(spin))
	}
	var id, spawned int
	props := actor.PropsFromProducer(func() actor.Actor { return &partActor{h, parts[id], mesh.ID(id)} },
		actor.WithMailbox(func() actor.Mailbox { return &mailbox{dispatcher: h.dispatchers[spawned%len(h.dispatchers)]} }))
	for id = range parts {
		if _, elsewhere := parts[id].(Elsewhere); !elsewhere {
			h.local[id] = h.root.Spawn(props)
			spawned++
		}
	}
	var err error
	if network != nil {
		err = h.connect(network)
	}
	for _, d := range h.dispatchers {
		h.serving.Go(func() { d.serve(&h.meter, network != nil) })
	}
	if err != nil {
		h.Close()
		return nil, err
	}
	return h, nil
}

// Network says how a host reaches NATS.
type Network struct {
	transport.Settings // the host fills in Peers, Load and Sent
	// All sends even the messages between this host's own parts over NATS.
	All bool
}

// Run starts the coordinator, which must be here, and waits until it is done. It
// may be called again, unless it fails.
func (h *Host) Run(ctx context.Context) error {
	h.root.Send(h.local[mesh.Coordinator], mesh.Start{})
	return h.Wait(ctx)
}

// Wait waits until the coordinator is done, a part or a peer fails, or ctx ends.
// After an error, no part is running when it returns.
func (h *Host) Wait(ctx context.Context) error {
	select {
	case <-h.done:
		return nil
	case <-ctx.Done():
		h.end(ctx.Err())
	case <-h.failed.Done():
	}
	h.Close()
	return context.Cause(h.failed)
}

// end makes the actors ignore all further messages.
func (h *Host) end(cause error) {
	h.ended.Store(true)
	h.fail(cause)
}

// Close stops the actors and waits for them. It may be called again.
func (h *Host) Close() {
	if h.dispatchers == nil {
		return
	}
	h.end(context.Canceled)
	if h.remote != nil {
		h.remote.close(context.Cause(h.failed))
	}
	for _, pid := range h.local {
		if pid != nil {
			h.root.Stop(pid)
		}
	}
	for _, d := range h.dispatchers {
		d.close()
	}
	h.serving.Wait()
	h.dispatchers = nil
}

package daemon

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/internal/runtime/host"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/objects"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// models hands requests to a daemon's models. Each name that is in use here has an actor, which takes its requests
// in order. The actor answers them if this daemon owns the model, and otherwise passes them to the owner.
type models struct {
	d   *daemon
	ctx context.Context // ends when the daemon stops

	mu      sync.Mutex
	actors  map[string]*modelActor
	waiting int64 // the bytes in all mailboxes
	stopped bool
	alive   sync.WaitGroup
}

// modelRequest is a message to a model's actor.
type modelRequest struct {
	*nats.Msg
	verb string
	// passed says that another daemon has passed it on, taking this one for the owner.
	passed  bool
	arrived time.Time
}

// tick has an actor look at whether to put its model away.
type tick struct{}

// serveModels subscribes to the models' subjects. stop refuses what is still waiting, and lets the models go.
func (d *daemon) serveModels(ctx context.Context) (stop func(), _ error) {
	m := &models{d: d, ctx: ctx, actors: map[string]*modelActor{}}
	var subs []*nats.Subscription
	stop = func() {
		for _, sub := range subs {
			_ = sub.Unsubscribe()
		}
		m.mu.Lock()
		m.stopped = true
		m.mu.Unlock()
		m.tickAll()
		m.alive.Wait()
	}
	queues := map[string]string{d.prefix.AllModels(): "flowd", d.prefix.Internal("model", d.instance, ">"): ""}
	for subject, queue := range queues {
		sub, err := d.conn.QueueSubscribe(subject, queue, func(msg *nats.Msg) {
			m.receive(msg, strings.TrimPrefix(msg.Subject, strings.TrimSuffix(subject, ">")), queue == "")
		})
		if err == nil {
			subs = append(subs, sub)
			err = sub.SetPendingLimits(-1, -1) // The receiver never waits.
		}
		if err != nil {
			stop()
			return nil, err
		}
	}
	d.tasks.Go(m.keepTidy)
	return stop, nil
}

// receive takes a message whose subject ends in NAME.VERB.
func (m *models) receive(msg *nats.Msg, ending string, passed bool) {
	name, verb, _ := strings.Cut(ending, ".")
	var err error
	switch {
	case verb == api.Changes && msg.Reply == "":
		return
	case !api.IsToken(name) || !slices.Contains([]string{api.Open, api.Edit, api.Get, api.Close}, verb):
		err = network.Errorf(network.CodeBadOption,
			"%.200q must be a model's name, of %s, and then open, edit, get or close", ending, api.TokenRule)
	default:
		err = m.post(name, &modelRequest{Msg: msg, verb: verb, passed: passed, arrived: time.Now()})
	}
	if err != nil {
		m.d.answer(m.ctx, msg, func(context.Context, *nats.Msg) (any, error) { return nil, err })
	}
}

func (r *modelRequest) bytes() int64 { return int64(r.Size()) + taskOverhead }

// post puts a request in a model's mailbox, if there is room.
func (m *models) post(name string, r *modelRequest) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.stopped || m.waiting+r.bytes() > m.d.roomForRequests() {
		return network.Errorf(network.CodeUnavailable, "the daemon is stopping, or has too many requests; try later")
	}
	a := m.actors[name]
	if a == nil {
		a = &modelActor{models: m, owned: owned{d: m.d, name: name, log: m.d.store.ModelLog(name)}}
		a.pid = host.Root().Spawn(actor.PropsFromProducer(func() actor.Actor { return a }))
		m.actors[name] = a
		m.alive.Add(1)
	}
	m.waiting += r.bytes()
	a.waiting++
	host.Root().Send(a.pid, r)
	return nil
}

func (m *models) tickAll() {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, a := range m.actors {
		if a.waiting == 0 || m.stopped {
			host.Root().Send(a.pid, tick{})
		}
	}
}

func (m *models) keepTidy() {
	var held objects.Inventory
	for swept := time.Now(); m.ctx.Err() == nil; pause(m.ctx, shortestIdle/2) {
		m.tickAll()
		if time.Since(swept) < snapshotSweepPause {
			continue
		}
		var err error
		if held, err = m.d.store.SweepSnapshots(m.ctx, held); err != nil {
			m.d.log.Debug("the sweep of snapshots is incomplete", "error", err)
		}
		swept = time.Now()
	}
}

// modelActor is the one actor of a name at this daemon.
type modelActor struct {
	owned
	models  *models
	pid     *actor.PID
	waiting int // requests, guarded by the models' lock
	used    time.Time
}

func (a *modelActor) Receive(c actor.Context) {
	m := a.models
	switch r := c.Message().(type) {
	case *modelRequest:
		a.d.answer(m.ctx, r.Msg, func(ctx context.Context, _ *nats.Msg) (any, error) { return a.serve(ctx, r) })
		a.snapshotIfDue(m.ctx)
		a.used = time.Now()
		m.mu.Lock()
		m.waiting -= r.bytes()
		a.waiting--
		m.mu.Unlock()
	case tick:
		if m.ctx.Err() != nil || a.isInTheWay() {
			a.putAway(m.ctx)
		}
	default:
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if a.waiting == 0 && a.model == nil && m.actors[a.name] == a {
		delete(m.actors, a.name)
		c.Stop(a.pid)
		m.alive.Done()
	}
}

// isInTheWay reports whether the model has long been idle, or is idle while something waits for memory.
func (a *modelActor) isInTheWay() bool {
	idle, nobodyWaits := time.Since(a.used), a.d.memory.TryAcquire(0)
	return idle > longestIdle || idle > shortestIdle && !nobodyWaits
}

// serve answers a request, here or at the owner.
func (a *modelActor) serve(ctx context.Context, r *modelRequest) (reply any, err error) {
	if time.Since(r.arrived) > longestWait {
		return shed(ctx, r.Msg)
	}
	for range mostHandovers {
		reply, err = guarded(a.d, func() (any, error) { return a.route(ctx, r) })
		if api.HasCode(err, network.CodeInternal) {
			a.forget() // It may be half edited.
		}
		if !errors.Is(err, store.ErrOvertaken) {
			break
		}
		a.forget()
	}
	switch {
	case errors.Is(err, store.ErrOvertaken):
		return nil, network.Errorf(network.CodeUnavailable, "the model keeps changing its owner; try later")
	case err != nil && ctx.Err() != nil:
		return nil, network.Errorf(network.CodeUnavailable, "the daemon is stopping; try again")
	case err != nil && r.Reply == "":
		a.d.log.Warn("a request with no reply subject was refused", "subject", r.Subject, "error", err)
	}
	return reply, err
}

// codeMoved is the refusal by which a daemon tells another that it no longer owns a model. No client sees it.
const codeMoved = "moved"

// route returns [store.ErrOvertaken] if the model has changed hands meanwhile.
func (a *modelActor) route(ctx context.Context, r *modelRequest) (any, error) {
	if a.model != nil {
		return a.handle(ctx, r, a.last)
	}
	last, err := a.log.Last(ctx)
	switch {
	case store.IsNotFound(err) && r.verb == api.Open:
		return a.open(ctx, r)
	case err != nil:
		return nil, err
	case last.Owner == "" || last.Owner == a.d.instance:
		return a.handle(ctx, r, last)
	case r.passed:
		return nil, network.Errorf(codeMoved, "another daemon owns the model")
	}
	reply, err := a.d.askWhileUp(ctx, store.Presence{Instance: last.Owner}, a.passOn(r, last.Owner))
	switch {
	case errors.Is(err, nats.ErrMaxPayload):
		return nil, network.Errorf(network.CodeTooLarge, "the request is too long to pass on; use %s", api.ObjectHeader)
	case err != nil: // The owner is lost. If it has written since last, or is only slow, the log's compare-and-set decides.
		return a.handle(ctx, r, last)
	case api.HasCode(refusalIn(reply), codeMoved):
		return nil, store.ErrOvertaken
	}
	return json.RawMessage(reply.Data), nil
}

// passOn returns a request for the owner. It gives the request an id if it has none, so that trying it again is safe.
func (a *modelActor) passOn(r *modelRequest, owner string) *nats.Msg {
	if r.Header == nil {
		r.Header = nats.Header{}
	}
	if !submissionIn(r.Msg).named {
		r.Header.Set(api.IDHeader, rand.Text())
	}
	return &nats.Msg{Subject: a.d.prefix.Internal("model", owner, a.name, r.verb), Header: r.Header, Data: r.Data}
}

// listModels lists the first models by name.
func (d *daemon) listModels(ctx context.Context, _ *nats.Msg) (any, error) {
	names, err := d.store.ModelNames(ctx)
	list := []client.ModelStatus{}
	for _, name := range names[:min(len(names), mostListedModels)] {
		last, reading := d.store.ModelLog(name).Last(ctx)
		if reading == nil {
			list = append(list, last.Model)
		} else if api.HasCode(reading, network.CodeUnavailable) {
			err = cmp.Or(err, reading)
			break
		}
	}
	return map[string]any{"models": list}, err
}

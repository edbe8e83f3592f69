// Package models serves live models. Each has a log in the store, and one daemon at a time owns it and holds it in memory.
package models

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/runtime/host"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/endpoint"
	"github.com/flowd-engine/flowd/internal/service/input"
	"github.com/flowd-engine/flowd/internal/service/objects"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/internal/service/worker"
	"github.com/flowd-engine/flowd/network"
)

// Service hands requests to a daemon's models. Each name that is in use here has an actor, which takes its requests
// in order. The actor answers them if this daemon owns the model, and otherwise passes them to the owner.
type Service struct {
	*worker.Worker
	meters
	ctx context.Context // ends when the daemon stops

	mu      sync.Mutex
	actors  map[string]*modelActor
	waiting int64 // the bytes in all mailboxes
	stopped bool
	alive   sync.WaitGroup
}

// modelRequest is a message to a model's actor.
type modelRequest struct {
	*endpoint.Request
	verb string
	// passed says that another daemon has passed it on, taking this one for the owner.
	passed bool
}

// tick has an actor look at whether to put its model away.
type tick struct{}

// New returns the service, and registers its metrics.
func New(w *worker.Worker) *Service {
	return &Service{Worker: w, meters: newMeters(w), actors: map[string]*modelActor{}}
}

// Serve subscribes to the models' subjects. Once ctx has ended, stop refuses what is still waiting, and lets the models go.
func (s *Service) Serve(ctx context.Context) (stop func(), _ error) {
	s.ctx = ctx
	var subs []*nats.Subscription
	stop = func() {
		for _, sub := range subs {
			_ = sub.Unsubscribe()
		}
		s.mu.Lock()
		s.stopped = true
		s.mu.Unlock()
		s.tickAll()
		s.alive.Wait()
	}
	queues := map[string]string{s.Prefix.AllModels(): endpoint.Daemons, s.Prefix.Internal("model", s.Instance, ">"): ""}
	for subject, queue := range queues {
		sub, err := s.Conn.QueueSubscribe(subject, queue, func(msg *nats.Msg) {
			s.receive(msg, strings.TrimPrefix(msg.Subject, strings.TrimSuffix(subject, ">")), queue == "")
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
	s.Tasks.Go(s.keepTidy)
	return stop, nil
}

// receive takes a message whose subject ends in NAME.VERB.
func (s *Service) receive(msg *nats.Msg, ending string, passed bool) {
	name, verb, _ := strings.Cut(ending, ".")
	var err error
	switch {
	case verb == api.Changes && msg.Reply == "":
		return
	case !api.IsToken(name) || !slices.Contains([]string{api.Open, api.Edit, api.Get, api.Close}, verb):
		err = network.Errorf(network.CodeBadOption,
			"%.200q must be a model's name, of %s, and then open, edit, get or close", ending, api.TokenRule)
	default:
		err = s.post(name, &modelRequest{Request: endpoint.Receive(s.Worker, msg), verb: verb, passed: passed})
	}
	if err != nil {
		endpoint.Receive(s.Worker, msg).Answer(nil, err)
	}
}

func (r *modelRequest) bytes() int64 { return endpoint.Size(r.Msg) }

// post puts a request in a model's mailbox, if there is room.
func (s *Service) post(name string, r *modelRequest) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.stopped || s.waiting+r.bytes() > endpoint.Room(s.Worker) {
		return network.Errorf(network.CodeUnavailable, "the daemon is stopping, or has too many requests; try later")
	}
	a := s.actors[name]
	if a == nil {
		a = &modelActor{owned: owned{s: s, name: name, log: s.Store.ModelLog(name)}}
		a.pid = host.Root().Spawn(actor.PropsFromProducer(func() actor.Actor { return a }))
		s.actors[name] = a
		s.alive.Add(1)
	}
	s.waiting += r.bytes()
	a.waiting++
	host.Root().Send(a.pid, r)
	return nil
}

func (s *Service) tickAll() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, a := range s.actors {
		if a.waiting == 0 || s.stopped {
			host.Root().Send(a.pid, tick{})
		}
	}
}

func (s *Service) keepTidy() {
	var held objects.Inventory
	for swept := time.Now(); s.ctx.Err() == nil; api.Pause(s.ctx, shortestIdle/2) {
		s.tickAll()
		if time.Since(swept) < snapshotSweepPause {
			continue
		}
		var err error
		if held, err = s.Store.SweepSnapshots(s.ctx, held); err != nil {
			s.Log.Debug("the sweep of snapshots is incomplete", "error", err)
		}
		swept = time.Now()
	}
}

// modelActor is the one actor of a name at this daemon.
type modelActor struct {
	owned
	pid     *actor.PID
	waiting int // requests, guarded by the models' lock
	used    time.Time
}

func (a *modelActor) Receive(c actor.Context) {
	s := a.s
	switch r := c.Message().(type) {
	case *modelRequest:
		r.Answer(a.serve(s.ctx, r))
		a.snapshotIfDue(s.ctx)
		a.used = time.Now()
		s.mu.Lock()
		s.waiting -= r.bytes()
		a.waiting--
		s.mu.Unlock()
	case tick:
		if s.ctx.Err() != nil || a.isInTheWay() {
			a.putAway(s.ctx)
		}
	default:
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if a.waiting == 0 && a.model == nil && s.actors[a.name] == a {
		delete(s.actors, a.name)
		c.Stop(a.pid)
		s.alive.Done()
	}
}

// isInTheWay reports whether the model has long been idle, or is idle while something waits for memory.
func (a *modelActor) isInTheWay() bool {
	idle, nobodyWaits := time.Since(a.used), a.s.Memory.TryAcquire(0)
	return idle > longestIdle || idle > shortestIdle && !nobodyWaits
}

// serve answers a request, here or at the owner.
func (a *modelActor) serve(ctx context.Context, r *modelRequest) (reply any, err error) {
	if r.IsOverdue() {
		return nil, endpoint.Busy()
	}
	for range mostHandovers {
		reply, err = worker.Guard(a.s.Log, func() (any, error) { return a.route(ctx, r) })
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
		a.s.Log.Warn("a request with no reply subject was refused", "subject", r.Subject, "error", err)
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
	case last.Owner == "" || last.Owner == a.s.Instance:
		return a.handle(ctx, r, last)
	case r.passed:
		return nil, network.Errorf(codeMoved, "another daemon owns the model")
	}
	new(input.HeadersOf(r.Msg)).Name(r.Msg) // With an id, trying it again is safe.
	reply, err := a.s.Ask(ctx, last.Owner, a.s.Prefix.Internal("model", last.Owner, a.name, r.verb), r.Msg)
	switch {
	case errors.Is(err, nats.ErrMaxPayload):
		return nil, network.Errorf(network.CodeTooLarge, "the request is too long to pass on; use %s", api.ObjectHeader)
	case err != nil: // The owner is lost. If it has written since last, or is only slow, the log's compare-and-set decides.
		return a.handle(ctx, r, last)
	case api.HasCode(api.RefusalIn(reply), codeMoved):
		return nil, store.ErrOvertaken
	}
	return json.RawMessage(reply), nil
}

// Endpoint lists the first models by name.
func (s *Service) Endpoint() endpoint.Endpoint {
	list := func(ctx context.Context, _ *nats.Msg) (any, error) {
		models, err := s.Store.Models(ctx)
		return map[string]any{"models": models}, err
	}
	return endpoint.Endpoint{Subject: s.Prefix.Request(api.Models), Queue: endpoint.Daemons, Handle: list}
}

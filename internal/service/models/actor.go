package models

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/endpoint"
	"github.com/flowd-engine/flowd/internal/service/input"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/internal/service/worker"
	"github.com/flowd-engine/flowd/network"
)

// modelActor is the one actor of a name at this daemon.
type modelActor struct {
	owner
	pid  *actor.PID
	used time.Time

	// The service's lock guards these. work is the context of the requests that come now.
	waiting  int
	work     context.Context
	stopWork context.CancelCauseFunc
}

// tick has an actor do its chores.
type tick struct{}

func newActor(s *Service, name string) *modelActor {
	log := s.Store.ModelLog(name)
	a := &modelActor{owner: owner{s: s, name: name, log: log, replies: replies{log: log}}}
	a.work, a.stopWork = context.WithCancelCause(s.serving)
	return a
}

var errInterrupted = network.Errorf(network.CodeConflict, "a request to close the model has stopped this one")

// interruptSoon stops the requests that have come so far, unless they are answered in a moment.
func (a *modelActor) interruptSoon() {
	stop := a.stopWork
	time.AfterFunc(closeGrace, func() { stop(errInterrupted) })
	a.work, a.stopWork = context.WithCancelCause(a.s.serving)
}

func (a *modelActor) Receive(c actor.Context) {
	s, taken := a.s, 0
	switch r := c.Message().(type) {
	case *request:
		a.serve(r)
		a.snapshotIfDue(s.serving)
		a.used, taken = time.Now(), 1
	case tick:
		if s.serving.Err() != nil || a.isInTheWay() {
			a.putAway()
		}
	default:
		return
	}
	a.replies.dropExpired(s.serving)
	idle := a.model == nil && (!a.replies.anyExpiring() || s.serving.Err() != nil)
	s.mu.Lock()
	defer s.mu.Unlock()
	a.waiting -= taken
	if idle && a.waiting == 0 && s.actors[a.name] == a {
		delete(s.actors, a.name)
		a.stopWork(nil)
		c.Stop(a.pid)
		s.alive.Done()
	}
}

// isInTheWay reports whether the model has long been idle, or is idle while something waits for memory.
func (a *modelActor) isInTheWay() bool {
	idle, nobodyWaits := time.Since(a.used), a.s.Memory.TryAcquire(0)
	return idle > longestIdle || idle > shortestIdle && !nobodyWaits
}

// ownedBy is the error of a request that only another daemon can answer. It holds that daemon's instance.
type ownedBy string

func (ownedBy) Error() string { return "another daemon owns the model" }

// cannotHold wraps a refusal that is due to this daemon's limits or to its free memory.
type cannotHold struct{ error }

func (c cannotHold) Unwrap() error { return c.error }

// serve answers a request, or has another daemon do so.
func (a *modelActor) serve(r *request) {
	s := a.s
	reply, err := a.tryHere(r)
	owner, elsewhere := errors.AsType[ownedBy](err)
	_, tooMuch := errors.AsType[cannotHold](err)
	switch {
	case err != nil && r.ctx.Err() != nil:
		s.answer(r, nil, context.Cause(r.ctx))
	case elsewhere && r.origin == passed:
		s.answer(r, nil, network.Errorf(codeMoved, "%v", owner))
	case elsewhere:
		s.Tasks.Go(func() { s.passOn(r, string(owner)) })
	case tooMuch:
		a.giveWay(r, err)
	default:
		s.answer(r, reply, err)
	}
}

// tryHere starts again whenever the model turns out to have changed hands.
func (a *modelActor) tryHere(r *request) (any, error) {
	if r.IsOverdue() || r.ctx.Err() != nil {
		return nil, endpoint.Busy()
	}
	for ; r.handovers < mostHandovers; r.handovers++ {
		reply, err := worker.Guard(a.s.Log, func() (any, error) { return a.handle(r) })
		overtaken := errors.Is(err, store.ErrOvertaken)
		if overtaken || api.HasCode(err, network.CodeInternal) { // After a fault, the model may be half edited.
			a.forget()
		}
		if !overtaken {
			return reply, err
		}
	}
	return nil, network.Errorf(network.CodeUnavailable, "the model keeps changing its owner; try later")
}

// giveWay lets the model go and offers the request, if another daemon might hold what this one cannot.
func (a *modelActor) giveWay(r *request, refusal error) {
	s := a.s
	peers, err := s.Alternatives(r.ctx, refusal)
	if len(peers) > 0 {
		a.putAway()
	}
	if len(peers) == 0 || r.origin == offered {
		s.answer(r, nil, cmp.Or(err, refusal))
		return
	}
	s.Tasks.Go(func() {
		subject := func(instance string) string { return s.Prefix.Internal(string(offered), instance, r.name, r.verb) }
		reply, err := s.Offer(s.serving, subject, r.withID(), refusal)
		s.answer(r, json.RawMessage(reply), err)
	})
}

// codeMoved is the refusal by which a daemon tells another that it no longer owns a model. No client sees it.
const codeMoved = "moved"

// passOn has the owner answer a request. If the owner is lost or has let the model go, the request is tried here again.
func (s *Service) passOn(r *request, owner string) {
	reply, err := s.Ask(s.serving, owner, s.Prefix.Internal(string(passed), owner, r.name, r.verb), r.withID())
	switch {
	case errors.Is(err, nats.ErrMaxPayload):
		s.answer(r, nil, network.Errorf(network.CodeTooLarge, "the request is too long to pass on; use %s", api.ObjectHeader))
		return
	case err != nil: // If the owner is only slow, the log's compare-and-set decides.
		r.lost = owner
	case !api.HasCode(api.RefusalIn(reply), codeMoved):
		s.answer(r, json.RawMessage(reply), nil)
		return
	}
	r.handovers++
	s.post(r)
}

// withID returns the message for another daemon. It has an id, so that trying it again is safe.
func (r *request) withID() *nats.Msg {
	headers := input.HeadersOf(r.Msg)
	headers.Name(r.Msg)
	return r.Msg
}

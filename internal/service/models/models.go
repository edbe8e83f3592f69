// Package models serves live models. Each has a log in the store, and one daemon at a time owns it and holds it in memory.
//
// Each name that is in use at a daemon has an actor there, which takes its requests in order. The actor answers
// them if this daemon owns the model or can take it. Otherwise they are passed on, while the actor takes the next.
package models

import (
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/runtime/host"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/endpoint"
	"github.com/flowd-engine/flowd/internal/service/worker"
	"github.com/flowd-engine/flowd/network"
)

// Service is the models of one daemon.
type Service struct {
	*worker.Worker
	meters
	serving context.Context // ends when the daemon stops

	mu     sync.Mutex
	actors map[string]*modelActor
	// unanswered counts the bytes of the requests that are here, and unansweredOf does so by model.
	unanswered   int64
	unansweredOf map[string]int64
	stopped      bool
	alive        sync.WaitGroup // counts the actors
}

// New returns the service, and registers its metrics.
func New(w *worker.Worker) *Service {
	return &Service{Worker: w, meters: newMeters(w), actors: map[string]*modelActor{}, unansweredOf: map[string]int64{}}
}

// Endpoint lists the first models by name, or the one that a header names.
func (s *Service) Endpoint() endpoint.Endpoint {
	list := func(ctx context.Context, msg *nats.Msg) (_ any, err error) {
		var models []api.ModelStatus
		if name := msg.Header.Get(api.ModelHeader); api.IsToken(name) {
			models, err = s.Store.ModelsNamed(ctx, name)
		} else {
			models, err = s.Store.Models(ctx)
		}
		return map[string]any{"models": endpoint.Fitting(s.Worker, models)}, err
	}
	return endpoint.Endpoint{Subject: s.Prefix.Request(api.Models), Queue: endpoint.Daemons, Handle: list}
}

// origin says how a request came here. That of another daemon is a token of the subject.
type origin string

const (
	fromClient origin = ""
	// passed comes from a daemon that takes this one for the owner.
	passed origin = "model"
	// offered comes from a daemon that cannot hold the model.
	offered origin = "offer"
)

// request is a message to a model's actor.
type request struct {
	*endpoint.Request
	name, verb string
	origin     origin
	size       int64
	// ctx ends when the daemon stops, or when a later request to close the model has waited long enough.
	ctx context.Context
	// handovers counts the owners that the request has been passed to. lost is the last, if that gave no answer.
	handovers int
	lost      string
}

// Serve subscribes to the models' subjects. Once ctx has ended, stop refuses what is still waiting, and lets the models go.
func (s *Service) Serve(ctx context.Context) (stop func(), _ error) {
	s.serving = ctx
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
	for _, from := range []origin{fromClient, passed, offered} {
		subject, queue := s.Prefix.AllModels(), endpoint.Daemons
		if from != fromClient {
			subject, queue = s.Prefix.Internal(string(from), s.Instance, ">"), ""
		}
		sub, err := s.Conn.QueueSubscribe(subject, queue, func(msg *nats.Msg) {
			s.receive(msg, strings.TrimPrefix(msg.Subject, strings.TrimSuffix(subject, ">")), from)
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
	s.Tasks.Go(func() {
		for ; ctx.Err() == nil; api.Pause(ctx, shortestIdle/2) {
			s.tickAll()
		}
	})
	return stop, nil
}

// receive takes a message whose subject ends in NAME.VERB.
func (s *Service) receive(msg *nats.Msg, ending string, from origin) {
	name, verb, _ := strings.Cut(ending, ".")
	if verb == api.Changes && msg.Reply == "" {
		return
	}
	r := &request{Request: endpoint.Receive(s.Worker, msg), name: name, verb: verb, origin: from, size: endpoint.Size(msg)}
	if !api.IsToken(name) || !slices.Contains([]string{api.Open, api.Edit, api.Get, api.Close}, verb) {
		r.Answer(nil, network.Errorf(network.CodeBadOption,
			"%.200q must be a model's name, of %s, and then open, edit, get or close", ending, api.TokenRule))
		return
	}
	if admitted := s.admit(r); !admitted {
		r.Answer(nil, endpoint.Busy())
		return
	}
	s.post(r)
}

// admit counts a request in, if there is room. A model's own requests count twice,
// so that its backlog leaves room for other models, and for the request that closes it.
func (s *Service) admit(r *request) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	load := s.unanswered + r.size
	if r.verb != api.Close {
		load += s.unansweredOf[r.name]
	}
	if load > endpoint.Room(s.Worker) {
		return false
	}
	s.unanswered += r.size
	s.unansweredOf[r.name] += r.size
	return true
}

// answer ends a request that was admitted.
func (s *Service) answer(r *request, reply any, err error) {
	switch {
	case err == nil:
	case s.serving.Err() != nil:
		err = network.Errorf(network.CodeUnavailable, "the daemon is stopping; try again")
	case r.Reply == "":
		s.Log.Warn("a request with no reply subject was refused", "subject", r.Subject, "error", err)
	}
	r.Answer(reply, err)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.unanswered -= r.size
	s.unansweredOf[r.name] -= r.size
	if s.unansweredOf[r.name] == 0 {
		delete(s.unansweredOf, r.name)
	}
}

// post puts a request in the mailbox of its model's actor.
func (s *Service) post(r *request) {
	s.mu.Lock()
	if s.stopped {
		s.mu.Unlock()
		s.answer(r, nil, s.serving.Err())
		return
	}
	defer s.mu.Unlock()
	a := s.actors[r.name]
	if a == nil {
		a = newActor(s, r.name)
		a.pid = host.Root().Spawn(actor.PropsFromProducer(func() actor.Actor { return a }))
		s.actors[r.name] = a
		s.alive.Add(1)
	}
	if r.verb == api.Close {
		a.interruptSoon()
	}
	r.ctx = a.work
	a.waiting++
	host.Root().Send(a.pid, r)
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

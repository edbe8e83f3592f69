package jobs

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/input"
	"github.com/flowd-engine/flowd/internal/service/parts"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// submission is a message on flow.submit.
type submission struct {
	input.Headers
	identity store.Identity // once it is known
}

func submissionIn(msg *nats.Msg) *submission { return &submission{Headers: input.HeadersOf(msg)} }

func (sub *submission) description() store.Description { return store.Describe(sub.File, sub.Options) }

func (s *Service) submit(ctx context.Context, msg *nats.Msg) (any, error) {
	sub := submissionIn(msg)
	err := s.accept(ctx, sub, msg.Data)
	if api.HasCode(err, network.CodeTooLarge) {
		offering, cancel := context.WithTimeout(ctx, api.SubmitTimeout(sub.Object != ""))
		defer cancel()
		sub.Name(msg)
		_, err = s.Offer(offering, s.offerSubject, msg, err)
	}
	if err != nil {
		s.Log.Info("refused a job", "id", sub.ID, "error", err)
		return nil, s.refuse(ctx, sub, msg, err)
	}
	return map[string]string{"id": sub.ID}, nil
}

// submitOffered takes a submission from another daemon, which counts and publishes any refusal.
func (s *Service) submitOffered(ctx context.Context, msg *nats.Msg) (any, error) {
	return struct{}{}, s.accept(ctx, submissionIn(msg), msg.Data)
}

// accept checks a submission and stores it, unless its id is known. It notes the submission's identity.
func (s *Service) accept(ctx context.Context, sub *submission, body []byte) error {
	if !api.IsToken(sub.ID) {
		return network.Errorf(network.CodeBadOption,
			"%s is %.130q, but a job's id must be %s", api.IDHeader, sub.ID, api.TokenRule)
	}
	in, unreadable := sub.Files(ctx, s.Store, body)
	if unreadable != nil && !store.IsNotFound(unreadable) {
		return unreadable
	}
	// A submitter who repeats a job may have deleted its upload. Then only the options are compared.
	sub.identity = store.Identify(in, sub.Options, sub.WarmStart)
	if err := s.Store.Match(ctx, sub.ID, sub.identity); !store.IsNotFound(err) {
		return err
	}
	if unreadable != nil {
		return unreadable
	}
	err := s.enqueue(ctx, sub, in)
	if store.IsFull(err) && sub.Named {
		return s.unlessTwin(ctx, sub, err)
	}
	return err
}

// unlessTwin returns full, unless what took the last room is a job with this same id, whose record may not be written yet.
func (s *Service) unlessTwin(ctx context.Context, sub *submission, full error) error {
	const longestSearch = 3 * time.Second
	looking, cancel := context.WithTimeout(ctx, longestSearch)
	defer cancel()
	search := s.Store.Adopt(looking)
	if known := s.Store.Match(ctx, sub.ID, sub.identity); !store.IsNotFound(known) {
		return known
	}
	return cmp.Or(search, full)
}

func (s *Service) enqueue(ctx context.Context, sub *submission, in store.Input) error {
	if sub.Object != "" {
		if err := s.uploads.Acquire(ctx, 1); err != nil {
			return err
		}
		defer s.uploads.Release(1)
	}
	demand, err := s.examine(ctx, sub, in)
	if err != nil {
		return err
	}
	key := parsedKey{sub.ID, sub.identity}
	defer func() { time.AfterFunc(s.keptFor, func() { s.takeParsed(key) }) }()
	job := store.Job{
		ID: sub.ID, Identity: sub.identity, Demand: demand, Options: sub.Options, WarmStart: sub.WarmStart,
		File: sub.description().File, Submitted: time.Now(),
	}
	if err := s.Store.Enqueue(ctx, job, in); err != nil || sub.description().Priority() == 0 {
		return err
	}
	if r, err := s.Store.Record(ctx, sub.ID); err == nil { // Otherwise the job waits for its turn.
		s.announce(r)
	}
	return nil
}

// examine returns what a job needs, or what is wrong with it.
func (s *Service) examine(ctx context.Context, sub *submission, in store.Input) (demand store.Demand, _ error) {
	endParsing, err := s.BeginParsing(ctx)
	if err != nil {
		return demand, err
	}
	defer endParsing()
	env := s.Env()
	env.WarmStart, err = s.earlier(ctx, sub.WarmStart)
	if err != nil {
		return demand, err
	}
	if demand, err := parts.Examine(ctx, s.Worker, sub.Headers, in, false); !errors.Is(err, parts.ErrUnsuited) {
		return demand, err
	}
	p, err := input.Parse(ctx, in, sub.Options, s.Limits())
	if api.HasCode(err, network.CodeTooLarge) {
		if demand, err := parts.Examine(ctx, s.Worker, sub.Headers, in, true); !errors.Is(err, parts.ErrUnsuited) {
			return demand, err
		}
	}
	if err != nil {
		return demand, err
	}
	nodes, arcs := p.Problem.Size()
	demand = store.Demand{Nodes: int64(nodes), Arcs: int64(arcs)}
	study, err := p.Study(env)
	if err != nil {
		return demand, err
	}
	demand.Footprint, err = study.Footprint()
	if err != nil {
		return demand, err
	}
	if demand.Footprint > int64(s.Config.Jobs.Memory) {
		return demand, network.Errorf(network.CodeTooLarge,
			"solving the problem would take about %d MB, which is past jobs.memory", demand.Footprint>>20+1)
	}
	s.keepParsed(parsedKey{sub.ID, sub.identity}, p, demand.Footprint)
	return demand, nil
}

// earlier returns the whole result of the job to start from, or nil if there is no id.
func (s *Service) earlier(ctx context.Context, id string) (*network.Result, error) {
	if id == "" {
		return nil, nil
	}
	r, err := s.Store.Record(ctx, id)
	if err != nil {
		return nil, err
	} else if r.Result == nil {
		return nil, network.Errorf(network.CodeBadOption, "warm-start names the job %s, which is not done", id)
	}
	return s.Store.WholeResult(ctx, r, int64(s.Config.Jobs.Memory))
}

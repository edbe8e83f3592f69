package daemon

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/parted"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// submission is a message on flow.submit.
type submission struct {
	id, object, warmStart string
	nodesObject           string
	named                 bool // The submitter chose the id, so the job may have been sent before.
	options               map[string]string
	identity              store.Identity // once it is known
}

// submissionIn reads the headers in any letter case.
func submissionIn(msg *nats.Msg) submission {
	s := submission{id: strings.ToLower(rand.Text()[:12]), options: map[string]string{}}
	for key, values := range msg.Header {
		value := strings.Join(values, ", ") // a repeated header is then a malformed one
		switch name, ours := strings.CutPrefix(strings.ToLower(key), "flow-"); {
		case strings.EqualFold(key, api.IDHeader):
			s.id, s.named = value, true
		case strings.EqualFold(key, api.ObjectHeader):
			s.object = value
		case strings.EqualFold(key, api.WarmStartHeader):
			s.warmStart = value
		case strings.EqualFold(key, api.NodesHeader):
			s.nodesObject = value
		case ours && (name == "source" || name == "sink"):
			s.options[name] = string(config.NodeList(append(config.Nodes(s.options[name]).Names(), values...)...))
		case ours:
			s.options[name] = value
		}
	}
	return s
}

func (d *daemon) submit(ctx context.Context, msg *nats.Msg) (any, error) {
	s := submissionIn(msg)
	err := d.accept(ctx, &s, msg.Data)
	if api.HasCode(err, network.CodeTooLarge) {
		err = d.forward(ctx, s, msg, err)
	}
	if err != nil {
		d.log.Info("refused a job", "id", s.id, "error", err)
		return nil, d.refuse(ctx, s, msg, err)
	}
	return map[string]string{"id": s.id}, nil
}

// accept checks a submission and stores it, unless its id is known. It notes the submission's identity.
func (d *daemon) accept(ctx context.Context, s *submission, body []byte) error {
	if !api.IsToken(s.id) {
		return network.Errorf(network.CodeBadOption, "%s is %.130q, but a job's id must be %s", api.IDHeader, s.id, api.TokenRule)
	}
	file, unreadable := d.fileOf(ctx, s, body)
	var nodes store.File
	if unreadable == nil && s.nodesObject != "" {
		nodes, unreadable = d.store.Public(ctx, s.nodesObject)
		file = withNodes(file, nodes)
	}
	if unreadable != nil && !store.IsNotFound(unreadable) {
		return unreadable
	}
	// A submitter who repeats a job may have deleted its upload. Then only the options are compared.
	s.identity = store.Identify(file, s.options, s.warmStart)
	if err := d.store.Match(ctx, s.id, s.identity); !store.IsNotFound(err) {
		return err
	}
	if unreadable != nil {
		return unreadable
	}
	if s.nodesObject != "" {
		s.options[nodesSize] = strconv.FormatInt(nodes.Size, 10)
	}
	err := d.enqueue(ctx, s, file)
	if store.IsFull(err) && s.named {
		return d.unlessTwin(ctx, s, err)
	}
	return err
}

// unlessTwin returns full, unless what took the last room is a job with this same id, whose record may not be written yet.
func (d *daemon) unlessTwin(ctx context.Context, s *submission, full error) error {
	looking, cancel := context.WithTimeout(ctx, twinSearchTime)
	defer cancel()
	search := d.store.Adopt(looking)
	if known := d.store.Match(ctx, s.id, s.identity); !store.IsNotFound(known) {
		return known
	}
	return cmp.Or(search, full)
}

func (d *daemon) fileOf(ctx context.Context, s *submission, body []byte) (store.File, error) {
	switch {
	case s.object == "":
		return store.FileOf(body), nil
	case len(body) > 0:
		return store.File{}, network.Errorf(network.CodeBadInput, "the submission has both a body and %s", api.ObjectHeader)
	}
	return d.store.Public(ctx, s.object)
}

func (d *daemon) enqueue(ctx context.Context, s *submission, file store.File) error {
	if s.object != "" {
		if err := d.uploads.Acquire(ctx, 1); err != nil {
			return err
		}
		defer d.uploads.Release(1)
	}
	demand, err := d.examine(ctx, s, file)
	if err != nil {
		return err
	}
	return d.store.Enqueue(ctx, store.Job{
		ID: s.id, Identity: s.identity, Demand: demand, Options: s.options, WarmStart: s.warmStart, Submitted: time.Now(),
	}, file)
}

// examine returns what a job needs, or what is wrong with it.
func (d *daemon) examine(ctx context.Context, s *submission, file store.File) (demand store.Demand, _ error) {
	if err := d.parsing.Acquire(ctx, 1); err != nil {
		return demand, err
	}
	defer d.parsing.Release(1)
	d.worked.Store(true)
	earlier, err := d.earlier(ctx, s.warmStart)
	if err != nil {
		return demand, err
	}
	if demand, err := d.examineInParts(ctx, s, file, false); !errors.Is(err, parted.ErrUnsuited) {
		return demand, err
	}
	p, err := d.parse(ctx, file, s.options)
	if api.HasCode(err, network.CodeTooLarge) {
		if demand, err := d.examineInParts(ctx, s, file, true); !errors.Is(err, parted.ErrUnsuited) {
			return demand, err
		}
	}
	if err != nil {
		return demand, err
	}
	nodes, arcs := p.problem.Size()
	demand = store.Demand{Footprint: memory.Footprint(int64(nodes), int64(arcs)), Nodes: int64(nodes), Arcs: int64(arcs)}
	return demand, actors.Validate(p.problem, p.options, d.surround, actors.WithWarmStart(earlier))
}

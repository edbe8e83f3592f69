package daemon

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// parsingAtOnce is how many submissions are parsed together. A parsed problem takes
// about a quarter of its footprint, so they add at most half the memory budget.
const parsingAtOnce = 2

// submission is a message on flow.submit.
type submission struct {
	id, object, warmStart string
	options               map[string]string
}

// submissionIn reads the headers in any letter case.
func submissionIn(msg *nats.Msg) submission {
	s := submission{id: strings.ToLower(rand.Text()[:12]), options: map[string]string{}}
	for key, values := range msg.Header {
		value := strings.Join(values, ", ") // a repeated header is then a malformed one
		switch name, ours := strings.CutPrefix(strings.ToLower(key), "flow-"); {
		case strings.EqualFold(key, api.IDHeader):
			s.id = value
		case strings.EqualFold(key, api.ObjectHeader):
			s.object = value
		case strings.EqualFold(key, api.WarmStartHeader):
			s.warmStart = value
		case ours:
			s.options[name] = value
		}
	}
	return s
}

func (d *daemon) submit(ctx context.Context, msg *nats.Msg) (any, error) {
	s := submissionIn(msg)
	err := d.accept(ctx, s, msg.Data)
	if err == nil {
		return map[string]string{"id": s.id}, nil
	}
	d.meters.refused.WithLabelValues(network.AsError(err, network.CodeInternal).Code).Inc()
	d.log.Info("refused a job", "id", s.id, "error", err)
	if msg.Reply == "" && api.IsToken(s.id) {
		d.publishRefusal(ctx, s.id, err)
	}
	return nil, err
}

// publishRefusal makes a refusal the job's result, for a submitter who hears no reply.
// It stays silent if a job with this id may yet run, or already has a result.
func (d *daemon) publishRefusal(ctx context.Context, id string, refusal error) {
	r := &store.Record{ID: id, Submitted: time.Now()}
	r.Finish(encoded(failure(id, refusal)))
	switch network.AsError(refusal, network.CodeInternal).Code {
	case network.CodeUnavailable:
		// The queue may have stored the job although it did not say so.
		d.log.Warn("a published job may not have been stored", "id", id, "error", refusal)
		return
	case network.CodeFull:
		// This refusal is not recorded, so that the id can be submitted again once there is room.
		if _, err := d.store.Record(ctx, id); !store.IsNotFound(err) {
			return
		}
	default:
		// The record keeps any other submission of the id from running.
		if err := d.store.Create(ctx, r); errors.Is(err, store.ErrExists) {
			return
		}
	}
	d.publish(d.prefix.Result(id), r.Result)
}

// accept checks a submission and stores it, unless its id is known.
func (d *daemon) accept(ctx context.Context, s submission, file []byte) error {
	if !api.IsToken(s.id) {
		return network.Errorf(network.CodeBadOption, "%s is %.130q, but a job's id must be %s", api.IDHeader, s.id, api.TokenRule)
	}
	_, err := d.store.Record(ctx, s.id)
	if !store.IsNotFound(err) {
		return err
	}
	if s.object != "" {
		if len(file) > 0 {
			return network.Errorf(network.CodeBadInput, "the submission has both a body and %s", api.ObjectHeader)
		}
		file, err = d.store.Public(ctx, s.object, int64(d.config.Jobs.Memory))
		if err != nil {
			return err
		}
	}
	footprint, err := d.examine(ctx, file, s)
	if err != nil {
		return err
	}
	queued := store.Job{ID: s.id, Options: s.options, WarmStart: s.warmStart, Footprint: footprint, Submitted: time.Now()}
	return d.store.Enqueue(ctx, queued, file)
}

// examine returns the memory that a job needs, or what is wrong with it.
func (d *daemon) examine(ctx context.Context, file []byte, s submission) (footprint int64, _ error) {
	if err := d.parsing.Acquire(ctx, 1); err != nil {
		return 0, err
	}
	defer d.parsing.Release(1)
	earlier, err := d.earlier(ctx, s.warmStart)
	if err != nil {
		return 0, err
	}
	p, err := d.parse(file, s.options)
	if err != nil {
		return 0, err
	}
	rows, entries := p.problem.Size()
	footprint = memory.Footprint(int64(rows), int64(entries))
	return footprint, actors.Validate(p.problem, p.options, d.surround, actors.WithWarmStart(earlier))
}

// surround gives a solve what does not depend on its job.
func (d *daemon) surround(e *job.Env) {
	e.Defaults, e.ElementLimit, e.Conn = d.config.Defaults, d.config.Actors.ElementLimit, d.conn
	e.CheckpointEvery, e.Silence = d.config.Jobs.Checkpoint, d.config.Jobs.Lease/3
}

// earlier returns the whole result of the job to start from, or nil if there is no id.
func (d *daemon) earlier(ctx context.Context, id string) (*network.Result, error) {
	if id == "" {
		return nil, nil
	}
	r, err := d.store.Record(ctx, id)
	if err != nil {
		return nil, err
	} else if r.Result == nil {
		return nil, network.Errorf(network.CodeBadOption, "warm-start names the job %s, which is not done", id)
	}
	result := new(network.Result)
	if err := json.Unmarshal(r.Result, result); err != nil || result.Object == "" {
		return result, err
	}
	whole, err := d.store.Public(ctx, result.Object, int64(d.config.Jobs.Memory))
	if err != nil {
		return nil, err
	}
	return result, json.Unmarshal(whole, result)
}

type parsed struct {
	problem  network.Problem
	options  config.Options
	warnings []string
}

func (d *daemon) parse(file []byte, named map[string]string) (p parsed, err error) {
	for name, text := range named {
		if err := p.options.Set(name, text); err != nil {
			return p, err
		}
	}
	limits := d.config.Limits.Within(d.config.Jobs.Memory)
	p.problem, p.warnings, err = bridge.Read(bytes.NewReader(file), bridge.WithLimits(limits))
	return p, err
}

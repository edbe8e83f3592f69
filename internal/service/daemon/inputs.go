package daemon

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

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
	file, err := d.store.Public(ctx, result.Object)
	if err != nil {
		return nil, err
	}
	if file.Size > int64(d.config.Jobs.Memory) {
		return nil, network.Errorf(network.CodeTooLarge, "the result of %s has %d MiB, past jobs.memory", id, file.Size>>20)
	}
	whole, err := io.ReadAll(file.Open(ctx))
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

func (d *daemon) limits() network.Limits { return d.config.Limits.Within(d.config.Jobs.Memory) }

func (d *daemon) parse(ctx context.Context, file store.File, named map[string]string) (p parsed, err error) {
	for name, text := range named {
		if name == nodesSize {
			continue
		}
		if err := p.options.Set(name, text); err != nil {
			return p, err
		}
	}
	source := &watchedReader{Reader: file.Open(ctx)}
	nodes, err := d.nodesIn(source, named[nodesSize])
	if err == nil {
		forMaxFlow := bridge.ForMaxFlow(p.options.Source+p.options.Sink != "")
		p.problem, p.warnings, err = bridge.Read(source,
			bridge.WithLimits(d.limits()), bridge.WithMatrices(), bridge.WithNodes(nodes), forMaxFlow)
	}
	return p, cmp.Or(source.failure, err)
}

// watchedReader keeps a failure of the store, which a parser or a decompressor might report as bad input.
type watchedReader struct {
	io.Reader
	failure error
}

func (w *watchedReader) Read(p []byte) (int, error) {
	n, err := w.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		w.failure = err
	}
	return n, err
}

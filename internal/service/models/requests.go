package models

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/flowd-engine/flowd/internal/engine/live"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/input"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// handle answers a request as the owner of a model whose log is believed to end in last.
func (o *owned) handle(ctx context.Context, r *modelRequest, last *store.Entry) (any, error) {
	if r.verb == api.Close {
		return o.close(ctx, last)
	}
	if o.model == nil {
		if err := o.load(ctx, last); err != nil {
			return nil, err
		}
	}
	written := o.last
	answer := o.get
	switch r.verb {
	case api.Open:
		answer = o.reopen
	case api.Edit:
		answer = o.edit
	}
	reply, err := answer(ctx, r)
	// A write proves that the model is still this daemon's. Any other answer has to ask.
	if o.last == written && o.model != nil {
		if err := o.confirm(ctx, written); err != nil {
			return nil, err
		}
	}
	return reply, err
}

// opening returns the options and the files of a request to open.
func (o *owned) opening(ctx context.Context, r *modelRequest) (map[string]string, store.Input, error) {
	h := input.HeadersOf(r.Msg)
	if h.WarmStart != "" {
		return nil, store.Input{}, network.Errorf(network.CodeBadOption, "warm-start does not apply to a live model")
	}
	in, err := h.Files(ctx, o.s.Store, r.Data)
	return h.Options, in, err
}

// open makes a model that has no log.
func (o *owned) open(ctx context.Context, r *modelRequest) (_ any, err error) {
	defer func() {
		if err != nil {
			o.forget()
		}
	}()
	options, in, err := o.opening(ctx, r)
	if err != nil {
		return nil, err
	}
	names, err := o.s.Store.ModelNames(ctx)
	if err != nil {
		return nil, err
	} else if len(names) >= mostModels {
		return nil, network.Errorf(network.CodeFull, "the cluster has its limit of %d models; close some", mostModels)
	}
	p, err := o.parse(ctx, in, options)
	if err != nil {
		return nil, err
	}
	nodes, arcs := p.Problem.Size()
	if err := o.reserve(ctx, nodes, arcs); err != nil {
		return nil, err
	}
	model, answer, err := live.Open(ctx, p.Problem, p.Options, o.env())
	if err != nil {
		return nil, err
	}
	if err := o.s.Store.ProvideModels(ctx); err != nil {
		return nil, err
	}
	answer.Warnings = p.Warnings
	o.hold(ctx, model, new(store.Entry), nil)
	return o.commit(ctx, store.Opening(in, options), nil, answer)
}

func (o *owned) parse(ctx context.Context, in store.Input, options map[string]string) (input.Parsed, error) {
	end, err := o.s.BeginParsing(ctx)
	if err != nil {
		return input.Parsed{}, err
	}
	defer end()
	return input.Parse(ctx, in, options, o.s.Limits())
}

// reopen answers an opening that is sent again. Any other is a conflict.
func (o *owned) reopen(ctx context.Context, r *modelRequest) (any, error) {
	options, in, err := o.opening(ctx, r)
	if err != nil {
		return nil, err
	}
	known, found := o.receipts.find(store.OpeningID)
	if found && known.Request == store.Opening(in, options) && o.last.Model.Version == 0 {
		return o.repeat(ctx, known)
	}
	return nil, network.Errorf(network.CodeConflict,
		"the model %s is open already, at version %d; close it first", o.name, o.last.Model.Version)
}

func (o *owned) edit(ctx context.Context, r *modelRequest) (any, error) {
	began, h := time.Now(), input.HeadersOf(r.Msg)
	expected, err := expectedVersion(h)
	if err != nil {
		return nil, err
	}
	text, err := o.batchText(ctx, h, r.Data)
	request := store.RequestOf("", text)
	if h.Named {
		request.ID = h.ID
	}
	// A client that repeats a batch may have deleted its upload.
	if known, found := o.receipts.find(request.ID); found && (known.Request == request || store.IsNotFound(err)) {
		return o.repeat(ctx, known)
	} else if found && err == nil {
		return nil, network.Errorf(network.CodeConflict,
			"the id %q belongs to another batch, that of version %d", h.ID, known.Version)
	} else if err != nil {
		return nil, err
	}
	if version := o.last.Model.Version; expected != nil && *expected != version {
		return nil, network.Errorf(network.CodeConflict,
			"the model is at version %d, and the batch expects %d", version, *expected)
	}
	batch, err := network.ParseBatch(text)
	if err != nil {
		return nil, err
	}
	answer, err := o.model.Edit(ctx, batch.Edits)
	if err != nil {
		return nil, err
	}
	reply, err := o.commit(ctx, request, text, answer)
	if err == nil {
		o.s.batches.WithLabelValues(string(answer.Status)).Inc()
		o.s.batchSeconds.Observe(time.Since(began).Seconds())
	}
	return reply, err
}

// expectedVersion checks a batch's headers. It returns nil if any version will do.
func expectedVersion(h input.Headers) (expected *int64, _ error) {
	const longestID = 128
	if h.Named && (h.ID == "" || len(h.ID) > longestID || strings.ToValidUTF8(h.ID, "") != h.ID) {
		return nil, network.Errorf(network.CodeBadOption, "%s must be 1 to %d bytes of text", api.IDHeader, longestID)
	}
	if h.WarmStart != "" || h.NodesObject != "" {
		return nil, network.Errorf(network.CodeBadOption,
			"%s and %s do not apply to a batch", api.WarmStartHeader, api.NodesHeader)
	}
	for name, text := range h.Options {
		if api.OptionHeader(name) != api.VersionHeader {
			return nil, network.Errorf(network.CodeBadOption,
				"the header %.80s does not apply to a batch, which takes %s", api.OptionHeader(name), api.VersionHeader)
		}
		version, err := strconv.ParseInt(text, 10, 64)
		if err != nil || version < 0 {
			return nil, network.Errorf(network.CodeBadOption, "%s is %.40q, which is not a version", api.VersionHeader, text)
		}
		expected = &version
	}
	return expected, nil
}

func (o *owned) batchText(ctx context.Context, h input.Headers, body []byte) ([]byte, error) {
	in, err := h.Files(ctx, o.s.Store, body)
	if err != nil {
		return nil, err
	}
	if most := int64(o.s.Config.Jobs.Memory) / budgetPerBatch; in.Problem.Size > most {
		return nil, network.Errorf(network.CodeTooLarge,
			"the batch has %d bytes, and jobs.memory allows %d", in.Problem.Size, most)
	}
	return io.ReadAll(in.Problem.Open(ctx))
}

// repeat gives the reply that a request got before. If the log no longer has that, it gives the version alone.
func (o *owned) repeat(ctx context.Context, known receipt) (any, error) {
	e, err := o.log.From(ctx, known.Sequence)
	switch {
	case err != nil:
		return nil, err
	case e.Reply == nil || e.Model.Version != known.Version:
		return &network.Answer{Version: known.Version, Status: known.Status, Exact: true, Changes: []network.Change{},
			Warnings: []string{"the batch was applied before, and its changes are no longer kept; get the model's flows"}}, nil
	}
	return e.Reply, nil
}

func (o *owned) get(ctx context.Context, _ *modelRequest) (any, error) {
	r, err := o.model.Result(ctx)
	if err != nil {
		return nil, err
	}
	r.Workers = []string{o.s.Config.Name}
	return o.fitted(ctx, r, func(object string) any {
		summary := &network.ModelResult{Version: r.Version, Result: *r.WithoutVectors()}
		summary.Object, summary.Certificate = object, nil
		return summary
	})
}

// fitted returns a reply in JSON. If that is too long for a message, it stores it and returns a summary that names the object.
func (o *owned) fitted(ctx context.Context, reply any, summary func(object string) any) (json.RawMessage, error) {
	whole, err := json.Marshal(reply)
	if err != nil || int64(len(whole)) <= o.s.Store.Room() {
		return whole, err
	}
	// Clients that ask for the same version share one object.
	digest := store.RequestOf("", whole).Digest
	if digest != o.stored.digest || time.Since(o.stored.at) > o.s.Config.Jobs.Retention/2 {
		object := "model." + o.name + "." + rand.Text()
		if err := o.log.PutReply(ctx, object, whole); err != nil {
			return nil, err
		}
		o.stored = storedReply{object: object, digest: digest, at: time.Now()}
	}
	return json.Marshal(summary(o.stored.object))
}

// storedReply is the last reply that went to an object.
type storedReply struct {
	object, digest string
	at             time.Time
}

func (o *owned) close(ctx context.Context, last *store.Entry) (any, error) {
	if err := o.confirm(ctx, last); err != nil {
		return nil, err
	}
	o.forget()
	if err := o.log.Delete(ctx, last); err != nil {
		return nil, err
	}
	o.s.Log.Info("model closed", "model", o.name, "version", last.Model.Version)
	return last.Model, nil
}

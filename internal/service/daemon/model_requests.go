package daemon

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/flowd-engine/flowd/internal/engine/live"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// openingID is the id under which a model remembers its opening. No header can spell it.
const openingID = "\n"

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

// opening returns the file of a request to open, and what tells that request from any other.
func (o *owned) opening(ctx context.Context, r *modelRequest) (submission, store.File, store.Request, error) {
	s := submissionIn(r.Msg)
	if s.warmStart != "" {
		return s, store.File{}, store.Request{}, network.Errorf(network.CodeBadOption,
			"warm-start does not apply to a live model")
	}
	file, err := o.d.fileOf(ctx, &s, r.Data)
	var nodes store.File
	if err == nil && s.nodesObject != "" {
		nodes, err = o.d.store.Public(ctx, s.nodesObject)
		file, s.options[nodesSize] = withNodes(file, nodes), strconv.FormatInt(nodes.Size, 10)
	}
	return s, file, store.Request{ID: openingID, Digest: shortDigest(fmt.Append(nil, store.Identify(file, s.options, "")))}, err
}

func shortDigest(data []byte) string {
	sum := sha256.Sum256(data)
	return fmt.Sprintf("%x", sum[:8])
}

// open makes a model that has no log.
func (o *owned) open(ctx context.Context, r *modelRequest) (_ any, err error) {
	defer func() {
		if err != nil {
			o.forget()
		}
	}()
	s, file, request, err := o.opening(ctx, r)
	if err != nil {
		return nil, err
	}
	names, err := o.d.store.ModelNames(ctx)
	if err != nil {
		return nil, err
	} else if len(names) >= mostModels {
		return nil, network.Errorf(network.CodeFull, "the cluster has its limit of %d models; close some", mostModels)
	}
	p, err := o.d.parseInTurn(ctx, file, s.options)
	if err != nil {
		return nil, err
	}
	nodes, arcs := p.problem.Size()
	if err := o.reserve(ctx, nodes, arcs); err != nil {
		return nil, err
	}
	model, answer, err := live.Open(ctx, p.problem, p.options, o.env())
	if err != nil {
		return nil, err
	}
	if err := o.d.store.ProvideModels(ctx); err != nil {
		return nil, err
	}
	answer.Warnings = p.warnings
	o.hold(ctx, model, new(store.Entry), nil)
	return o.commit(ctx, request, nil, answer)
}

// parseInTurn parses within the bound that submissions keep to.
func (d *daemon) parseInTurn(ctx context.Context, file store.File, options map[string]string) (parsed, error) {
	if err := d.parsing.Acquire(ctx, 1); err != nil {
		return parsed{}, err
	}
	defer d.parsing.Release(1)
	d.worked.Store(true)
	return d.parse(ctx, file, options)
}

// reopen answers an opening that is sent again. Any other is a conflict.
func (o *owned) reopen(ctx context.Context, r *modelRequest) (any, error) {
	_, _, request, err := o.opening(ctx, r)
	if err != nil {
		return nil, err
	}
	if known, found := o.receipts.find(openingID); found && known.Request == request && o.last.Model.Version == 0 {
		return o.repeat(ctx, known)
	}
	return nil, network.Errorf(network.CodeConflict,
		"the model %s is open already, at version %d; close it first", o.name, o.last.Model.Version)
}

func (o *owned) edit(ctx context.Context, r *modelRequest) (any, error) {
	began, s := time.Now(), submissionIn(r.Msg)
	expected, err := expectedVersion(s)
	if err != nil {
		return nil, err
	}
	text, err := o.batchText(ctx, &s, r.Data)
	request := store.Request{Digest: shortDigest(text)}
	if s.named {
		request.ID = s.id
	}
	// A client that repeats a batch may have deleted its upload.
	if known, found := o.receipts.find(request.ID); found && (known.Request == request || store.IsNotFound(err)) {
		return o.repeat(ctx, known)
	} else if found && err == nil {
		return nil, network.Errorf(network.CodeConflict,
			"the id %q belongs to another batch, that of version %d", s.id, known.Version)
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
		o.d.meters.batches.WithLabelValues(string(answer.Status)).Inc()
		o.d.meters.batchSeconds.Observe(time.Since(began).Seconds())
	}
	return reply, err
}

// expectedVersion checks a batch's headers. It returns nil if any version will do.
func expectedVersion(s submission) (expected *int64, _ error) {
	const longestID = 128
	if s.named && (s.id == "" || len(s.id) > longestID || strings.ToValidUTF8(s.id, "") != s.id) {
		return nil, network.Errorf(network.CodeBadOption, "%s must be 1 to %d bytes of text", api.IDHeader, longestID)
	}
	if s.warmStart != "" || s.nodesObject != "" {
		return nil, network.Errorf(network.CodeBadOption,
			"%s and %s do not apply to a batch", api.WarmStartHeader, api.NodesHeader)
	}
	for name, text := range s.options {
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

func (o *owned) batchText(ctx context.Context, s *submission, body []byte) ([]byte, error) {
	file, err := o.d.fileOf(ctx, s, body)
	if err != nil {
		return nil, err
	}
	if most := int64(o.d.config.Jobs.Memory) / budgetPerBatch; file.Size > most {
		return nil, network.Errorf(network.CodeTooLarge, "the batch has %d bytes, and jobs.memory allows %d", file.Size, most)
	}
	return io.ReadAll(file.Open(ctx))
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
	r.Workers = []string{o.d.config.Name}
	return o.fitted(ctx, r, func(object string) any {
		summary := &network.ModelResult{Version: r.Version, Result: *r.WithoutVectors()}
		summary.Object, summary.Certificate = object, nil
		return summary
	})
}

// fitted returns a reply in JSON. If that is too long for a message, it stores it and returns a summary that names the object.
func (o *owned) fitted(ctx context.Context, reply any, summary func(object string) any) (json.RawMessage, error) {
	whole, err := json.Marshal(reply)
	if err != nil || int64(len(whole)) <= o.d.store.Room() {
		return whole, err
	}
	// Clients that ask for the same version share one object.
	if digest := shortDigest(whole); digest != o.stored.digest || time.Since(o.stored.at) > o.d.config.Jobs.Retention/2 {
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
	o.d.log.Info("model closed", "model", o.name, "version", last.Model.Version)
	return last.Model, nil
}

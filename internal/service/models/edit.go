package models

import (
	"context"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/input"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

func (o *owner) edit(ctx context.Context, r *request) (any, error) {
	began, h := time.Now(), input.HeadersOf(r.Msg)
	expected, err := expectedVersion(h)
	if err != nil {
		return nil, err
	}
	text, err := o.batchText(ctx, h, r.Data)
	sent := store.RequestOf("", text)
	if h.Named {
		sent.ID = h.ID
	}
	// A client that repeats a batch may have deleted its upload.
	if known, found := o.receipts.find(sent.ID); found && (known.Request == sent || store.IsNotFound(err)) {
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
	reply, err := o.commit(ctx, sent, text, answer)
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

func (o *owner) batchText(ctx context.Context, h input.Headers, body []byte) ([]byte, error) {
	in, err := h.Files(ctx, o.s.Store, body)
	if err != nil {
		return nil, err
	}
	if most := int64(o.s.Config.Jobs.Memory) / budgetPerBatch; in.Problem.Size > most {
		return nil, cannotHold{network.Errorf(network.CodeTooLarge,
			"the batch has %d bytes, and jobs.memory allows %d", in.Problem.Size, most)}
	}
	return io.ReadAll(in.Problem.Open(ctx))
}

// repeat gives the reply that a request got before. If that is no longer stored, it gives the version alone.
func (o *owner) repeat(ctx context.Context, known receipt) (any, error) {
	e, err := o.log.From(ctx, known.Sequence)
	if err != nil {
		return nil, err
	}
	if e.Reply != nil && e.Model.Version == known.Version {
		err := o.lookUp(ctx, objectIn(e.Reply))
		if !store.IsNotFound(err) {
			return e.Reply, err
		}
	}
	return &network.Answer{Version: known.Version, Status: known.Status, Exact: true, Changes: []network.Change{},
		Warnings: []string{"the batch was applied before, and its changes are no longer kept; get the model's flows"}}, nil
}

// lookUp returns nil if a client can still fetch a reply's object, or if the reply names none.
func (o *owner) lookUp(ctx context.Context, object string) error {
	if object == "" {
		return nil
	}
	o.replies.renew(object)
	_, err := o.s.Store.Public(ctx, object)
	return err
}

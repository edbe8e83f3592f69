package models

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"github.com/flowd-engine/flowd/internal/engine/live"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/input"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// handle answers a request as the model's owner, if no other daemon is that.
func (o *owner) handle(r *request) (any, error) {
	ctx, last := r.ctx, o.last
	if o.model == nil {
		var err error
		last, err = o.log.Last(ctx)
		switch {
		case store.IsNotFound(err) && r.verb == api.Open:
			return o.open(ctx, r)
		case err != nil:
			return nil, err
		case !slices.Contains([]string{"", o.s.Instance, r.lost}, last.Owner):
			return nil, ownedBy(last.Owner)
		}
	}
	switch {
	case r.verb == api.Close:
		return o.close(context.WithoutCancel(ctx), r, last)
	case last.Vacant: // An opening or a closing was cut short. The request is tried again once that is cleared away.
		return nil, cmp.Or(o.clear(ctx, last), store.ErrOvertaken)
	case o.model == nil:
		if err := o.load(ctx, last); err != nil {
			return nil, err
		}
	}
	return o.handleLoaded(ctx, r)
}

func (o *owner) handleLoaded(ctx context.Context, r *request) (any, error) {
	written, answer := o.last, o.get
	switch r.verb {
	case api.Open:
		answer = o.reopen
	case api.Edit:
		answer = o.edit
	}
	reply, err := answer(ctx, r)
	// A write proves that the model is still this daemon's. Any other answer has to ask.
	if o.last == written && o.model != nil {
		if err := o.log.Confirm(ctx, written); err != nil {
			return nil, err
		}
	}
	return reply, err
}

// opening returns the options and the files of a request to open.
func (o *owner) opening(ctx context.Context, r *request) (map[string]string, store.Input, error) {
	h := input.HeadersOf(r.Msg)
	if h.WarmStart != "" {
		return nil, store.Input{}, network.Errorf(network.CodeBadOption, "warm-start does not apply to a live model")
	}
	if h.ScenariosObject != "" {
		return nil, store.Input{}, network.Errorf(network.CodeBadOption, "scenarios do not apply to a live model")
	}
	in, err := h.Files(ctx, o.s.Store, r.Data)
	return h.Options, in, err
}

// open makes a model that has no log.
func (o *owner) open(ctx context.Context, r *request) (_ any, err error) {
	defer o.forgetAfter(&err)
	options, in, err := o.opening(ctx, r)
	if err != nil {
		return nil, err
	}
	p, err := o.parse(ctx, in, options)
	if err != nil {
		return nil, err
	}
	if n, isNetwork := p.Problem.(*network.Network); isNetwork && input.Has(r.Msg, api.NamedHeader) {
		api.NameNodes(n)
	}
	if err := o.reserveLeast(p.Problem.Size()); err != nil {
		return nil, err
	}
	claim, err := o.claimName(ctx)
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil && !errors.Is(context.Cause(ctx), errInterrupted) { // The request that interrupts it clears the claim.
			_ = o.clear(context.WithoutCancel(ctx), claim) // or else the name's next request does
		}
	}()
	model, answer, err := live.OpenAdmitted(ctx, p.Problem, p.Options, o.env(), o.reserve)
	if err != nil {
		return nil, err
	}
	answer.Warnings = append(p.Warnings, answer.Warnings...)
	o.hold(model, nil)
	return o.commit(ctx, store.Opening(in, options), nil, answer)
}

func (o *owner) parse(ctx context.Context, in store.Input, options map[string]string) (input.Parsed, error) {
	end, err := o.s.BeginParsing(ctx)
	if err != nil {
		return input.Parsed{}, err
	}
	defer end()
	p, err := input.Parse(ctx, in, options, o.s.Limits())
	if api.HasCode(err, network.CodeTooLarge) {
		return p, cannotHold{err}
	}
	return p, err
}

// claimName starts the log before the first solve, so that other daemons pass the model's requests here meanwhile.
func (o *owner) claimName(ctx context.Context) (*store.Entry, error) {
	names, err := o.s.Store.ModelNames(ctx)
	if err != nil {
		return nil, err
	} else if len(names) >= mostModels {
		return nil, network.Errorf(network.CodeFull, "the cluster has its limit of %d models; close some", mostModels)
	}
	if err := o.s.Store.ProvideModels(ctx); err != nil {
		return nil, err
	}
	o.last = new(store.Entry)
	claim := o.successor(o.last)
	claim.Vacant, claim.Model.Opened = true, time.Now()
	return claim, o.append(ctx, claim, store.NewWork)
}

// reopen answers an opening that is sent again. Any other is a conflict.
func (o *owner) reopen(ctx context.Context, r *request) (any, error) {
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

// storedResult is the summary of a result that went to an object. Clients that ask for the same version share it.
type storedResult struct {
	network.ModelResult
	at time.Time
}

func (o *owner) get(ctx context.Context, _ *request) (any, error) {
	last := o.result
	if last != nil && last.Version == o.last.Model.Version && time.Since(last.at) < o.s.Config.Jobs.Retention/2 {
		if err := o.lookUp(ctx, last.Object); !store.IsNotFound(err) {
			return &last.ModelResult, err
		}
	}
	r, err := o.model.Result(ctx)
	if err != nil {
		return nil, err
	}
	r.Workers = []string{o.s.Config.Name}
	whole, err := json.Marshal(r)
	if err != nil || o.fits(whole) {
		return json.RawMessage(whole), err
	}
	summary := network.ModelResult{Version: r.Version, Result: *r.WithoutVectors()}
	summary.Certificate = nil
	summary.Object, err = o.replies.put(ctx, r.Version, whole, store.AcceptedWork)
	if err != nil {
		return nil, err
	}
	o.result = &storedResult{summary, time.Now()}
	return &summary, nil
}

// close first marks the model as gone, so that no daemon loads what is left if the removal is cut short.
func (o *owner) close(ctx context.Context, r *request, last *store.Entry) (any, error) {
	if text := r.Header.Get(api.OpenedHeader); text != "" && !last.Model.Opened.IsZero() {
		opened, err := time.Parse(time.RFC3339Nano, text)
		if err != nil {
			return nil, network.Errorf(network.CodeBadOption, "%s is %.40q, which is not a time", api.OpenedHeader, text)
		}
		if !opened.Equal(last.Model.Opened) {
			return nil, cmp.Or(o.log.Confirm(ctx, last), store.NoModel(o.name))
		}
	}
	gone := o.successor(last)
	gone.Vacant = true
	if err := o.log.Append(ctx, gone, last, store.AcceptedWork); store.IsFull(err) {
		gone = last
	} else if err != nil {
		return nil, err
	}
	o.forget()
	if err := o.clear(ctx, gone); err != nil {
		return nil, err
	}
	o.s.Log.Info("model closed", "model", o.name, "version", last.Model.Version)
	return last.Model, nil
}

// clear removes all that the name has in the store, if its log still ends in this entry.
func (o *owner) clear(ctx context.Context, last *store.Entry) error {
	o.trimming.Wait()
	if err := o.log.Confirm(ctx, last); err != nil {
		return err
	}
	o.replies.drop(ctx, func(*storedReply) bool { return true })
	return o.log.Delete(ctx, last)
}

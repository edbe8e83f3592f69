package models

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"time"

	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/engine/live"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/internal/service/worker"
	"github.com/flowd-engine/flowd/network"
)

// owned is a model as its owner holds it. The log is the truth, and all of this can be forgotten and loaded again.
type owned struct {
	s    *Service
	name string
	log  *store.ModelLog

	model    *live.Model  // nil unless it is loaded
	last     *store.Entry // which the model has reached
	receipts receipts
	stored   storedReply
	reserved int64 // of the memory budget
	// entries and bytes measure the log since the snapshot.
	entries, bytes int
}

// modelSnapshot is what a snapshot's object holds.
type modelSnapshot struct {
	Model    *live.Snapshot `json:"model"`
	Receipts []receipt      `json:"receipts"`
}

// receipt is the version that a request made. The log's first entry from Sequence on has the reply, until it is trimmed.
type receipt struct {
	store.Request
	Version  int64          `json:"version"`
	Status   network.Status `json:"status"`
	Sequence uint64         `json:"sequence"`
}

// receipts are those of the latest requests that had ids.
type receipts struct {
	inOrder []receipt
	byID    map[string]receipt
}

func (rs *receipts) add(r receipt) {
	if r.ID == "" {
		return
	}
	if len(rs.inOrder) == mostReceipts {
		delete(rs.byID, rs.inOrder[0].ID)
		rs.inOrder = rs.inOrder[1:]
	}
	rs.inOrder, rs.byID[r.ID] = append(rs.inOrder, r), r
}

func (rs *receipts) find(id string) (receipt, bool) {
	r, found := rs.byID[id]
	return r, found
}

func (o *owned) env() job.Env {
	env := o.s.Env()
	env.Log, env.Conn = o.s.Log.With("model", o.name), nil
	return env
}

// reserve takes enough of the memory budget for a model of this size. Idle models make way while it waits.
func (o *owned) reserve(ctx context.Context, nodes, arcs int) error {
	budget, limits := int64(o.s.Config.Jobs.Memory), o.s.Limits()
	need := memory.Footprint(int64(nodes), int64(arcs)) + live.Footprint(nodes, arcs) + modelOverhead
	switch {
	case need > budget:
		return network.Errorf(network.CodeTooLarge, "the model would need %d MB, which is past jobs.memory", need>>20)
	case limits.Nodes > 0 && int64(nodes) > limits.Nodes || limits.Arcs > 0 && int64(arcs) > limits.Arcs:
		return network.Errorf(network.CodeTooLarge, "%d nodes and %d arcs are past limits.nodes or limits.arcs", nodes, arcs)
	case need <= o.reserved:
		return nil
	}
	need = min(need+need/growthDivisor, budget)
	waiting, cancel := context.WithTimeout(ctx, modelMemoryWait)
	defer cancel()
	if err := o.s.Memory.Acquire(waiting, need-o.reserved); err != nil {
		return network.Errorf(network.CodeFull, "jobs and other models hold the daemon's memory; try later")
	}
	o.s.modelBytes.Add(float64(need - o.reserved))
	o.reserved = need
	return nil
}

func (o *owned) hold(ctx context.Context, model *live.Model, last *store.Entry, known []receipt) {
	model.Admit = func(nodes, arcs int) error { return o.reserve(ctx, nodes, arcs) }
	o.model, o.last, o.receipts = model, last, receipts{byID: map[string]receipt{}}
	for _, r := range known {
		o.receipts.add(r)
	}
	o.s.models.Inc()
}

// forget drops all that is held.
func (o *owned) forget() {
	if o.model != nil {
		o.s.models.Dec()
		o.s.NoteGarbage()
	}
	o.s.Memory.Release(o.reserved)
	o.s.modelBytes.Sub(float64(o.reserved))
	*o = owned{s: o.s, name: o.name, log: o.log}
}

// putAway lets any daemon have the model. If that cannot be written, the next request still finds it here or takes it over.
func (o *owned) putAway(ctx context.Context) {
	if o.model == nil {
		return
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
	defer cancel()
	e := o.next()
	e.Owner, e.Model.Worker = "", ""
	_ = o.log.Append(ctx, e, o.last.Sequence)
	o.forget()
	o.s.Log.Info("model put away", "model", o.name)
}

// confirm returns [store.ErrOvertaken] unless the log still ends in an entry.
func (o *owned) confirm(ctx context.Context, last *store.Entry) error {
	latest, err := o.log.Last(ctx)
	if store.IsNotFound(err) || err == nil && latest.Sequence != last.Sequence {
		return store.ErrOvertaken
	}
	return err
}

// next returns an entry that changes nothing but the owner.
func (o *owned) next() *store.Entry {
	e := &store.Entry{Model: o.last.Model, Owner: o.s.Instance, Snapshot: o.last.Snapshot, Since: o.last.Base()}
	e.Model.Worker = o.s.Config.Name
	return e
}

// load takes the model over, and builds it from its snapshot and its log.
func (o *owned) load(ctx context.Context, last *store.Entry) (err error) {
	defer func() {
		if err != nil {
			o.forget()
		}
	}()
	if err := o.reserve(ctx, last.Model.Nodes, last.Model.Arcs); err != nil {
		return err
	}
	o.last = last
	if last.Owner != o.s.Instance {
		claim := o.next()
		if err := o.log.Append(ctx, claim, last.Sequence); err == nil {
			o.last = claim
		} else if !store.IsFull(err) { // A full store can still be read, and a later write makes the claim.
			return err
		}
	}
	newest, err := o.rebuild(ctx)
	if store.IsNotFound(err) { // A new owner has trimmed the log, or else the store has lost a part.
		err = network.Errorf(network.CodeInternal, "the model %s is damaged: %v", o.name, err)
		return cmp.Or(o.confirm(ctx, o.last), err)
	} else if err != nil {
		return err
	}
	if last.Owner != "" && newest != nil { // The last owner may have been lost between storing a version and publishing it.
		o.s.Publish(o.s.Prefix.Model(o.name, api.Changes), newest)
	}
	o.s.Log.Info("model loaded", "model", o.name, "version", last.Model.Version)
	return o.model.Refresh(ctx)
}

// rebuild returns the newest reply that it met.
func (o *owned) rebuild(ctx context.Context) (newest json.RawMessage, _ error) {
	var s modelSnapshot
	if err := o.log.ReadSnapshot(ctx, o.last.Snapshot, &s); err != nil {
		return nil, err
	}
	model, err := live.Restore(s.Model, o.env())
	if err != nil {
		return nil, err
	}
	o.hold(ctx, model, o.last, s.Receipts)
	for next := o.last.Base(); next <= o.last.Sequence; {
		e, err := o.log.From(ctx, next)
		if err == nil && e.Batch != nil {
			err = o.replay(e)
		}
		if err != nil {
			return nil, err
		}
		if e.Reply != nil {
			newest = e.Reply
		}
		o.entries, o.bytes, next = o.entries+1, o.bytes+len(e.Batch)+len(e.Reply), e.Sequence+1
	}
	if version := model.Latest().Version; version != o.last.Model.Version {
		return nil, network.Errorf(network.CodeNotFound, "its log stops at version %d of %d", version, o.last.Model.Version)
	}
	return newest, nil
}

func (o *owned) replay(e *store.Entry) error {
	var answer network.Answer
	batch, err := network.ParseBatch(e.Batch)
	if err := cmp.Or(err, json.Unmarshal(e.Reply, &answer)); err != nil {
		return network.Errorf(network.CodeInternal, "the log of the model %s is damaged: %v", o.name, err)
	}
	o.receipts.add(receipt{Request: e.Request, Version: answer.Version, Status: answer.Status, Sequence: e.Sequence})
	return o.model.Replay(batch.Edits, &answer)
}

// commit stores the version that the model has reached, and then publishes it. After an error the model is forgotten.
func (o *owned) commit(ctx context.Context, request store.Request, batch []byte, answer *network.Answer) (_ any, err error) {
	defer func() {
		if err != nil {
			o.forget()
		}
	}()
	ctx = context.WithoutCancel(ctx)
	e, whole := o.next(), true
	e.Reply, err = o.fitted(ctx, answer, func(object string) any {
		summary := *answer
		summary.Object, summary.Changes, summary.Certificate, summary.Added = object, nil, nil, nil
		whole = false
		return summary
	})
	if err != nil {
		return nil, err
	}
	nodes, arcs := o.model.Size()
	e.Request, e.Model = request, api.ModelStatus{
		Name: o.name, Version: answer.Version, Status: answer.Status, Objective: answer.Objective,
		Nodes: nodes, Arcs: arcs, Worker: o.s.Config.Name, Edited: time.Now(),
	}
	o.receipts.add(receipt{Request: request, Version: answer.Version, Status: answer.Status, Sequence: o.last.Sequence + 1})
	if e.Batch = batch; batch != nil && whole && e.Fits(o.s.Store.Room()) {
		err = o.append(ctx, e)
	} else {
		e.Batch = nil
		err = o.appendWithSnapshot(ctx, e)
	}
	if err != nil {
		return nil, err
	}
	o.s.Publish(o.s.Prefix.Model(o.name, api.Changes), e.Reply)
	return e.Reply, nil
}

func (o *owned) append(ctx context.Context, e *store.Entry) error {
	if err := o.log.Append(ctx, e, o.last.Sequence); err != nil {
		return err
	}
	o.last, o.entries, o.bytes = e, o.entries+1, o.bytes+len(e.Batch)+len(e.Reply)
	return nil
}

// appendWithSnapshot trims the log to the snapshot before, so that recent batches can still be answered again in full.
func (o *owned) appendWithSnapshot(ctx context.Context, e *store.Entry) (err error) {
	before := o.last
	e.Since = 0
	e.Snapshot, err = o.log.PutSnapshot(ctx, modelSnapshot{Model: o.model.Snapshot(), Receipts: slices.Clip(o.receipts.inOrder)})
	if err != nil {
		return err
	}
	if err := o.append(ctx, e); err != nil {
		if !api.HasCode(err, network.CodeUnavailable) {
			o.log.DropSnapshot(ctx, e.Snapshot)
		}
		return err
	}
	o.entries, o.bytes = 0, 0
	if before.Snapshot == "" {
		return nil
	}
	o.log.DropSnapshot(ctx, before.Snapshot)
	if err := o.log.Trim(ctx, before.Base()); err != nil {
		o.s.Log.Warn("cannot trim a model's log", "model", o.name, "error", err)
	}
	return nil
}

// snapshotIfDue takes a snapshot once replaying the log would cost about as much as reading one.
func (o *owned) snapshotIfDue(ctx context.Context) {
	if o.model == nil {
		return
	}
	arcs := o.last.Model.Arcs
	if o.entries < max(leastEntries, arcs/arcsPerEntry) && o.bytes < max(leastLogBytes, arcs*logBytesPerArc) {
		return
	}
	_, err := worker.Guard(o.s.Log, func() (any, error) { return nil, o.appendWithSnapshot(ctx, o.next()) })
	if err != nil { // If the entry was stored after all, the next write finds that out.
		o.s.Log.Warn("cannot take a snapshot", "model", o.name, "error", err)
		o.entries, o.bytes = o.entries/2, o.bytes/2
	}
}

package models

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"sync"
	"time"

	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/engine/live"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// owner is this daemon's hold on a model. The log is the truth, and all that is loaded can be forgotten and loaded again.
type owner struct {
	s       *Service
	name    string
	log     *store.ModelLog
	replies replies
	// trimming waits for the removal of what the last snapshot has replaced.
	trimming sync.WaitGroup
	loaded
}

// loaded is a model in memory.
type loaded struct {
	model    *live.Model  // nil unless it is loaded
	last     *store.Entry // which the model has reached
	receipts receipts
	result   *storedResult
	reserved int64 // of the memory budget
	// entries and logBytes measure the log since the snapshot.
	entries                 int
	logBytes, snapshotBytes int64
}

// snapshot is what a snapshot's object holds.
type snapshot struct {
	Model    *live.Snapshot `json:"model"`
	Receipts []receipt      `json:"receipts"`
}

func (o *owner) env() job.Env {
	env := o.s.Env()
	env.Log, env.Conn = o.s.Log.With("model", o.name), nil
	return env
}

// reserveLeast takes what any model of this size needs, before the model is built.
func (o *owner) reserveLeast(nodes, arcs int) error {
	return o.reserve(nodes, arcs, live.Footprint(nodes, arcs))
}

// reserve is a [live.Admit] that takes from the memory budget. Idle models make way while it waits.
func (o *owner) reserve(nodes, arcs int, bytes int64) error {
	limits, need := o.s.Limits(), bytes+modelOverhead
	switch {
	case need > limits.Memory:
		return cannotHold{network.Errorf(network.CodeTooLarge, "the model would need %d MB, which is past jobs.memory", need>>20)}
	case limits.Nodes > 0 && int64(nodes) > limits.Nodes || limits.Arcs > 0 && int64(arcs) > limits.Arcs:
		return cannotHold{network.Errorf(network.CodeTooLarge,
			"%d nodes and %d arcs are past limits.nodes or limits.arcs", nodes, arcs)}
	case need <= o.reserved:
		return nil
	}
	need = min(need+need/growthDivisor, limits.Memory)
	waiting, cancel := context.WithTimeout(o.s.serving, memoryWait)
	defer cancel()
	if err := o.s.Memory.Acquire(waiting, need-o.reserved); err != nil {
		return cannotHold{network.Errorf(network.CodeFull, "jobs and other models hold the daemon's memory; try later")}
	}
	o.s.modelBytes.Add(float64(need - o.reserved))
	o.reserved = need
	return nil
}

func (o *owner) hold(model *live.Model, known []receipt) {
	model.Admit = o.reserve
	o.model, o.receipts = model, receipts{byID: map[string]receipt{}}
	for _, r := range known {
		o.receipts.add(r)
	}
	o.s.models.Inc()
}

// forget drops all that is loaded.
func (o *owner) forget() {
	if o.model != nil {
		o.s.models.Dec()
		o.s.NoteGarbage()
	}
	o.s.Memory.Release(o.reserved)
	o.s.modelBytes.Sub(float64(o.reserved))
	o.loaded = loaded{}
}

// forgetAfter is deferred by a step that leaves the model of no use if it fails.
func (o *owner) forgetAfter(err *error) {
	if *err != nil {
		o.forget()
	}
}

// putAway lets any daemon have the model. If that cannot be written, the next request still finds it here or takes it over.
func (o *owner) putAway() {
	if o.model == nil {
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	e := o.successor(o.last)
	e.Owner, e.Model.Worker = "", ""
	_ = o.log.Append(ctx, e, o.last, store.AcceptedWork)
	o.forget()
	o.s.Log.Info("model put away", "model", o.name)
}

// successor returns an entry that changes nothing but the owner.
func (o *owner) successor(last *store.Entry) *store.Entry {
	e := &store.Entry{Model: last.Model, Owner: o.s.Instance, Snapshot: last.Snapshot, Since: last.Base()}
	e.Model.Name, e.Model.Worker = o.name, o.s.Config.Name
	return e
}

// load takes the model over, and builds it from its snapshot and its log.
func (o *owner) load(ctx context.Context, last *store.Entry) (err error) {
	defer o.forgetAfter(&err)
	if err := o.reserveLeast(last.Model.Nodes, last.Model.Arcs); err != nil {
		return err
	}
	o.last = last
	if last.Owner != o.s.Instance {
		err := o.append(ctx, o.successor(last), store.AcceptedWork)
		if err != nil && !store.IsFull(err) { // A full store can still be read, and a later write makes the claim.
			return err
		}
	}
	newest, err := o.rebuild(ctx, last)
	if store.IsNotFound(err) {
		err = network.Errorf(network.CodeInternal, "the model %s is damaged: %v", o.name, err)
	}
	if err != nil { // A new owner may have trimmed the log meanwhile.
		return cmp.Or(o.log.Confirm(ctx, o.last), err)
	}
	o.replies.adopt(ctx, last.Model.Version, objectIn(newest))
	if last.Owner != "" && newest != nil { // The last owner may have been lost between storing a version and publishing it.
		o.s.Publish(o.s.Prefix.Model(o.name, api.Changes), newest)
	}
	o.s.Log.Info("model loaded", "model", o.name, "version", last.Model.Version)
	err = o.model.Refresh(ctx)
	if _, tooMuch := errors.AsType[cannotHold](err); tooMuch { // The claim would keep a larger daemon from taking it.
		o.putAway()
	}
	return err
}

// rebuild returns the newest reply that it met.
func (o *owner) rebuild(ctx context.Context, last *store.Entry) (newest json.RawMessage, err error) {
	var s snapshot
	o.snapshotBytes, err = o.log.ReadSnapshot(ctx, last.Snapshot, &s)
	if err != nil {
		return nil, err
	}
	model, err := live.Restore(s.Model, o.env())
	if err != nil {
		return nil, err
	}
	o.hold(model, s.Receipts)
	entries, err := o.log.SinceSnapshot(ctx, last)
	if err != nil {
		return nil, err
	}
	for _, e := range entries {
		if err := o.replay(e); err != nil {
			return nil, err
		}
		if e.Reply != nil {
			newest = e.Reply
		}
		o.entries, o.logBytes = o.entries+1, o.logBytes+e.Size
	}
	if version := model.Latest().Version; version != last.Model.Version {
		return nil, network.Errorf(network.CodeNotFound, "its log stops at version %d of %d", version, last.Model.Version)
	}
	return newest, nil
}

func (o *owner) replay(e *store.Entry) error {
	if e.Batch == nil {
		return nil
	}
	var answer network.Answer
	batch, err := network.ParseBatch(e.Batch)
	if err := cmp.Or(err, json.Unmarshal(e.Reply, &answer)); err != nil {
		return network.Errorf(network.CodeInternal, "the log of the model %s is damaged: %v", o.name, err)
	}
	o.receipts.add(receipt{Request: e.Request, Version: answer.Version, Status: answer.Status, Sequence: e.Sequence})
	return o.model.Replay(batch.Edits, &answer)
}

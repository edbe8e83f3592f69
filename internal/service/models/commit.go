package models

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"time"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/internal/service/worker"
	"github.com/flowd-engine/flowd/network"
)

// commit stores the version that the model has reached, and then publishes it. After an error the model is forgotten.
// The batch is nil for version 0.
func (o *owner) commit(ctx context.Context, request store.Request, batch []byte, answer *network.Answer) (_ any, err error) {
	defer o.forgetAfter(&err)
	ctx = context.WithoutCancel(ctx)
	e := o.successor(o.last)
	e.Reply, err = json.Marshal(answer)
	if err != nil {
		return nil, err
	}
	if !o.fits(e.Reply) {
		batch = nil // The log could not be replayed without the changes.
		e.Reply, err = o.storeAnswer(ctx, *answer, e.Reply)
		if err != nil {
			return nil, err
		}
	}
	e.Request, e.Batch = request, batch
	e.Model.Version, e.Model.Status, e.Model.Objective = answer.Version, answer.Status, answer.Objective
	e.Model.Nodes, e.Model.Arcs = o.model.Size()
	e.Model.Edited = time.Now()
	o.receipts.add(receipt{Request: request, Version: answer.Version, Status: answer.Status, Sequence: o.last.Sequence + 1})
	if err := o.appendVersion(ctx, e); err != nil {
		o.replies.keepOnly(noVersion)
		return nil, err
	}
	o.replies.keepOnly(answer.Version)
	o.s.Publish(o.s.Prefix.Model(o.name, api.Changes), e.Reply)
	return e.Reply, nil
}

func (o *owner) fits(reply []byte) bool { return int64(len(reply)) <= o.s.Store.Room() }

// storeAnswer stores an answer that fits no message, and returns the summary that names its object.
func (o *owner) storeAnswer(ctx context.Context, answer network.Answer, whole []byte) (_ json.RawMessage, err error) {
	answer.Object, err = o.replies.put(ctx, answer.Version, whole, store.NewWork)
	if err != nil {
		return nil, err
	}
	answer.Changes, answer.Certificate, answer.Added = nil, nil, nil
	summary, err := json.Marshal(answer)
	if !o.fits(summary) {
		answer.Warnings, answer.Explanation = nil, ""
		return json.Marshal(answer)
	}
	return summary, err
}

// appendVersion stores an entry with its batch if it can, and otherwise with a snapshot.
// If the store has no room for that, the version may still fit in place of the model's whole log.
func (o *owner) appendVersion(ctx context.Context, e *store.Entry) (err error) {
	if e.Batch != nil && e.Fits(o.s.Store.Room()) {
		err = o.append(ctx, e, store.NewWork)
	} else {
		err = o.appendSnapshot(ctx, e, o.snapshotBytes)
	}
	if !store.IsFull(err) || o.last.Vacant {
		return err
	}
	o.trimming.Wait()
	o.trim(ctx, o.last.Base())
	if err := o.appendSnapshot(ctx, e, o.snapshotBytes+o.logBytes); err != nil {
		return err
	}
	o.trimming.Wait()
	o.trim(ctx, e.Sequence)
	return nil
}

func (o *owner) append(ctx context.Context, e *store.Entry, p store.Purpose) error {
	if err := o.log.Append(ctx, e, o.last, p); err != nil {
		return err
	}
	o.last, o.entries, o.logBytes = e, o.entries+1, o.logBytes+e.Size
	return nil
}

// appendSnapshot stores the model as it is, and an entry that names it. If that entry makes a version, it is new work
// as far as it outweighs the bytes that it frees.
//
// The log is then trimmed to the snapshot before, so that recent batches can still be answered again in full.
func (o *owner) appendSnapshot(ctx context.Context, e *store.Entry, frees int64) error {
	packed, err := snapshot{Model: o.model.Snapshot(), Receipts: o.receipts.latest(o.log.Spare())}.pack()
	if err != nil {
		return err
	}
	o.trimming.Wait()
	if e.Reply != nil {
		if err := o.log.Admit(ctx, int64(len(packed)+len(e.Reply))-frees, store.NewWork); err != nil {
			return err
		}
	}
	e.Since, e.Batch = 0, nil
	e.Snapshot, err = o.log.PutSnapshot(ctx, packed)
	if err != nil {
		return err
	}
	before := o.last
	if err := o.append(ctx, e, store.AcceptedWork); err != nil {
		if !api.HasCode(err, network.CodeUnavailable) {
			o.log.DropSnapshot(ctx, e.Snapshot)
		}
		return err
	}
	o.entries, o.logBytes, o.snapshotBytes = 1, e.Size, int64(len(packed))
	if !before.Vacant {
		o.trimming.Add(1)
		o.s.Tasks.Go(func() {
			defer o.trimming.Done()
			o.log.DropSnapshot(ctx, before.Snapshot)
			o.trim(ctx, before.Base())
		})
	}
	return nil
}

// pack writes the JSON itself, since [json.Marshal] would read all that the model has written once more.
func (s snapshot) pack() ([]byte, error) {
	model, modelErr := s.Model.JSON()
	receipts, err := json.Marshal(s.Receipts)
	if err := cmp.Or(modelErr, err); err != nil {
		return nil, err
	}
	opening, closing := [][]byte{[]byte(`{"model":`)}, [][]byte{[]byte(`,"receipts":`), receipts, []byte("}")}
	return store.PackSnapshot(slices.Concat(opening, model, closing))
}

func (o *owner) trim(ctx context.Context, before uint64) {
	if err := o.log.Trim(ctx, before); err != nil {
		o.s.Log.Warn("cannot trim a model's log", "model", o.name, "error", err)
	}
}

// isSnapshotDue reports whether replaying the log would cost about as much as reading a snapshot,
// or the log takes too much of the room that all models have left.
func (o *owner) isSnapshotDue() bool {
	arcs := o.last.Model.Arcs
	slow := o.entries >= max(leastEntries, arcs/arcsPerEntry) || o.logBytes >= int64(max(leastLogBytes, arcs*logBytesPerArc))
	allowance := max((o.log.Spare()-o.snapshotBytes)/spareDivisor, o.snapshotBytes/snapshotDivisor, leastAllowance)
	return slow || o.logBytes > allowance && o.entries > 1
}

func (o *owner) snapshotIfDue(ctx context.Context) {
	if o.model == nil || !o.isSnapshotDue() {
		return
	}
	_, err := worker.Guard(o.s.Log, func() (any, error) { return nil, o.appendSnapshot(ctx, o.successor(o.last), 0) })
	if err != nil { // If the entry was stored after all, the next write finds that out.
		o.s.Log.Warn("cannot take a snapshot", "model", o.name, "error", err)
		o.entries, o.logBytes = o.entries/2, o.logBytes/2
	}
}

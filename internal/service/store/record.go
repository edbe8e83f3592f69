package store

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/network"
)

// Record is what is known of one job.
type Record struct {
	versioned
	Identity
	Description
	ID       string    `json:"id"`
	State    api.State `json:"state"`
	Sequence uint64    `json:"sequence"` // of its message in the queue; any other is a duplicate
	Worker   string    `json:"worker,omitempty"`
	Instance string    `json:"instance,omitempty"` // the worker's process
	// Attempts counts all claims. It only grows, so it tells a stale claim from the current one.
	// Tries leaves out the claims that were handed back.
	Attempts int `json:"attempts"`
	Tries    int `json:"tries"`
	// OutOfTurn says that the claim was made for the job's priority, and so with no lease from the queue.
	OutOfTurn bool            `json:"out_of_turn,omitempty"`
	Cancel    bool            `json:"cancel,omitempty"`
	Submitted time.Time       `json:"submitted"`
	Started   time.Time       `json:"started,omitzero"`
	Finished  time.Time       `json:"finished,omitzero"`
	Result    json.RawMessage `json:"result,omitempty"` // as published
	// Trace is that of the last attempt, in package trace's CSV, and Notes what the dashboard needs of the problem.
	// They are left out if there was no room.
	Notes json.RawMessage `json:"notes,omitempty"`
	Trace string          `json:"trace,omitempty"`

	revision uint64
	size     int // as stored
}

// Holds reports whether a claim still stands.
func (r *Record) Holds(claim *Record) bool {
	return r.State == api.StateRunning && r.Attempts == claim.Attempts
}

// Finish marks the job done.
func (r *Record) Finish(result []byte) {
	r.State, r.Finished, r.Result = api.StateDone, time.Now(), result
}

// Status returns the record as clients see it, but for the result.
func (r *Record) Status() api.Status {
	status := api.Status{
		Label: r.Options["label"], File: r.File,
		ID: r.ID, State: r.State, Digest: r.Digest, Worker: r.Worker, Attempts: r.Attempts,
		Submitted: r.Submitted, Started: r.Started, Finished: r.Finished,
	}
	if len(r.Options) > 0 {
		status.Options = &r.Options
	}
	return status
}

// IsNotFound reports whether err says that a job or an object does not exist.
func IsNotFound(err error) bool { return api.HasCode(err, network.CodeNotFound) }

// IsFull reports whether err says that there is no room.
func IsFull(err error) bool { return api.HasCode(err, network.CodeFull) }

// Record returns a job's record.
func (s *Store) Record(ctx context.Context, id string) (*Record, error) {
	notFound := network.Errorf(network.CodeNotFound, "there is no job %.130q; it may be past its retention", id)
	if !api.IsToken(id) {
		return nil, notFound
	}
	entry, err := s.records.Get(ctx, id)
	if errors.Is(err, jetstream.ErrKeyNotFound) {
		return nil, notFound
	} else if err != nil {
		return nil, api.StoreError("reading the job", err)
	}
	r := &Record{revision: entry.Revision(), size: len(entry.Value())}
	return r, decode("the record of job "+id, entry.Value(), r)
}

// ErrExists says that another job has the id.
var ErrExists = errors.New("a job with this id exists")

// Create stores the record of a job that has none, or returns [ErrExists].
func (s *Store) Create(ctx context.Context, r *Record) error {
	err := s.write(ctx, r)
	if isConflict(err) {
		return ErrExists
	}
	return api.StoreError("recording the job", err)
}

// Update applies change to a job's record, again if another daemon wrote first.
func (s *Store) Update(ctx context.Context, id string, change func(*Record) error) (*Record, error) {
	return s.update(ctx, id, nil, change)
}

// update starts from missing, if it is given and there is no record.
func (s *Store) update(ctx context.Context, id string, missing *Record, change func(*Record) error) (*Record, error) {
	for {
		r, err := s.Record(ctx, id)
		if IsNotFound(err) && missing != nil {
			r, err = new(*missing), nil
		}
		if err != nil {
			return nil, err
		}
		if err := change(r); err != nil {
			return r, err
		}
		if err := s.write(ctx, r); !isConflict(err) {
			return r, api.StoreError("recording the job", err)
		}
	}
}

func isConflict(err error) bool {
	const wrongSequenceInFlight = 10164 // the code that a replicated stream gives
	e, ok := errors.AsType[*jetstream.APIError](err)
	return ok && (e.ErrorCode == jetstream.JSErrCodeStreamWrongLastSequence || e.ErrorCode == wrongSequenceInFlight)
}

// write fails if the record has changed since it was read, or exists and was not read.
func (s *Store) write(ctx context.Context, r *Record) error {
	r.Format = format
	data, err := json.Marshal(r)
	if err != nil {
		return err
	}
	if r.State != api.StateDone {
		data = r.padded(data)
	}
	r.size = len(data)
	r.revision, err = s.records.Update(ctx, r.ID, data, r.revision)
	return err
}

// padded makes the record of an unfinished job hold the room that the job needs to end. A full bucket
// still takes a value in place of a longer one, so the job can always be claimed, cancelled or ended as an error.
func (r *Record) padded(data []byte) []byte {
	size := reservedRecord + r.Description.size()
	if r.revision != 0 {
		size = r.size - recordShrink
	}
	return append(data, bytes.Repeat([]byte{' '}, max(0, size-len(data)))...)
}

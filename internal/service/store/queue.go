package store

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/network"
)

// jobHeader carries a [Job] beside its problem in the queue.
const jobHeader = "Flow-Job"

// Job is what the queue holds beside the problem.
type Job struct {
	versioned
	ID        string            `json:"id"`
	Options   map[string]string `json:"options,omitempty"`
	WarmStart string            `json:"warm_start,omitempty"` // a job's id
	Footprint int64             `json:"footprint"`            // the bytes of memory that it needs
	Submitted time.Time         `json:"submitted"`
	Object    string            `json:"object,omitempty"` // holds the problem, where the message does not
}

// Enqueue stores a job. The queue comes first: a message without a record gets one
// when it is taken, but a record without a message would wait for ever.
func (s *Store) Enqueue(ctx context.Context, job Job, problem []byte) error {
	if err := s.checkSpace(ctx, len(problem)); err != nil {
		return err
	}
	job.Format = format
	if len(problem) > s.Room() {
		job.Object = job.ID + ".problem." + rand.Text()
		if err := put(ctx, s.private, job.Object, problem); err != nil {
			return failed("storing the problem", err)
		}
		problem = nil
	}
	header, err := json.Marshal(job)
	if err != nil {
		return err
	}
	msg := &nats.Msg{Subject: s.prefix.Internal("queue"), Header: nats.Header{jobHeader: {string(header)}}, Data: problem}
	ack, err := s.js.PublishMsg(ctx, msg)
	if err != nil {
		if _, refused := errors.AsType[*jetstream.APIError](err); refused && job.Object != "" {
			_ = s.private.Delete(ctx, job.Object) // Sweep deletes it if this fails
		}
		return failed("queueing the job", err)
	}
	// The daemon that takes the job may have recorded it already.
	if err := s.write(ctx, job.record(ack.Sequence)); err != nil && !isConflict(err) && api.StoreCode(err) != network.CodeFull {
		return network.Errorf(network.CodeUnavailable, "the job is queued, but its record is not: %v", err)
	}
	return nil
}

// checkSpace refuses a job that would leave the store over three quarters full. A store
// with no room at all could finish none of its jobs, and so would never drain.
func (s *Store) checkSpace(ctx context.Context, size int) error {
	account, err := s.js.AccountInfo(ctx)
	if err != nil {
		return nil //nolint:nilerr // the write will tell
	}
	capacity := s.capacity
	if limit := account.Limits.MaxStore; limit > 0 && (capacity == 0 || limit < capacity) {
		capacity = limit
	}
	if capacity > 0 && int64(account.Store)+int64(size) > capacity/4*3 {
		return network.Errorf(network.CodeFull,
			"the store holds %d of its %d MB, and keeps the rest for results", account.Store>>20, capacity>>20)
	}
	return nil
}

func (job *Job) record(sequence uint64) *Record {
	return &Record{ID: job.ID, State: client.StateQueued, Submitted: job.Submitted, Sequence: sequence}
}

// Delivery is a job that the queue has lent to this daemon for one lease.
type Delivery struct {
	Job
	store        *Store
	msg          jetstream.Msg
	sequence     uint64
	checkpointed bool
	// Redelivered says that a daemon had the job before.
	Redelivered bool
}

// fetchTime is short because a request for a job does not survive a server's restart.
const fetchTime = 2 * time.Second

// Next waits a while for a job, and returns nil if none comes.
func (s *Store) Next(ctx context.Context) (*Delivery, error) {
	ctx, cancel := context.WithTimeout(ctx, fetchTime)
	defer cancel()
	msg, err := s.consumer.Next(jetstream.FetchContext(ctx))
	if errors.Is(err, nats.ErrTimeout) || err != nil && ctx.Err() != nil {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	meta, err := msg.Metadata()
	if err != nil {
		return nil, err
	}
	// A job that cannot be read stays in the queue, for a later release.
	d := &Delivery{store: s, msg: msg, sequence: meta.Sequence.Stream, Redelivered: meta.NumDelivered > 1}
	return d, decode("a queued job", []byte(msg.Headers().Get(jobHeader)), &d.Job)
}

// ErrNotOurs says that a job is done, a duplicate, or now another daemon's.
var ErrNotOurs = errors.New("the job is not this daemon's")

// Claim makes the job this daemon's, and fences off any earlier claim. With
// [ErrNotOurs] it returns the record that stands in the way.
func (d *Delivery) Claim(ctx context.Context, worker string) (*Record, error) {
	return d.store.update(ctx, d.ID, d.record(d.sequence), func(r *Record) error {
		if r.State == client.StateDone || r.Sequence != d.sequence {
			return ErrNotOurs
		}
		r.State = client.StateRunning
		r.Worker = worker
		r.Started = time.Now()
		r.Attempts++
		r.Tries++
		return nil
	})
}

// Change changes the record of a claim, unless there has been a later one.
func (d *Delivery) Change(ctx context.Context, claim *Record, change func(*Record)) (*Record, error) {
	expired := *claim // the job may outlast the retention of its record
	expired.revision = 0
	return d.store.update(ctx, d.ID, &expired, func(r *Record) error {
		if !r.Holds(claim) {
			return ErrNotOurs
		}
		change(r)
		return nil
	})
}

// Problem returns the problem's file.
func (d *Delivery) Problem(ctx context.Context) ([]byte, error) {
	if d.Object == "" {
		return d.msg.Data(), nil
	}
	return get(ctx, d.store.private, d.Object)
}

// Extend renews the lease.
func (d *Delivery) Extend() { _ = d.msg.InProgress() } // if it is lost, so is the lease

// Return gives the job back to the queue.
func (d *Delivery) Return() { _ = d.msg.Nak() } // if it is lost, the lease runs out

// Remove takes the job out of the queue for good.
func (d *Delivery) Remove(ctx context.Context) {
	if d.Redelivered || d.checkpointed {
		_ = d.store.private.Delete(ctx, d.checkpointName()) // Sweep deletes it if this fails
	}
	if d.Object != "" {
		_ = d.store.private.Delete(ctx, d.Object) // Sweep deletes it if this fails
	}
	_ = d.msg.Ack() // if it is lost, the job comes again and is found done
}

// Dequeue takes a job that was cancelled while it waited out of the queue.
func (s *Store) Dequeue(ctx context.Context, r *Record) {
	_ = s.queue.DeleteMsg(ctx, r.Sequence) // if it fails, the job comes and is found done
}

// Waiting returns how many jobs no daemon has taken yet.
func (s *Store) Waiting(ctx context.Context) (uint64, error) {
	consumer, err := s.queue.Consumer(ctx, consumerName)
	if err != nil {
		return 0, network.AsError(err, network.CodeUnavailable)
	}
	return consumer.CachedInfo().NumPending, nil
}

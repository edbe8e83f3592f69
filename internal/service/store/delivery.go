package store

import (
	"context"
	"errors"
	"math/rand/v2"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/trace"
)

// Delivery is a job that the queue has given to this daemon for one lease, or that the daemon has taken out of turn.
type Delivery struct {
	Job
	store    *Store
	msg      jetstream.Msg // nil out of turn
	data     []byte
	sequence uint64
	received time.Time
	// tried says that an earlier attempt may have left a checkpoint, and checkpointed that this one may have.
	// The record tells, since nats-server 2.9 can report a second delivery as the first.
	tried, checkpointed bool
	resultIsObject      bool
	// Lapsed says of a job out of turn that its daemon has been silent for a lease.
	Lapsed bool
	// Trace and Notes, if set, go into the record with the result.
	Notes []byte
	Trace *trace.Trace
}

// Next waits a while for a job, and returns nil if none comes.
func (s *Store) Next(ctx context.Context) (*Delivery, error) {
	fetching, cancel := context.WithTimeout(ctx, fetchTime)
	defer cancel()
	msg, err := s.consumer.Next(jetstream.FetchContext(fetching))
	if errors.Is(err, nats.ErrTimeout) || err != nil && fetching.Err() != nil {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	meta, err := msg.Metadata()
	if err != nil {
		return nil, err
	}
	// A job that cannot be read stays in the queue, for a later release.
	job, err := s.jobIn(ctx, msg.Headers(), msg.Data())
	return &Delivery{Job: job, store: s, msg: msg, data: msg.Data(), sequence: meta.Sequence.Stream, received: time.Now()}, err
}

// Ticket is the same for all deliveries of one message.
type Ticket struct {
	id       string
	sequence uint64
}

// Ticket returns the delivery's ticket.
func (d *Delivery) Ticket() Ticket { return Ticket{d.ID, d.sequence} }

// Obsolete reports whether a record shows that the job is done, or that this message is a duplicate.
func (d *Delivery) Obsolete(r *Record) bool {
	return r.State == api.StateDone || r.Sequence != d.sequence
}

var (
	// ErrNotOurs says that a job is done, a duplicate, or now another daemon's.
	ErrNotOurs = errors.New("the job is not this daemon's")
	// ErrHeld says that another daemon has claimed the job, and may be lost or not.
	ErrHeld = errors.New("another daemon holds the job")
)

// Claim makes the job this process's, and fences off any earlier claim. It takes the job from another process
// only if lost is that one's claim. With [ErrNotOurs] or [ErrHeld] it returns the record that stands in the way.
func (d *Delivery) Claim(ctx context.Context, worker, instance string, lost *Record) (*Record, error) {
	return d.store.update(ctx, d.ID, d.record(d.sequence), func(r *Record) error {
		d.tried = r.Attempts > 0
		running := r.State == api.StateRunning
		// The answer to a claim can be lost. A daemon of the first release drops the instance when it claims.
		ours := running && r.Instance == instance
		switch {
		case d.Obsolete(r):
			return ErrNotOurs
		case running && !ours && (lost == nil || !r.Holds(lost)):
			return ErrHeld
		case !ours:
			r.Tries++
		}
		r.Identity, r.OutOfTurn = d.Identity, d.IsOutOfTurn()
		r.State = api.StateRunning
		r.Worker = worker
		r.Instance = instance
		r.Started = time.Now()
		r.Attempts++
		return nil
	})
}

// Change changes the record of a claim, unless there has been a later one.
func (d *Delivery) Change(ctx context.Context, claim *Record, change func(*Record)) (*Record, error) {
	lost := *claim // The store may have lost the record while the job ran.
	lost.revision = 0
	return d.store.update(ctx, d.ID, &lost, func(r *Record) error {
		if r.Attempts == 0 && !d.Obsolete(r) { // The record was lost, and has been made again from the queue.
			lost := *claim
			lost.revision, lost.size = r.revision, r.size
			*r = lost
		}
		if !r.Holds(claim) || r.Sequence != claim.Sequence {
			return ErrNotOurs
		}
		r.Identity = d.Identity // A daemon of the first release drops it when it passes on a cancel.
		change(r)
		return nil
	})
}

// Input returns the job's files.
func (d *Delivery) Input(ctx context.Context) (Input, error) {
	file, err := d.store.problemOf(ctx, &d.Job, d.data)
	if err != nil {
		return Input{}, err
	}
	return split(file, d.tableSizes), nil
}

// IsOutOfTurn reports whether the job was taken before the queue offered it.
func (d *Delivery) IsOutOfTurn() bool { return d.msg == nil }

// Extend renews the lease, if there is one.
func (d *Delivery) Extend() {
	if !d.IsOutOfTurn() {
		_ = d.msg.InProgress() // If it is lost, so is the lease.
	}
}

// Return gives the job back to the queue, and waits a moment for the server to note that, since the daemon may be about to exit.
// It asks for a delay, because a server forgets a return without one when it restarts.
func (d *Delivery) Return() {
	if d.IsOutOfTurn() {
		return
	}
	_, _ = d.store.conn.Request(d.msg.Reply(), []byte(`-NAK {"delay": 1}`), time.Second) // If it is lost, the lease runs out.
}

// Postpone gives the job back for a moment, so that the jobs behind it get their turn.
// The moment is random, or the job might always come to the same daemon.
func (d *Delivery) Postpone() {
	if d.IsOutOfTurn() {
		return
	}
	delay := postponeTime + postponeEach*time.Duration(d.store.health.latest().consumer.NumAckPending)
	_ = d.msg.NakWithDelay(delay + rand.N(delay)) // If it is lost, the lease runs out.
}

// Remove takes the job out of the queue for good.
func (d *Delivery) Remove(ctx context.Context) {
	d.DropCheckpoint(ctx)
	switch { // If the call is lost, the job comes again and is found done.
	case !d.inPlace(ctx):
	case d.IsOutOfTurn():
		_ = d.store.queue.DeleteMsg(ctx, d.sequence)
	default:
		_ = d.msg.Ack()
	}
	d.store.dropProblem(ctx, &d.Job)
}

// inPlace reports whether the queue still holds the job where it did. If the queue
// has been lost and made again, an acknowledgement would remove some other job.
func (d *Delivery) inPlace(ctx context.Context) bool {
	const tooSoon = 100 * time.Millisecond // for that to have happened
	if time.Since(d.received) < tooSoon {
		return true
	}
	_, err := d.store.queued(ctx, d.ID, d.sequence)
	return err == nil
}

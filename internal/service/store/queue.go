package store

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"io"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/network"
)

// jobHeader carries a [Job] beside its problem in the queue.
const jobHeader = "Flow-Job"

// Job is what the queue holds beside the problem.
type Job struct {
	versioned
	Identity
	Demand
	ID        string            `json:"id"`
	Options   map[string]string `json:"options,omitempty"`
	WarmStart string            `json:"warm_start,omitempty"` // a job's id
	File      string            `json:"file,omitempty"`
	Submitted time.Time         `json:"submitted"`
	Object    string            `json:"object,omitempty"` // holds the problem, where the message does not

	tableSizes map[string]int64 // of the tables that the stored problem starts with
}

// Demand is what a job asks of the daemon that runs it.
type Demand struct {
	Footprint int64 `json:"footprint"` // in bytes of memory
	Nodes     int64 `json:"nodes,omitempty"`
	Arcs      int64 `json:"arcs,omitempty"`
	// Parts is set if the job runs in parts. Footprint is then that of the largest.
	Parts int `json:"parts,omitempty"`
}

func (job *Job) record(sequence uint64) *Record {
	return &Record{
		ID: job.ID, Identity: job.Identity, Description: job.description(),
		State: api.StateQueued, Submitted: job.Submitted, Sequence: sequence,
	}
}

func (job *Job) description() Description {
	return Describe(job.File, job.Options)
}

// Enqueue stores a job. The queue comes first: a message without a record gets one
// later, but a record without a message would wait for ever.
func (s *Store) Enqueue(ctx context.Context, job Job, in Input) error {
	problem := in.joined()
	job.Options = in.storedOptions(job.Options)
	if err := s.space(ctx).Admit(problem.Size, NewWork); err != nil {
		return err
	}
	if err := s.admitToRecords(ctx, int64(reservedRecord+job.description().size()), NewWork); err != nil {
		return err
	}
	msg, err := s.messageFor(ctx, &job, problem)
	if err != nil {
		return err
	}
	sequence, err := s.push(ctx, msg)
	if IsFull(err) { // After any other error the message may be in the queue.
		s.dropProblem(ctx, &job)
	}
	if err != nil {
		return err
	}
	return s.recordQueued(ctx, &job, sequence)
}

// messageFor returns a job's message. It stores a problem that does not fit as an object, and names that in the job.
func (s *Store) messageFor(ctx context.Context, job *Job, problem File) (_ *nats.Msg, err error) {
	msg := nats.NewMsg(s.prefix.Internal("queue"))
	if problem.Size > s.roomInQueue() {
		job.Object = job.ID + ".problem." + rand.Text()
		err = s.private.Put(ctx, job.Object, problem.Open(ctx))
	} else {
		msg.Data, err = io.ReadAll(problem.Open(ctx))
	}
	if err != nil {
		return nil, err
	}
	job.Format = format
	header, err := json.Marshal(job)
	msg.Header.Set(jobHeader, string(header))
	return msg, err
}

// roomInQueue returns the size of the largest problem that goes in its job's message. A small queue must hold several.
func (s *Store) roomInQueue() int64 {
	const fewestJobs = 4
	if capacity := s.health.latest().queue.Config.MaxBytes; capacity > 0 {
		return min(s.Room(), capacity/fewestJobs)
	}
	return s.Room()
}

// push adds a message to the queue. The stream's limit is never lowered, so a daemon with a lower one counts for itself.
func (s *Store) push(ctx context.Context, msg *nats.Msg) (sequence uint64, _ error) {
	ctx, cancel := context.WithTimeout(ctx, chunkTimeout) // A sweep must not take the job's problem for a stray meanwhile.
	defer cancel()
	limits := s.health.latest().queue.Config
	lowered := s.namesQueueLimit() && (limits.MaxMsgs <= 0 || s.config.Jobs.QueueLimit < limits.MaxMsgs)
	if lowered || limits.MaxBytes > 0 {
		s.counting.Lock()
		defer s.counting.Unlock()
		if err := s.admitToQueue(ctx, int64(msg.Size())); err != nil {
			return 0, err
		}
	}
	ack, err := s.js.PublishMsg(ctx, msg)
	if err != nil {
		return 0, api.StoreError("queueing the job", err)
	}
	return ack.Sequence, nil
}

// recordQueued writes the record of a job that has entered the queue. If the id
// has gone to another message, or there is no room, it takes the job out again.
func (s *Store) recordQueued(ctx context.Context, job *Job, sequence uint64) error {
	refusal := s.Create(ctx, job.record(sequence))
	if refusal == nil {
		return nil
	}
	r, err := s.Record(ctx, job.ID)
	switch {
	case err == nil && r.Sequence == sequence: // The daemon that took the job has recorded it.
		return nil
	case err == nil:
		_ = s.queue.DeleteMsg(ctx, sequence) // If this fails, the message comes and is found to be a duplicate.
		s.dropProblem(ctx, job)
		return s.Match(ctx, job.ID, job.Identity)
	case IsNotFound(err) && IsFull(refusal):
		if err := s.queue.DeleteMsg(ctx, sequence); err == nil {
			s.dropProblem(ctx, job)
			return refusal
		}
	}
	return network.Errorf(network.CodeUnavailable, "the job is queued, but its record is not: %v", refusal)
}

func (s *Store) dropProblem(ctx context.Context, job *Job) {
	if job.Object != "" {
		_ = s.private.Delete(ctx, job.Object) // A sweep deletes it if this fails.
	}
}

// jobIn reads a message of the queue. It works out the identity, if the first release queued the job.
func (s *Store) jobIn(ctx context.Context, header nats.Header, data []byte) (job Job, _ error) {
	if err := decode("a queued job", []byte(header.Get(jobHeader)), &job); err != nil {
		return job, err
	}
	job.tableSizes = takeSizes(job.Options)
	if job.Identity == (Identity{}) {
		problem, _ := s.problemOf(ctx, &job, data) // Without the problem, its digest stays unknown.
		job.Identity = Identify(Input{Problem: problem}, job.Options, job.WarmStart)
	}
	return job, nil
}

func (s *Store) problemOf(ctx context.Context, job *Job, data []byte) (File, error) {
	if job.Object == "" {
		return FileOf(data), nil
	}
	return fileIn(ctx, s.private, job.Object)
}

// queued returns the job at a place in the queue, if it has this id. A queue that was lost and made again reuses places.
func (s *Store) queued(ctx context.Context, id string, sequence uint64) (Job, error) {
	d, err := s.OutOfTurn(ctx, id, sequence)
	if err != nil {
		return Job{}, err
	}
	return d.Job, nil
}

// OutOfTurn returns a job from anywhere in the queue, with no lease. Its message stays there until the job is removed.
func (s *Store) OutOfTurn(ctx context.Context, id string, sequence uint64) (*Delivery, error) {
	notFound := network.Errorf(network.CodeNotFound, "the job %s is not in the queue", id)
	if sequence == 0 {
		return nil, notFound
	}
	msg, err := s.queue.GetMsg(ctx, sequence)
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return nil, notFound
	} else if err != nil {
		return nil, api.StoreError("reading the queue", err)
	}
	job, err := s.jobIn(ctx, msg.Header, msg.Data)
	if err == nil && job.ID != id {
		return nil, notFound
	}
	return &Delivery{Job: job, store: s, data: msg.Data, sequence: sequence, received: time.Now()}, err
}

// Dequeue takes a job that was cancelled while it waited out of the queue.
// If that fails, the job comes to a daemon and is found done.
func (s *Store) Dequeue(ctx context.Context, r *Record) {
	if job, err := s.queued(ctx, r.ID, r.Sequence); err == nil {
		_ = s.queue.DeleteMsg(ctx, r.Sequence)
		s.dropProblem(ctx, &job)
	}
}

// Waiting returns how many unfinished jobs run at no daemon, as of the daemons' last heartbeats.
// The queue's own count would lack the jobs that no daemon can run, and have those that run out of turn.
func (s *Store) Waiting(ctx context.Context) (uint64, error) {
	queue, err := s.measure(ctx, s.queueStream())
	if err != nil {
		return 0, err
	}
	daemons, err := s.Daemons(ctx)
	running := map[string]bool{} // A job that is spread runs at several.
	for _, p := range daemons {
		for _, id := range p.Running {
			running[id] = true
		}
	}
	return queue.State.Msgs - min(queue.State.Msgs, uint64(len(running))), err
}

// Ahead returns how many jobs that no daemon has been offered are before one in the queue.
func (s *Store) Ahead(ctx context.Context, r *Record) (int, error) {
	consumer, err := s.queue.Consumer(ctx, consumerName)
	if err != nil {
		return 0, api.StoreError("reading the queue", err)
	}
	stream, err := s.js.Stream(ctx, s.queueStream())
	if err != nil {
		return 0, api.StoreError("reading the queue", err)
	}
	queue, err := stream.Info(ctx, jetstream.WithDeletedDetails(true))
	if err != nil {
		return 0, api.StoreError("reading the queue", err)
	}
	first := max(consumer.CachedInfo().Delivered.Stream+1, queue.State.FirstSeq)
	ahead := int(max(r.Sequence, first) - first)
	for _, gone := range queue.State.Deleted {
		if gone >= first && gone < r.Sequence {
			ahead--
		}
	}
	return ahead, nil
}

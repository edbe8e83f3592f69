package daemon

import (
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"strconv"
	"sync"
	"time"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// takeJobs takes one job for each free slot, until ctx ends.
func (d *daemon) takeJobs(ctx context.Context) {
	// Jobs are handed back only once this loop has stopped asking, or they would come here again.
	working, stop := context.WithCancel(context.WithoutCancel(ctx))
	defer stop()
	for d.slots.Acquire(ctx, 1) == nil {
		delivery, err := d.store.Next(ctx)
		if delivery == nil || err != nil {
			d.slots.Release(1)
			if err != nil {
				d.log.Warn("cannot take a job", "error", err)
				pause(ctx, retryPause)
			}
			continue
		}
		d.tasks.Go(func() {
			defer d.slots.Release(1)
			j := &attempt{Delivery: delivery, d: d, log: d.log.With("id", delivery.ID), nudge: make(chan struct{}, 1)}
			j.run(working)
		})
	}
}

// attempt is one try at a job.
type attempt struct {
	*store.Delivery
	d     *daemon
	log   *slog.Logger
	claim *store.Record
	nudge chan struct{}
}

const takenOver = "another daemon has taken the job over"

// errCancelled is the cause with which a user stops a solve.
var errCancelled = errors.New("cancelled")

func (j *attempt) run(working context.Context) {
	j.d.running.Store(j, j.ID)
	defer j.d.running.Delete(j)
	j.d.worked.Store(true)
	var err error
	j.claim, err = j.Claim(context.WithoutCancel(working), j.d.config.Name)
	if errors.Is(err, store.ErrNotOurs) {
		if j.claim.State == client.StateDone && j.Redelivered { // its daemon may have died before it published
			j.d.publish(j.d.prefix.Result(j.ID), j.claim.Result)
		}
		j.Remove(working)
		return
	} else if err != nil {
		j.log.Warn("cannot claim the job, which will come again", "error", err)
		return
	}
	j.log.Info("job started", "attempt", j.claim.Attempts)

	solving, stop := context.WithCancelCause(working)
	holding, release := context.WithCancel(context.WithoutCancel(working))
	var renewal sync.WaitGroup
	renewal.Go(func() { j.hold(holding, stop) })
	defer renewal.Wait()
	defer release()

	result, err := guarded(j.d, func() (*network.Result, error) { return j.solve(solving) })
	interrupted := solving.Err() != nil && (err != nil || result.Status == network.StatusCancelled)
	switch cause := context.Cause(solving); {
	case interrupted && errors.Is(cause, store.ErrNotOurs):
		j.log.Warn(takenOver)
	case interrupted && !errors.Is(cause, errCancelled):
		j.handBack(holding)
	case interrupted && err != nil:
		j.finish(working, cancelledWhileWaiting(j.ID))
	case err != nil:
		j.finish(working, failure(j.ID, err))
	default:
		j.finish(working, result)
	}
}

// hold renews the lease, and stops the solve if the job is cancelled or taken over.
func (j *attempt) hold(ctx context.Context, stop context.CancelCauseFunc) {
	ticker := time.NewTicker(j.d.heartbeat())
	defer ticker.Stop()
	for r := j.claim; ; {
		if !r.Holds(j.claim) && r.Attempts >= j.claim.Attempts { // a replica may lag
			stop(store.ErrNotOurs)
		} else if r.Cancel {
			stop(errCancelled)
		}
		select {
		case <-ctx.Done():
			return
		case <-j.nudge:
		case <-ticker.C:
		}
		j.Extend()
		if latest, err := j.d.store.Record(ctx, j.ID); err == nil {
			r = latest
		}
	}
}

func (j *attempt) solve(ctx context.Context) (*network.Result, error) {
	limits := j.d.config.Jobs
	if j.claim.Cancel {
		<-ctx.Done()
		return nil, errCancelled
	}
	if j.claim.Tries > limits.MaxTries {
		return nil, network.Errorf(network.CodeCrashed, "the job's daemon was lost on each of %d tries", limits.MaxTries)
	}
	need := min(j.Footprint, int64(limits.Memory))
	if j.claim.Tries == limits.MaxTries && limits.MaxTries > 1 {
		need = int64(limits.Memory) // the last try runs alone, so that no other job is to blame
	}
	if err := j.d.memory.Acquire(ctx, need); err != nil {
		return nil, err
	}
	defer j.d.memory.Release(need)
	var file []byte
	err := j.persist(ctx, func() (err error) {
		file, err = j.Problem(ctx)
		return err
	})
	if err != nil {
		return nil, err
	}
	p, err := j.d.parse(file, j.Options)
	if err != nil {
		return nil, err
	}
	earlier, err := j.d.earlier(ctx, j.WarmStart)
	if err != nil {
		p.warnings = append(p.warnings, "the job started cold: "+err.Error())
	}
	result, err := actors.Solve(ctx, p.problem, p.options, j.d.surround, j.surround, actors.WithWarmStart(earlier))
	if err != nil {
		return nil, err
	}
	result.Warnings = append(p.warnings, result.Warnings...)
	result.Workers = append([]string{j.d.config.Name}, result.Workers...)
	return result, nil
}

func (j *attempt) surround(e *job.Env) {
	e.Cluster, e.Subject = j, j.d.prefix.Actors(j.ID, strconv.Itoa(j.claim.Attempts))
	e.Log = j.log
	e.Progress = func(p network.Progress) {
		p.ID = j.ID
		if data, err := json.Marshal(p); err == nil {
			j.d.publish(j.d.prefix.Progress(j.ID), data)
		}
	}
}

// persist repeats a call to the store for as long as it is out of reach or full.
func (j *attempt) persist(ctx context.Context, call func() error) error {
	for wait := retryPause; ; wait = min(2*wait, j.d.heartbeat()) {
		err := call()
		if err == nil || ctx.Err() != nil {
			return err
		}
		if code := network.AsError(err, "").Code; code != network.CodeUnavailable && code != network.CodeFull {
			return err
		}
		j.log.Warn("waiting for the store", "error", err)
		pause(ctx, wait)
	}
}

// handBack lets another daemon have the job at once, and does not count the try against it.
func (j *attempt) handBack(ctx context.Context) {
	_, err := j.Change(ctx, j.claim, func(r *store.Record) { r.State, r.Tries = client.StateQueued, r.Tries-1 })
	if !errors.Is(err, store.ErrNotOurs) {
		j.Return()
		_ = j.d.conn.FlushTimeout(time.Second) // before the connection closes
	}
	j.log.Info("job handed back")
}

// finish stores the result, publishes it, and only then lets the queue forget the job.
func (j *attempt) finish(working context.Context, result *network.Result) {
	ctx := context.WithoutCancel(working)
	result.ID = j.ID
	published := encoded(result)
	err := j.persist(working, func() (err error) {
		if len(published) > j.d.store.Room() {
			summary := result.WithoutVectors()
			summary.Object, err = j.d.store.PutResult(ctx, j.claim, published)
			if err != nil {
				return err
			}
			published = encoded(summary)
			if len(published) > j.d.store.Room() {
				summary.Certificate = nil
				published = encoded(summary)
			}
		}
		r, err := j.Change(ctx, j.claim, func(r *store.Record) { r.Finish(published) })
		if errors.Is(err, store.ErrNotOurs) && r.State == client.StateDone && r.Attempts == j.claim.Attempts {
			return nil // an earlier call went through, though its answer was lost
		}
		return err
	})
	if errors.Is(err, store.ErrNotOurs) {
		j.log.Warn(takenOver)
		return
	} else if err != nil {
		j.log.Warn("the result was not stored", "error", err)
		return
	}
	j.d.publish(j.d.prefix.Result(j.ID), published)
	j.Remove(ctx)
	j.d.meters.finished.WithLabelValues(string(result.Status)).Inc()
	j.d.meters.seconds.Observe(result.SolveSeconds)
	j.log.Info("job done", "status", result.Status, "method", result.Method, "seconds", result.SolveSeconds)
}

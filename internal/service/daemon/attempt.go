package daemon

import (
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/engine/parted"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// attempt is one try at a job.
type attempt struct {
	*store.Delivery
	d     *daemon
	log   *slog.Logger
	claim *store.Record
	nudge chan struct{}
	// freeSlot lets the daemon take another job. It may be called again.
	freeSlot func()
}

var (
	// errCancelled is the cause with which a user stops a solve.
	errCancelled = errors.New("cancelled")
	// errUnfit says that the problem, once read, is past this daemon's limits.
	errUnfit = errors.New("past this daemon's limits")
)

// run takes a claimed job to its end, or gives it up.
func (j *attempt) run(working context.Context) {
	j.d.running.Store(j, j.ID)
	defer j.d.running.Delete(j)
	j.d.worked.Store(true)
	j.log.Info("job started", "attempt", j.claim.Attempts)

	solving, stop := context.WithCancelCause(working)
	holding, release := context.WithCancel(context.WithoutCancel(working))
	var renewal sync.WaitGroup
	renewal.Go(func() { j.hold(holding, stop) })

	result, err := guarded(j.d, func() (*network.Result, error) { return j.solve(solving) })
	stopped := solving.Err() != nil && (err != nil || result.Status == network.StatusCancelled)
	switch cause := context.Cause(solving); {
	case stopped && !errors.Is(cause, errCancelled):
		err = cause
	case stopped && err != nil:
		err = j.finish(working, solving, cancelledWhileWaiting(j.ID))
	case errors.Is(err, errUnfit), errors.Is(err, parted.ErrNoRoom):
	case err != nil:
		err = j.finish(working, solving, failure(j.ID, err))
	default:
		err = j.finish(working, solving, result)
	}
	release()
	renewal.Wait() // A late renewal would undo the handing back.
	if err != nil {
		j.giveUp(context.WithoutCancel(working), err)
	}
}

// giveUp lets another daemon have the job, and does not count the try against it.
func (j *attempt) giveUp(ctx context.Context, cause error) {
	err := cause
	if !errors.Is(cause, store.ErrNotOurs) {
		_, err = j.Change(ctx, j.claim, func(r *store.Record) {
			r.State = client.StateQueued
			r.Tries--
		})
	}
	switch {
	case errors.Is(err, store.ErrNotOurs):
		j.log.Warn("another daemon has taken the job over")
	case errors.Is(cause, errUnfit):
		j.leave()
	case errors.Is(cause, parted.ErrNoRoom):
		j.log.Warn("the job waits for daemons with room for its parts")
		j.Postpone()
	default:
		j.Return()
		_ = j.d.conn.FlushTimeout(time.Second) // before the connection closes
		j.log.Info("job handed back")
	}
}

// hold renews the lease, and stops the solve if the job is cancelled or taken over.
func (j *attempt) hold(ctx context.Context, stop context.CancelCauseFunc) {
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
		case <-time.After(j.d.heartbeat()):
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
	if j.Parts > 0 {
		return j.solveInParts(ctx, need)
	}
	p, err := j.read(ctx)
	if err != nil {
		return nil, err
	}
	var earlier *network.Result
	err = j.persist(ctx, func() (err error) {
		earlier, err = j.d.earlier(ctx, j.WarmStart)
		return err
	}, network.CodeUnavailable)
	if err != nil {
		earlier = nil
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

// read fetches and parses the job's problem.
func (j *attempt) read(ctx context.Context) (p parsed, _ error) {
	err := j.persist(ctx, func() error {
		file, err := j.Problem(ctx)
		if err == nil {
			p, err = j.d.parse(ctx, file, j.Options)
		}
		return err
	}, network.CodeUnavailable)
	if api.HasCode(err, network.CodeTooLarge) {
		return p, errUnfit
	}
	return p, err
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

// persist makes a call to the store, and repeats it until ctx ends for as long as it fails with one of the codes.
func (j *attempt) persist(ctx context.Context, call func() error, codes ...string) error {
	for wait := retryPause; ; wait = min(2*wait, longestHeartbeat) {
		err := call()
		if err == nil || ctx.Err() != nil || !slices.Contains(codes, network.AsError(err, "").Code) {
			return err
		}
		j.log.Warn("waiting for the store", "error", err)
		pause(ctx, wait)
	}
}

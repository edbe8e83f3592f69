package jobs

import (
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/planner"
	"github.com/flowd-engine/flowd/internal/report"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/input"
	"github.com/flowd-engine/flowd/internal/service/parts"
	"github.com/flowd-engine/flowd/internal/service/shares"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/internal/service/worker"
	"github.com/flowd-engine/flowd/network"
)

// attempt is one try at a job.
type attempt struct {
	*store.Delivery
	s       *Service
	log     *slog.Logger
	claim   *store.Record
	claimed atomic.Bool
	nudge   chan struct{}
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
	end := j.s.BeginJob(j.ID)
	defer end()
	j.log.Info("job started", "attempt", j.claim.Attempts)
	if j.claim.Attempts == 1 {
		j.s.waited.Observe(max(j.claim.Started.Sub(j.claim.Submitted), 0).Seconds())
	}

	solving, stop := context.WithCancelCause(working)
	holding, release := context.WithCancel(context.WithoutCancel(working))
	var renewal sync.WaitGroup
	renewal.Go(func() { j.hold(holding, stop) })

	result, err := worker.Guard(j.log, func() (*network.Result, error) { return j.solve(solving) })
	stopped := solving.Err() != nil && (err != nil || result.Status == network.StatusCancelled)
	switch cause := context.Cause(solving); {
	case stopped && !errors.Is(cause, errCancelled):
		err = cause
	case stopped && err != nil:
		err = j.finish(working, solving, cancelledWhileWaiting(j.ID))
	case errors.Is(err, errUnfit), errors.Is(err, parts.ErrUnsuited), errors.Is(err, parts.ErrNoRoom):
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
	var queued *store.Record
	err := cause
	if !errors.Is(cause, store.ErrNotOurs) {
		queued, err = j.Change(ctx, j.claim, func(r *store.Record) {
			r.State = api.StateQueued
			r.Tries--
		})
	}
	switch {
	case errors.Is(err, store.ErrNotOurs):
		j.log.Warn("another daemon has taken the job over")
	case errors.Is(cause, errUnfit), errors.Is(cause, parts.ErrUnsuited):
		j.leave()
	case errors.Is(cause, parts.ErrNoRoom):
		j.log.Warn("the job waits for daemons with room for its parts")
		j.Postpone()
	default:
		j.Return()
		if err == nil && j.IsOutOfTurn() {
			j.s.announce(queued)
		}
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
		case <-time.After(j.s.Heartbeat()):
		}
		j.Extend()
		if j.IsOutOfTurn() {
			j.s.announce(j.claim)
		}
		if latest, err := j.s.Store.Record(ctx, j.ID); err == nil {
			r = latest
		}
	}
}

func (j *attempt) solve(ctx context.Context) (*network.Result, error) {
	limits := j.s.Config.Jobs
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
	p := j.s.takeParsed(parsedKey{j.ID, j.Identity})
	if acquired := j.s.Memory.TryAcquire(need); !acquired {
		p = nil // It must not wait outside the budget.
		if err := j.s.Memory.Acquire(ctx, need); err != nil {
			return nil, err
		}
	}
	defer j.s.Memory.Release(need)
	env := j.env()
	if j.Parts > 0 {
		return parts.Solve(ctx, j.s.Worker, j.Delivery, j.claim, env, need)
	}
	if p == nil {
		p = new(input.Parsed)
		if err := j.read(ctx, p); err != nil {
			return nil, err
		}
	}
	err := j.persist(ctx, func() (err error) {
		env.WarmStart, err = j.s.earlier(ctx, j.WarmStart)
		return err
	}, network.CodeUnavailable)
	if err != nil {
		env.WarmStart = nil
		p.Warnings = append(p.Warnings, "the job started cold: "+err.Error())
	}
	result, err := j.study(ctx, p, env)
	if err != nil {
		return nil, err
	}
	j.Notes, _ = json.Marshal(report.NotesOn(p.Problem, result)) // It has only texts.
	result.Warnings = append(p.Warnings, result.Warnings...)
	result.Workers = append([]string{j.s.Config.Name}, result.Workers...)
	return result, nil
}

// study solves the problem and answers its questions. Its scenarios go to every daemon, unless the job asks for one worker.
func (j *attempt) study(ctx context.Context, p *input.Parsed, env job.Env) (*network.Result, error) {
	study, err := p.Study(env)
	if err != nil {
		return nil, err
	}
	defer shares.UseCores(j.s.Worker, study, planner.PerCore(j.Footprint))()
	if p.Options.Workers != 1 {
		study.Share = j.cluster().Scenarios(j.claim.Sequence)
	}
	return study.Run(ctx)
}

func (j *attempt) cluster() shares.Cluster {
	return shares.Cluster{Worker: j.s.Worker, Job: j.Delivery, Log: j.log}
}

// read fetches and parses the job's problem.
func (j *attempt) read(ctx context.Context, into *input.Parsed) error {
	err := j.persist(ctx, func() error {
		in, err := j.Input(ctx)
		if err == nil {
			*into, err = input.Parse(ctx, in, j.Options, j.s.Limits())
		}
		return err
	}, network.CodeUnavailable)
	if api.HasCode(err, network.CodeTooLarge) {
		return errUnfit
	}
	return err
}

func (j *attempt) env() job.Env {
	e := j.s.Env()
	e.Cluster = j.cluster()
	e.Subject = j.s.Prefix.Actors(j.ID, strconv.Itoa(j.claim.Attempts))
	e.Log, e.Trace = j.log, j.Trace
	e.Progress = func(p network.Progress) {
		p.ID = j.ID
		if data, err := json.Marshal(p); err == nil {
			j.s.Publish(j.s.Prefix.Progress(j.ID), data)
		}
	}
	return e
}

func (j *attempt) persist(ctx context.Context, call func() error, codes ...string) error {
	return worker.Persist(ctx, j.log, call, codes...)
}

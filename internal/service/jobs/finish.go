package jobs

import (
	"context"
	"errors"
	"time"

	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// roomWait is how long a result waits for room, which an upload that is being refused may hold for a moment.
const roomWait = 3 * time.Second

// finish stores a result, publishes it, and only then lets the queue forget the job. If the result
// finds no room, or the job is cancelled while it waits for the store, a short result takes its place.
func (j *attempt) finish(working, solving context.Context, result *network.Result) error {
	lasting := context.WithoutCancel(working)
	result.ID = j.ID
	recorded, err := j.storeResult(solving, result)
	if substitute := j.substitute(solving, err); substitute != nil {
		j.log.Warn("the result was not stored", "error", err)
		j.freeSlot() // Only a store that is full to the brim refuses what follows, and that may last.
		result = substitute
		err = j.persist(working, func() (err error) {
			recorded, err = j.Finish(lasting, j.claim, result, encoded(result))
			return err
		}, network.CodeUnavailable, network.CodeFull)
	}
	if err != nil {
		return err
	}
	j.s.Publish(j.s.Prefix.Result(j.ID), recorded)
	j.Remove(lasting)
	j.DropLostResults(lasting, j.claim)
	j.s.finished.WithLabelValues(string(result.Status)).Inc()
	j.s.seconds.Observe(result.SolveSeconds)
	j.log.Info("job done", "status", result.Status, "method", result.Method, "seconds", result.SolveSeconds)
	return nil
}

// storeResult tries at least once. Until solving ends, it waits for a store that is out of reach, and a little for room.
func (j *attempt) storeResult(solving context.Context, result *network.Result) (recorded []byte, _ error) {
	lasting, whole := context.WithoutCancel(solving), encoded(result)
	try := func() (err error) {
		recorded, err = j.Finish(lasting, j.claim, result, whole)
		return err
	}
	err := j.persist(solving, try, network.CodeUnavailable)
	if !store.IsFull(err) {
		return recorded, err
	}
	j.DropCheckpoint(lasting)
	waiting, cancel := context.WithTimeout(solving, roomWait)
	defer cancel()
	err = j.persist(waiting, func() error { return j.persist(solving, try, network.CodeUnavailable) }, network.CodeFull)
	return recorded, err
}

// substitute returns what ends a job whose own result met this error, or nil if nothing should.
func (j *attempt) substitute(solving context.Context, err error) *network.Result {
	switch {
	case err == nil || errors.Is(err, store.ErrNotOurs):
		return nil
	case errors.Is(context.Cause(solving), errCancelled):
		return cancelledWhileWaiting(j.ID)
	case solving.Err() != nil: // The daemon is stopping, and another may fare better.
		return nil
	}
	code := network.AsError(err, network.CodeInternal).Code
	return failure(j.ID, network.Errorf(code, "the result could not be stored: %.120s", err.Error()))
}

// Package parted solves a minimum-cost network that no process holds whole, by ε-relaxation.
//
// The submitted file is streamed three times. The first pass outlines it (outline.go). The second deals its
// arcs into stored parts (split.go), which the shards load wherever they run (shard.go). The shards store
// their flows and prices by part too. The third pass checks those against the file, and writes the result (verify.go).
//
// The coordinating process holds some numbers for each node, and nothing for an arc.
package parted

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/feature"
	"github.com/flowd-engine/flowd/network"
)

// Store holds the files of one job, for all its daemons. A file that is missing has the code [network.CodeNotFound].
type Store interface {
	Put(ctx context.Context, name string, content io.Reader) error
	Open(ctx context.Context, name string) (io.Reader, error)
	Delete(ctx context.Context, name string)
}

// File is a submitted problem, which can be read again and again.
type File struct {
	Open   func(context.Context) io.Reader
	Limits network.Limits
}

// Task is one job.
type Task struct {
	*job.Job
	File  File
	Parts int
	Store Store
	// Reserve is asked whether this process has the memory for so many parts.
	Reserve func(parts int) bool
	// Sign completes a result, just before it is written.
	Sign func(*network.Result)
	// PutResult stores a result that is too long to hold, and returns the name of its object.
	PutResult func(ctx context.Context, size int64, content io.Reader) (object string, _ error)
}

var (
	// ErrUnsuited says that a job cannot run in parts, although it may run whole.
	ErrUnsuited = errors.New("the job cannot run in parts")
	// ErrNoRoom says that too few daemons have memory to spare. The job may be tried again.
	ErrNoRoom = errors.New("too few daemons have room for the job's parts")
)

// NewJob returns [ErrUnsuited] unless the options allow ε-relaxation on shards, and leave the question as the file has it.
func NewJob(options config.Options, env job.Env) (*job.Job, error) {
	method := cmp.Or(options.Method, env.Defaults.Method, config.Auto)
	changesFile := options.Maximize || options.Undirected || options.Columns != ""
	if method != config.Auto && method != config.MethodEpsilon || changesFile || options.KeepIterate || options.HasQuestions() {
		return nil, ErrUnsuited
	}
	options.Method = config.MethodEpsilon
	j, err := engine.NewJob(new(network.Network), options, env) // No option's validity depends on the network.
	if err != nil || j.Grain == config.GrainElement || feature.OfBalance(j.Balance) != 0 {
		return nil, ErrUnsuited
	}
	j.Method, j.Ran.Grain = method, config.GrainShard
	return j, nil
}

// Solve takes a task to a checked result, from its last checkpoint if it has one.
// After an error the files stay in the store, for the next attempt.
func Solve(ctx context.Context, t *Task) (*network.Result, error) {
	t.Report(network.PhaseStart)
	defer t.Report(network.PhaseDone)
	solving := ctx
	if t.TimeLimit > 0 {
		var cancel context.CancelFunc
		solving, cancel = context.WithTimeout(ctx, t.TimeLimit)
		defer cancel()
	}
	s := &solve{Task: t}
	r, err := s.run(solving)
	switch {
	case err == nil:
	case solving.Err() != nil && ctx.Err() == nil:
		r = job.OutOfTime()
		s.sign(r)
	case ctx.Err() != nil:
		r = job.Stopped(network.StatusCancelled, "The solve was cancelled.")
		s.sign(r)
		return r, nil // The daemon may only be stopping, so the pieces stay.
	default:
		return nil, err
	}
	s.Concluded(r)
	s.dropPieces(ctx)
	return r, nil
}

// solve is one attempt at a task.
type solve struct {
	*Task
	manifest
}

func (s *solve) run(ctx context.Context) (*network.Result, error) {
	if err := s.prepare(ctx); err != nil {
		return nil, err
	}
	if s.Unbalanced {
		return s.proveCut(ctx, func(int32) bool { return true })
	}
	return s.iterate(ctx)
}

func (s *solve) sign(r *network.Result) {
	r.Warnings = append(r.Warnings, s.Warnings...)
	r.Residuals = cmp.Or(r.Residuals, s.Latest.Residuals)
	r.Method = s.Name
	if s.Auto() {
		r.Choice = "The network is too large for any one daemon."
	}
	s.Stamp(r)
	s.Sign(r)
}

// Package worker is one daemon as its services see it: the connection, the store, the memory budget and the other daemons.
package worker

import (
	"context"
	"crypto/rand"
	"log/slog"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"golang.org/x/sync/semaphore"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// parsingAtOnce is how many submissions are parsed together.
// A parsed problem takes about a quarter of its footprint, so they add at most half the memory budget.
const parsingAtOnce = 2

// Worker is what a daemon's services share.
type Worker struct {
	Config config.Config
	Log    *slog.Logger
	Conn   *nats.Conn
	Store  *store.Store
	Prefix api.Prefix
	// Instance names this process. Daemons' names need not be unique.
	Instance string

	// Memory is the budget jobs.memory, in bytes.
	Memory *semaphore.Weighted
	// Metrics adds to Registry.
	Metrics  promauto.Factory
	Registry *prometheus.Registry
	// Tasks are the goroutines that the daemon waits for before it exits.
	Tasks sync.WaitGroup

	started time.Time
	parsing *semaphore.Weighted
	running sync.Map    // has a *string for the id of each job or share that runs here
	worked  atomic.Bool // since memory was last given back
}

// New returns a worker that has not yet registered.
func New(c config.Config, log *slog.Logger, conn *nats.Conn, s *store.Store) *Worker {
	registry := prometheus.NewRegistry()
	return &Worker{
		Config: c, Log: log, Conn: conn, Store: s, Prefix: api.Prefix(c.NATS.Prefix), Instance: rand.Text(),
		Memory:   semaphore.NewWeighted(int64(c.Jobs.Memory)),
		Registry: registry, Metrics: promauto.With(prometheus.WrapRegistererWithPrefix("flowd_", registry)),
		started: time.Now(), parsing: semaphore.NewWeighted(parsingAtOnce),
	}
}

// Release returns the version of this build.
func Release() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// Limits returns those of the problems that this daemon reads.
func (w *Worker) Limits() network.Limits { return w.Config.Limits.Within(w.Config.Jobs.Memory) }

// Env returns the surroundings of a solve, as far as they do not depend on its job.
func (w *Worker) Env() job.Env {
	e := job.DefaultEnv()
	e.Defaults, e.ElementLimit, e.Conn = w.Config.Defaults, w.Config.Actors.ElementLimit, w.Conn
	e.Worker = w.Config.Name
	e.CheckpointEvery, e.Silence = w.Config.Jobs.Checkpoint, w.Config.Jobs.Lease/3
	return e
}

// BeginJob lists a job as running here, in whole or in a share, until end is called.
func (w *Worker) BeginJob(id string) (end func()) {
	w.NoteGarbage()
	w.running.Store(&id, nil)
	return func() { w.running.Delete(&id) }
}

// Running returns the ids of the jobs that run here.
func (w *Worker) Running() []string {
	ids := []string{}
	for id := range w.running.Range {
		ids = append(ids, *id.(*string))
	}
	return ids
}

// BeginParsing waits for a turn to parse a problem that has no memory reserved yet. The turn lasts until end is called.
func (w *Worker) BeginParsing(ctx context.Context) (end func(), _ error) {
	w.NoteGarbage()
	return func() { w.parsing.Release(1) }, w.parsing.Acquire(ctx, 1)
}

// NoteGarbage has the daemon return its free memory to the system once it is idle.
func (w *Worker) NoteGarbage() { w.worked.Store(true) }

// Gauge adds a metric that is read when it is asked for.
func (w *Worker) Gauge(name, help string, value func() float64) {
	w.Metrics.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, value)
}

// Counter adds a metric that only grows, and is read when it is asked for.
func (w *Worker) Counter(name, help string, value func() float64) {
	w.Metrics.NewCounterFunc(prometheus.CounterOpts{Name: name, Help: help}, value)
}

// Publish sends an event. One that is lost can be had again by a request.
func (w *Worker) Publish(subject string, data []byte) {
	if err := w.Conn.Publish(subject, data); err != nil {
		w.Log.Debug("cannot publish", "subject", subject, "error", err)
	}
}

// Guard turns a panic into an error, which keeps a fault in one request or job from harming the others.
func Guard[T any](log *slog.Logger, do func() (T, error)) (value T, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			log.Error("panic", "cause", cause, "stack", string(debug.Stack()))
			err = network.Errorf(network.CodeInternal, "flowd failed: %v", cause)
		}
	}()
	return do()
}

// Persist makes a call to the store, and repeats it until ctx ends for as long as it fails with one of the codes.
func Persist(ctx context.Context, log *slog.Logger, call func() error, codes ...string) error {
	for wait := RetryPause; ; wait = min(2*wait, longestHeartbeat) {
		err := call()
		if err == nil || ctx.Err() != nil || !slices.Contains(codes, network.AsError(err, "").Code) {
			return err
		}
		log.Warn("waiting for the store", "error", err)
		api.Pause(ctx, wait)
	}
}

// Package daemon is flowd as a service: it answers the NATS API, and takes jobs
// from the queue that it shares with any other daemons.
package daemon

import (
	"cmp"
	"context"
	"crypto/rand"
	"log/slog"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"golang.org/x/sync/semaphore"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
)

type daemon struct {
	config   config.Config
	log      *slog.Logger
	prefix   api.Prefix
	instance string
	started  time.Time

	conn   *nats.Conn
	store  *store.Store
	meters meters

	// slots and memory admit jobs. parsing bounds the submissions being checked, and uploads the large ones among them.
	slots, memory, parsing, uploads *semaphore.Weighted

	running sync.Map    // the id of each *attempt that has claimed its job, and of each *loan
	held    sync.Map    // the store.Ticket of each job that an attempt here has
	unfit   tickets     // the jobs that proved to be past this daemon's limits
	worked  atomic.Bool // since memory was last given back
	tasks   sync.WaitGroup
}

func newDaemon(c config.Config, log *slog.Logger) *daemon {
	return &daemon{
		config: c, log: log, prefix: api.Prefix(c.NATS.Prefix), instance: rand.Text(), started: time.Now(),
		slots: semaphore.NewWeighted(int64(c.Jobs.Slots)), memory: semaphore.NewWeighted(int64(c.Jobs.Memory)),
		parsing: semaphore.NewWeighted(parsingAtOnce), uploads: semaphore.NewWeighted(uploadsAtOnce),
	}
}

// Version returns the version of this build.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// Addresses are where a daemon can be reached. HTTP is empty if it is off.
type Addresses struct{ NATS, HTTP string }

// Run serves until ctx ends, and then hands its jobs back. It returns an error if NATS will not have it any more.
// The configuration must have passed [config.Config.ForDaemon]. ready is called once requests are answered.
func Run(ctx context.Context, c config.Config, log *slog.Logger, ready func(Addresses)) error {
	serving, giveUp := context.WithCancelCause(ctx)
	defer giveUp(nil)
	d := newDaemon(c, log)
	var at Addresses
	disconnect, err := d.connect(&at, giveUp)
	if err != nil {
		return err
	}
	defer disconnect()
	err = d.serve(serving, at, ready)
	if ctx.Err() != nil {
		return nil //nolint:nilerr // being stopped is no failure
	}
	return cmp.Or(context.Cause(serving), err)
}

func (d *daemon) serve(ctx context.Context, at Addresses, ready func(Addresses)) error {
	if err := d.openStore(ctx); err != nil {
		return err
	}
	d.meters = d.newMeters()
	stopWeb, err := d.serveWeb(ctx, &at)
	if err != nil {
		return err
	}
	defer stopWeb()
	serving, stopServing := context.WithCancel(ctx)
	defer stopServing()
	stopModels, err := d.serveModels(serving)
	if err != nil {
		return err
	}
	stopRequests, err := d.serveRequests(ctx)
	if err != nil {
		return err
	}
	d.register(ctx)
	d.maintain(ctx)
	ready(at)

	d.takeJobs(ctx)
	d.log.Info("stopping")
	stopModels()
	stopRequests()
	d.tasks.Wait()
	leaving, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
	defer cancel()
	d.store.Deregister(leaving, d.instance)
	return nil
}

func pause(ctx context.Context, duration time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(duration):
	}
}

// Package daemon is flowd as a service: it answers the NATS API, and takes jobs
// from the queue that it shares with any other daemons.
package daemon

import (
	"context"
	"crypto/rand"
	"log/slog"
	mathrand "math/rand/v2"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"golang.org/x/sync/semaphore"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/broker"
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

	// slots and memory admit jobs; parsing bounds the submissions being checked.
	slots, memory, parsing *semaphore.Weighted
	running                sync.Map    // the id of each *job and *loan
	worked                 atomic.Bool // since memory was last given back
	tasks                  sync.WaitGroup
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

// Run serves until ctx ends, and then hands its jobs back. The configuration must
// have passed [config.Config.ForDaemon]. ready is called once requests are answered.
func Run(ctx context.Context, c config.Config, log *slog.Logger, ready func(Addresses)) error {
	d := &daemon{
		config: c, log: log, prefix: api.Prefix(c.NATS.Prefix), instance: rand.Text(), started: time.Now(),
		slots:  semaphore.NewWeighted(int64(c.Jobs.Slots)),
		memory: semaphore.NewWeighted(int64(c.Jobs.Memory)), parsing: semaphore.NewWeighted(parsingAtOnce),
	}
	var at Addresses
	disconnect, err := d.connect(&at)
	if err != nil {
		return err
	}
	defer disconnect()
	d.openStore(ctx)
	if ctx.Err() != nil {
		return nil //nolint:nilerr // being stopped is no failure
	}
	d.meters = d.newMeters()
	stopWeb, err := d.serveWeb(ctx, &at)
	if err != nil {
		return err
	}
	defer stopWeb()
	stopRequests, err := d.serveRequests(ctx)
	if err != nil {
		return err
	}
	d.register(ctx)
	d.tasks.Go(func() { d.maintain(ctx) })
	ready(at)

	d.takeJobs(ctx)
	log.Info("stopping")
	stopRequests()
	d.tasks.Wait()
	leaving, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
	defer cancel()
	d.store.Deregister(leaving, d.instance)
	return nil
}

func (d *daemon) connect(at *Addresses) (disconnect func(), err error) {
	options := []nats.Option{
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			if err != nil {
				d.log.Warn("lost NATS", "error", err)
			}
		}),
		nats.ReconnectHandler(func(*nats.Conn) { d.log.Info("reconnected to NATS") }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { d.log.Warn("NATS error", "error", err) }),
	}
	if d.config.NATS.URL != "" {
		at.NATS, _ = broker.Redacted(d.config.NATS.URL) // Connect reports a bad one
		d.conn, err = broker.Connect(d.config.NATS, options...)
		return d.conn.Close, err
	}
	server, err := broker.Start(d.config, d.log)
	if err != nil {
		return nil, err
	}
	d.conn, err = server.Connect(d.config.NATS, options...)
	if err != nil {
		server.Stop()
		return nil, err
	}
	at.NATS = server.URL()
	d.config.Jobs.Storage = server.Storage()
	return func() { d.conn.Close(); server.Stop() }, nil
}

// openStore waits for JetStream, which in a cluster needs most of the members.
func (d *daemon) openStore(ctx context.Context) {
	for ctx.Err() == nil {
		opened, err := store.Open(ctx, d.conn, d.config)
		if err == nil {
			d.store = opened
			return
		}
		d.log.Warn("waiting for JetStream", "error", err)
		// When several daemons create a stream at once, only one may get an answer. A random pause separates them.
		pause(ctx, retryPause+mathrand.N(8*retryPause))
	}
}

const retryPause = 250 * time.Millisecond

func pause(ctx context.Context, duration time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(duration):
	}
}

// heartbeat is how often leases are renewed.
func (d *daemon) heartbeat() time.Duration { return d.config.Jobs.Lease / 6 }

// maintain renews the daemon's entry, frees memory when idle and sweeps the store, until ctx ends.
func (d *daemon) maintain(ctx context.Context) {
	const sweepEvery = 10 * time.Minute
	for swept := (time.Time{}); ctx.Err() == nil; pause(ctx, d.heartbeat()) {
		d.register(ctx)
		d.freeMemoryIfIdle()
		if time.Since(swept) < sweepEvery {
			continue
		}
		if err := d.store.Sweep(ctx); err == nil {
			swept = time.Now()
		}
	}
}

// freeMemoryIfIdle returns the last job's memory to the system, which Go would put off for minutes.
func (d *daemon) freeMemoryIfIdle() {
	if len(d.runningIDs()) > 0 {
		return
	}
	if worked := d.worked.Swap(false); worked {
		debug.FreeOSMemory()
	}
}

func (d *daemon) runningIDs() []string {
	ids := []string{}
	for _, id := range d.running.Range {
		ids = append(ids, id.(string))
	}
	return ids
}

func (d *daemon) register(ctx context.Context) {
	p := store.Presence{Instance: d.instance, Release: Version()}
	p.Worker = client.Worker{
		Name: d.config.Name, Slots: d.config.Jobs.Slots, Memory: int64(d.config.Jobs.Memory),
		Started: d.started, Running: d.runningIDs(),
	}
	if err := d.store.Register(ctx, p); err != nil && ctx.Err() == nil {
		d.log.Warn("cannot renew the daemon's entry", "error", err)
	}
}

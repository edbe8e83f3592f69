// Package daemon is flowd as a service: it connects to NATS, opens the store, and starts the
// services of packages jobs, shares and models, and the web listener.
package daemon

import (
	"cmp"
	"context"
	"log/slog"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/endpoint"
	"github.com/flowd-engine/flowd/internal/service/jobs"
	"github.com/flowd-engine/flowd/internal/service/models"
	"github.com/flowd-engine/flowd/internal/service/shares"
	"github.com/flowd-engine/flowd/internal/service/worker"
)

// daemon is a process on its way to serving.
type daemon struct {
	config config.Config
	log    *slog.Logger
	conn   *nats.Conn
}

// Version returns the version of this build.
func Version() string { return worker.Release() }

// Addresses are where a daemon can be reached. HTTP is empty if it is off.
type Addresses struct{ NATS, HTTP string }

// Run serves until ctx ends, and then hands its jobs back. It returns an error if NATS will not have it any more.
// The configuration must have passed [config.Config.ForDaemon]. ready is called once requests are answered.
func Run(ctx context.Context, c config.Config, log *slog.Logger, ready func(Addresses)) error {
	serving, giveUp := context.WithCancelCause(ctx)
	defer giveUp(nil)
	d := &daemon{config: c, log: log}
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
	s, err := d.openStore(ctx)
	if err != nil {
		return err
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	w := worker.New(d.config, d.log, d.conn, s)
	jobService, modelService := jobs.New(w), models.New(w)
	stopWeb, err := serveWeb(w, &at)
	if err != nil {
		return err
	}
	defer stopWeb()
	stopModels, err := modelService.Serve(ctx)
	if err != nil {
		return err
	}
	endpoints := append(jobService.Endpoints(), modelService.Endpoint(), shares.Endpoint(ctx, w), workersEndpoint(w))
	stopRequests, err := endpoint.Serve(ctx, w, endpoints...)
	if err != nil {
		return err
	}
	w.Maintain(ctx)
	ready(at)

	jobService.Take(ctx)
	d.log.Info("stopping")
	stopModels()
	stopRequests()
	w.Tasks.Wait()
	leaving, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
	defer cancel()
	s.Deregister(leaving, w.Instance)
	return nil
}

func workersEndpoint(w *worker.Worker) endpoint.Endpoint {
	list := func(ctx context.Context, _ *nats.Msg) (any, error) {
		workers, err := w.Store.Workers(ctx)
		return map[string]any{"workers": endpoint.Fitting(w, workers)}, err
	}
	return endpoint.Endpoint{Subject: w.Prefix.Request(api.Workers), Queue: endpoint.Daemons, Handle: list}
}

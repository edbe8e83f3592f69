package daemon

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/broker"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/internal/service/worker"
	"github.com/flowd-engine/flowd/network"
)

// longestRefusal outlasts a change of password that reaches the server and the daemon at different moments.
const longestRefusal = 10 * time.Second

// connect starts or joins a server. It calls giveUp if the connection is lost for good.
func (d *daemon) connect(at *Addresses, giveUp context.CancelCauseFunc) (disconnect func(), err error) {
	options := d.connectionHandlers(giveUp)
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
	d.config.Jobs.Storage = cmp.Or(d.config.Jobs.Storage, server.Storage())
	return func() { d.conn.Close(); server.Stop() }, nil
}

// connectionHandlers keep trying a server that is away for as long as it takes,
// but one that refuses the credentials only for longestRefusal. nats.go calls them one at a time.
func (d *daemon) connectionHandlers(giveUp context.CancelCauseFunc) []nats.Option {
	var refusedSince time.Time
	return []nats.Option{
		nats.IgnoreAuthErrorAbort(),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			if err != nil {
				d.log.Warn("lost NATS", "error", err)
			}
		}),
		nats.ReconnectHandler(func(*nats.Conn) {
			refusedSince = time.Time{}
			d.log.Info("reconnected to NATS")
		}),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			d.log.Warn("NATS error", "error", err)
			switch {
			case !isRefusal(err):
			case refusedSince.IsZero():
				refusedSince = time.Now()
			case time.Since(refusedSince) > longestRefusal:
				giveUp(fmt.Errorf("NATS has refused the daemon's credentials for %v: %w", longestRefusal, err))
			}
		}),
		nats.ClosedHandler(func(conn *nats.Conn) {
			giveUp(fmt.Errorf("NATS closed the connection: %w", cmp.Or(conn.LastError(), nats.ErrConnectionClosed)))
		}),
	}
}

func isRefusal(err error) bool {
	refusals := []error{nats.ErrAuthorization, nats.ErrAuthExpired, nats.ErrAuthRevoked, nats.ErrAccountAuthExpired}
	return slices.ContainsFunc(refusals, func(refusal error) bool { return errors.Is(err, refusal) })
}

// openStore waits for JetStream, which in a cluster needs most of the members.
func (d *daemon) openStore(ctx context.Context) (*store.Store, error) {
	for ctx.Err() == nil {
		s, err := store.Open(ctx, d.conn, d.config, d.log)
		if err == nil || api.HasCode(err, network.CodeBadOption) {
			return s, err
		}
		d.log.Warn("waiting for JetStream", "error", err)
		worker.PauseAtRandom(ctx)
	}
	return nil, ctx.Err()
}

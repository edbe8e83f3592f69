// Package workertest gives the tests of a service a worker with a server of its own.
package workertest

import (
	"log/slog"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/service/broker"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/internal/service/worker"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Start starts a server, and returns a worker on it that does no chores.
func Start(t *testing.T, c config.Config) *worker.Worker {
	c.NATS.Listen, c.DataDir = "127.0.0.1:0", t.TempDir()
	server := must(broker.Start(c, slog.New(slog.DiscardHandler)))
	t.Cleanup(server.Stop)
	c.NATS.URL = server.URL()
	return Join(t, c)
}

// Join returns a worker on the server of another worker's configuration.
func Join(t *testing.T, c config.Config) *worker.Worker {
	conn, log := must(broker.Connect(c.NATS)), slog.New(slog.DiscardHandler)
	t.Cleanup(conn.Close)
	w := worker.New(c, log, conn, must(store.Open(t.Context(), conn, c, log)))
	t.Cleanup(w.Tasks.Wait)
	return w
}

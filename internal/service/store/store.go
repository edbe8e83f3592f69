// Package store keeps jobs and live models in JetStream: a work queue of problems, a record of each
// job, a log of each model, objects for what fits no message, and a list of the daemons.
//
// The queue is the truth about what is left to do, and the record about who is
// doing it and what came of it. Every change to a record is a compare-and-set.
// docs/cluster.md gives the formats.
package store

import (
	"context"
	"encoding/json"
	"log/slog"
	"sync"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/semaphore"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/objects"
	"github.com/flowd-engine/flowd/network"
)

// format is the version of everything that this package stores. Fields may be added within it.
const format = 1

// consumerName is the one consumer of the queue, which all daemons share.
const consumerName = "daemons"

// Store is one cluster's jobs and models.
type Store struct {
	conn   *nats.Conn
	js     jetstream.JetStream
	config config.Config
	prefix api.Prefix
	log    *slog.Logger

	// These handles hold only names, so they outlive a store that is lost and made again.
	queue            jetstream.Stream
	consumer         jetstream.Consumer
	records, workers jetstream.KeyValue
	// Clients share public, which expires. private holds what unfinished jobs need.
	public, private *objects.Bucket
	// snapshots shares its stream with the models' logs. A cluster that has never had a model lacks that stream.
	snapshots *objects.Bucket

	health   health
	counting sync.Mutex // held from counting the queue until adding to it
	recent   recent
	adopted  cursor
}

// Open creates whatever is missing. It uses nothing that nats-server 2.9 lacks.
// The error has the code "bad_option" if trying again cannot help.
func Open(ctx context.Context, conn *nats.Conn, c config.Config, log *slog.Logger) (*Store, error) {
	js, err := api.JetStream(conn, c.NATS.Domain, callTimeout)
	if err != nil {
		return nil, err
	}
	s := &Store{conn: conn, js: js, config: c, prefix: api.Prefix(c.NATS.Prefix), log: log}
	timeouts := objects.Timeouts{Call: chunkTimeout, Delete: chunkTimeout}
	s.public = objects.NewBucket(conn, c.NATS.Domain, s.prefix.Objects(), timeouts)
	s.private = objects.NewBucket(conn, c.NATS.Domain, s.prefix.Store("work"), timeouts)
	s.snapshots = objects.NewBucket(conn, c.NATS.Domain, s.prefix.Store("models"), timeouts)
	s.recent.lock = semaphore.NewWeighted(1)
	s.adopted.lock = semaphore.NewWeighted(1)
	if err := s.provision(ctx); err != nil {
		return nil, err
	}
	if err := s.openHandles(ctx); err != nil {
		return nil, err
	}
	return s, s.Check(ctx)
}

func (s *Store) openHandles(ctx context.Context) (err error) {
	s.queue, err = s.js.Stream(ctx, s.queueStream())
	if err != nil {
		return err
	}
	s.consumer, err = s.queue.Consumer(ctx, consumerName)
	if err != nil {
		return err
	}
	s.records, err = s.js.KeyValue(ctx, s.prefix.Store("jobs"))
	if err != nil {
		return err
	}
	s.workers, err = s.js.KeyValue(ctx, s.prefix.Store("workers"))
	return err
}

// versioned is embedded in all that is stored.
type versioned struct {
	Format int `json:"format"`
}

// decode reads something stored, unless a later release wrote it.
func decode(what string, data []byte, into any) error {
	var v versioned
	if json.Unmarshal(data, &v) == nil && v.Format > format {
		return newer(what, v.Format)
	}
	if err := json.Unmarshal(data, into); err != nil {
		return network.Errorf(network.CodeInternal, "%s is damaged: %v", what, err)
	}
	return nil
}

func newer(what string, stored int) error {
	return network.Errorf(network.CodeNewerFormat,
		"%s has format %d, from a later flowd; this one reads format %d", what, stored, format)
}

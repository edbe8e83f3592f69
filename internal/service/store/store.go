// Package store keeps jobs in JetStream: a work queue of problems, a record of each
// job, objects for what fits no message, and a list of the daemons.
//
// The queue is the truth about what is left to do, and the record about who is
// doing it and what came of it. Every change to a record is a compare-and-set.
// docs/cluster.md gives the formats.
package store

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/network"
)

// format is the version of everything that this package stores.
const format = 1

// consumerName is the one consumer of the queue, which all daemons share.
const consumerName = "daemons"

// callTimeout bounds one call to JetStream.
const callTimeout = 2 * time.Second

// Store is one cluster's jobs.
type Store struct {
	conn     *nats.Conn
	js       jetstream.JetStream
	prefix   api.Prefix
	replicas int
	capacity int64 // in bytes, over all replicas; zero if it is not known

	queue            jetstream.Stream
	consumer         jetstream.Consumer
	records, workers jetstream.KeyValue
	// Clients share public, which expires. private holds what unfinished jobs need.
	public, private jetstream.ObjectStore
}

// Open creates whatever is missing. It uses nothing that nats-server 2.9 lacks.
func Open(ctx context.Context, conn *nats.Conn, c config.Config) (*Store, error) {
	js, err := jetstream.New(conn, jetstream.WithDefaultTimeout(callTimeout))
	if err != nil {
		return nil, err
	}
	s := &Store{
		conn: conn, js: js, prefix: api.Prefix(c.NATS.Prefix),
		replicas: c.NATS.Replicas, capacity: int64(c.Jobs.Storage) * int64(c.NATS.Replicas),
	}
	s.queue, err = js.CreateOrUpdateStream(ctx, jetstream.StreamConfig{
		Name: s.prefix.Store("queue"), Subjects: []string{s.prefix.Internal("queue")}, Replicas: s.replicas,
		Retention: jetstream.WorkQueuePolicy, MaxMsgs: c.Jobs.QueueLimit, Discard: jetstream.DiscardNew,
	})
	if err != nil {
		return nil, fmt.Errorf("creating the queue: %w", err)
	}
	s.consumer, err = s.queue.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{
		Durable: consumerName, AckPolicy: jetstream.AckExplicitPolicy, AckWait: c.Jobs.Lease, MaxAckPending: -1,
	})
	if err != nil {
		return nil, fmt.Errorf("creating the queue's consumer: %w", err)
	}
	if err := s.openBuckets(ctx, c.Jobs); err != nil {
		return nil, fmt.Errorf("creating the buckets: %w", err)
	}
	return s, nil
}

func (s *Store) openBuckets(ctx context.Context, c config.Jobs) (err error) {
	s.records, err = s.openKeyValue(ctx, s.prefix.Store("jobs"), c.Retention)
	if err != nil {
		return err
	}
	s.workers, err = s.openKeyValue(ctx, s.prefix.Store("workers"), c.Lease)
	if err != nil {
		return err
	}
	s.public, err = s.openObjects(ctx, s.prefix.Objects(), c.Retention)
	if err != nil {
		return err
	}
	s.private, err = s.openObjects(ctx, s.prefix.Store("work"), 0)
	return err
}

func (s *Store) openKeyValue(ctx context.Context, name string, ttl time.Duration) (jetstream.KeyValue, error) {
	err := s.createBucket(ctx, jetstream.StreamConfig{
		Name: "KV_" + name, Subjects: []string{"$KV." + name + ".>"}, MaxAge: ttl, MaxMsgsPerSubject: 1, DenyDelete: true,
	})
	if err != nil {
		return nil, err
	}
	return s.js.KeyValue(ctx, name)
}

func (s *Store) openObjects(ctx context.Context, name string, ttl time.Duration) (jetstream.ObjectStore, error) {
	err := s.createBucket(ctx, jetstream.StreamConfig{
		Name: "OBJ_" + name, Subjects: []string{"$O." + name + ".C.>", "$O." + name + ".M.>"}, MaxAge: ttl,
	})
	if err != nil {
		return nil, err
	}
	return s.js.ObjectStore(ctx, name)
}

// createBucket creates a bucket's stream as nats.go would, but without AllowDirect. That setting
// lets a replica answer a read, which may then miss a write that has been acknowledged.
func (s *Store) createBucket(ctx context.Context, c jetstream.StreamConfig) error {
	c.Replicas = s.replicas
	c.AllowRollup = true
	c.Discard = jetstream.DiscardNew
	_, err := s.js.CreateOrUpdateStream(ctx, c)
	return err
}

// Room returns the most bytes that a message or a record may carry.
func (s *Store) Room() int { return int(s.conn.MaxPayload()) - api.Headroom }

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

// failed gives a JetStream error its code.
func failed(doing string, err error) error {
	if _, coded := errors.AsType[*network.Error](err); err == nil || coded {
		return err
	}
	return network.Errorf(api.StoreCode(err), "%s: %v", doing, err)
}

// current returns a bucket's entries, oldest first.
func current(ctx context.Context, kv jetstream.KeyValue, options ...jetstream.WatchOpt) ([]jetstream.KeyValueEntry, error) {
	ctx, cancel := context.WithTimeout(ctx, 3*callTimeout)
	defer cancel()
	watcher, err := kv.WatchAll(ctx, append(options, jetstream.IgnoreDeletes())...)
	if err != nil {
		return nil, err
	}
	defer func() {
		_ = watcher.Stop()
		for range watcher.Updates() { //nolint:revive // its goroutine ends only once it is drained
		}
	}()
	var entries []jetstream.KeyValueEntry
	for entry := range watcher.Updates() {
		if entry == nil {
			return entries, nil
		}
		entries = append(entries, entry)
	}
	return nil, context.DeadlineExceeded
}

package store

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/network"
)

// Presence is a daemon's entry in the list of daemons. It expires after a lease.
type Presence struct {
	versioned
	api.Worker
	Instance string `json:"instance"` // one process; names need not be unique
	Release  string `json:"release"`  // daemons share a job only within one
	// Limits are those of the problems that it reads. A daemon of the first release states none.
	Limits *network.Limits `json:"limits,omitempty"`
	// Revision grows each time that any daemon renews its entry.
	Revision uint64 `json:"-"`
	// Renewed is when this one did, by the server's clock.
	Renewed time.Time `json:"-"`
}

// Register creates or renews a daemon's entry.
func (s *Store) Register(ctx context.Context, p Presence) error {
	p.Format = format
	data, err := json.Marshal(p)
	if err == nil {
		_, err = s.workers.Put(ctx, p.Instance, data)
	}
	return err
}

// Deregister removes a daemon's entry.
func (s *Store) Deregister(ctx context.Context, instance string) {
	_ = s.workers.Delete(ctx, instance) // or else it expires
}

// Daemons returns the daemons that are up, by name.
func (s *Store) Daemons(ctx context.Context) (daemons []Presence, _ error) {
	entries, err := current(ctx, s.workers)
	for _, entry := range entries {
		p := Presence{Revision: entry.Revision(), Renewed: entry.Created()}
		if decode("a daemon's entry", entry.Value(), &p) == nil {
			daemons = append(daemons, p)
		}
	}
	slices.SortFunc(daemons, func(a, b Presence) int { return cmp.Compare(a.Name, b.Name) })
	return daemons, api.StoreError("listing the daemons", err)
}

// current returns a bucket's entries, oldest first.
func current(ctx context.Context, kv jetstream.KeyValue) ([]jetstream.KeyValueEntry, error) {
	ctx, cancel := context.WithTimeout(ctx, 3*callTimeout)
	defer cancel()
	watcher, err := kv.WatchAll(ctx, jetstream.IgnoreDeletes())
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
		// An entry that is renewed while the bucket is read comes twice.
		entries = slices.DeleteFunc(entries, func(earlier jetstream.KeyValueEntry) bool { return earlier.Key() == entry.Key() })
		entries = append(entries, entry)
	}
	return nil, context.DeadlineExceeded
}

// Workers returns the daemons as clients see them.
func (s *Store) Workers(ctx context.Context) ([]api.Worker, error) {
	daemons, err := s.Daemons(ctx)
	workers := []api.Worker{}
	for _, p := range daemons {
		workers = append(workers, p.Worker)
	}
	return workers, err
}

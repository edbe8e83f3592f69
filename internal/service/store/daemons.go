package store

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"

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
// It lists their keys and then reads each, since a watcher may miss an entry that is renewed meanwhile, or give it twice.
func (s *Store) Daemons(ctx context.Context) ([]Presence, error) {
	ctx, cancel := context.WithTimeout(ctx, 3*callTimeout)
	defer cancel()
	instances, err := s.instances(ctx)
	if err != nil {
		return nil, api.StoreError("listing the daemons", err)
	}
	daemons := make([]Presence, len(instances))
	var reading errgroup.Group
	for i, instance := range instances {
		reading.Go(func() (err error) {
			daemons[i], err = s.presenceOf(ctx, instance)
			return err
		})
	}
	if err := reading.Wait(); err != nil {
		return nil, api.StoreError("listing the daemons", err)
	}
	daemons = slices.DeleteFunc(daemons, func(p Presence) bool { return p.Revision == 0 })
	slices.SortFunc(daemons, func(a, b Presence) int { return cmp.Compare(a.Name, b.Name) })
	return daemons, nil
}

// instances returns the keys of the daemons' entries, with those that were deleted lately.
func (s *Store) instances(ctx context.Context) (keys []string, _ error) {
	stream, err := s.js.Stream(ctx, s.workersStream())
	if err != nil {
		return nil, err
	}
	info, err := stream.Info(ctx, jetstream.WithSubjectFilter(">"))
	if err != nil {
		return nil, err
	}
	for subject := range info.State.Subjects {
		keys = append(keys, strings.TrimPrefix(subject, s.keyPrefix("workers")))
	}
	return keys, nil
}

// presenceOf returns no revision for an entry that is gone, or that cannot be understood.
func (s *Store) presenceOf(ctx context.Context, instance string) (p Presence, _ error) {
	entry, err := s.workers.Get(ctx, instance)
	if errors.Is(err, jetstream.ErrKeyNotFound) {
		return p, nil
	} else if err != nil {
		return p, err
	}
	if damage := decode("a daemon's entry", entry.Value(), &p); damage == nil {
		p.Revision, p.Renewed = entry.Revision(), entry.Created()
	}
	return p, nil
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

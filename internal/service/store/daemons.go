package store

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"

	"github.com/flowd-engine/flowd/client"
)

// Presence is a daemon's entry in the list of daemons. It expires after a lease.
type Presence struct {
	versioned
	client.Worker
	Instance string `json:"instance"` // one process; names need not be unique
	Release  string `json:"release"`  // daemons share a job only within one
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
		var p Presence
		if decode("a daemon's entry", entry.Value(), &p) == nil {
			daemons = append(daemons, p)
		}
	}
	slices.SortFunc(daemons, func(a, b Presence) int { return cmp.Compare(a.Name, b.Name) })
	return daemons, failed("listing the daemons", err)
}

package jobs

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
)

// The queue is first in, first out. A job with a priority is also announced to all daemons, which may take it out of turn.
// The announcements are only hints: the job's record decides who runs it, and a lost one only leaves it in its place.
// A job that runs out of turn has no lease. So its daemon keeps announcing it, and another takes it once that stops.
const (
	// mostOutOfTurn is how many jobs a daemon takes so, before it takes the oldest. So none is starved.
	mostOutOfTurn = 3
	mostUrgent    = 10_000
)

// hint says that a job with a priority is waiting. With no priority, it says that the job waits no more.
type hint struct {
	ID       string `json:"id"`
	Sequence uint64 `json:"sequence"`
	Priority int    `json:"priority,omitempty"`
	// Held says that it runs out of turn.
	Held  bool `json:"held,omitempty"`
	heard time.Time
}

func hintOf(r *store.Record) hint {
	h := hint{ID: r.ID, Sequence: r.Sequence, Held: r.State == api.StateRunning && r.OutOfTurn}
	if r.State == api.StateQueued {
		h.Priority = r.Priority()
	}
	return h
}

func (h hint) compare(other hint) int {
	return cmp.Or(cmp.Compare(other.Priority, h.Priority), cmp.Compare(h.Sequence, other.Sequence))
}

// urgent is the waiting jobs with a priority that a daemon has heard of, the next to run first.
type urgent struct {
	mu    sync.Mutex
	hints []hint
	held  map[string]hint // by id
}

func (u *urgent) note(h hint) {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.hints = slices.DeleteFunc(u.hints, func(old hint) bool { return old.ID == h.ID })
	delete(u.held, h.ID)
	switch {
	case len(u.hints)+len(u.held) >= mostUrgent:
	case h.Held:
		if u.held == nil {
			u.held = map[string]hint{}
		}
		h.heard = time.Now()
		u.held[h.ID] = h
	case h.Priority > 0:
		at, _ := slices.BinarySearchFunc(u.hints, h, hint.compare)
		u.hints = slices.Insert(u.hints, at, h)
	}
}

// pop returns a held job that has not been announced for a lease, or else the next that waits.
func (u *urgent) pop(lease time.Duration) (h hint, found bool) {
	u.mu.Lock()
	defer u.mu.Unlock()
	for id, held := range u.held {
		if time.Since(held.heard) > lease {
			delete(u.held, id)
			return held, true
		}
	}
	if len(u.hints) == 0 {
		return h, false
	}
	h, u.hints = u.hints[0], u.hints[1:]
	return h, true
}

// passing returns how many of the jobs run before one, and how many of those were submitted after it.
func (u *urgent) passing(h hint) (before, later int) {
	u.mu.Lock()
	defer u.mu.Unlock()
	before, _ = slices.BinarySearchFunc(u.hints, h, hint.compare)
	for _, other := range u.hints[:before] {
		if other.Sequence > h.Sequence {
			later++
		}
	}
	return before, later
}

// announce tells all daemons whether a job with a priority is waiting, or runs out of turn.
func (s *Service) announce(r *store.Record) {
	if r.Priority() == 0 {
		return
	}
	s.urgent.note(hintOf(r))
	data, _ := json.Marshal(hintOf(r)) // a string and numbers
	s.Publish(s.Prefix.Internal("urgent"), data)
}

func (s *Service) hear(_ context.Context, msg *nats.Msg) (any, error) {
	var h hint
	err := json.Unmarshal(msg.Data, &h)
	if err == nil {
		s.urgent.note(h)
	}
	return nil, err
}

// recallUrgent finds the jobs with a priority that were announced before this daemon started, among the latest.
func (s *Service) recallUrgent(ctx context.Context) {
	if waiting, err := s.Store.Waiting(ctx); err != nil || waiting == 0 {
		return
	}
	page, _ := s.Store.List(ctx, api.Query{}, api.Room(s.Conn.MaxPayload())) // They are only hints.
	for _, job := range page.Jobs {
		if job.State == api.StateDone || job.Options == nil || (*job.Options)["priority"] == "" {
			continue
		}
		if r, err := s.Store.Record(ctx, job.ID); err == nil {
			s.urgent.note(hintOf(r))
		}
	}
}

// nextUrgent returns the most urgent job that this daemon can run, or nil.
func (s *Service) nextUrgent(ctx context.Context) *store.Delivery {
	lease := s.Store.Lease()
	for h, found := s.urgent.pop(lease); found; h, found = s.urgent.pop(lease) {
		if d, err := s.Store.OutOfTurn(ctx, h.ID, h.Sequence); err == nil && s.fits(d) {
			d.Lapsed = h.Held
			return d
		}
	}
	return nil
}

// placeOf returns the place of a queued job, from 1, or 0 if it has none or the queue does not say.
func (s *Service) placeOf(ctx context.Context, r *store.Record) int {
	if r.State != api.StateQueued {
		return 0
	}
	before, later := s.urgent.passing(hintOf(r))
	if r.Priority() > 0 {
		return 1 + before
	}
	ahead, err := s.Store.Ahead(ctx, r)
	if err != nil {
		return 0
	}
	return 1 + ahead + later
}

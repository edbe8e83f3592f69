package store

import (
	"context"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// survey is the store as a check found it. Operators and other daemons may change it at any time.
type survey struct {
	queue, records, workers, public, private *jetstream.StreamInfo
	consumer                                 *jetstream.ConsumerInfo
	taken                                    time.Time
}

// health is what the checks have found.
type health struct {
	mu      sync.Mutex
	last    survey
	settles time.Time
}

func (h *health) latest() survey {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.last
}

func (h *health) unsettle() {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.settles = time.Now().Add(settleTime)
}

// silent reports whether the store has gone unheard for long enough to put leases at risk.
func (h *health) silent() bool {
	last := h.latest()
	return last.consumer != nil && time.Since(last.taken) > last.consumer.Config.AckWait/2
}

func (h *health) record(found survey) {
	last := h.latest()
	shortened := last.consumer != nil && found.consumer.Config.AckWait < last.consumer.Config.AckWait
	if shortened || h.silent() {
		h.unsettle()
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	h.last = found
}

// Check returns nil if every part of the store answers.
func (s *Store) Check(ctx context.Context) error {
	if !s.conn.IsConnected() {
		return nats.ErrDisconnected
	}
	var found survey
	for name, info := range map[string]**jetstream.StreamInfo{
		s.queueStream(): &found.queue, s.recordsStream(): &found.records, s.workersStream(): &found.workers,
		s.public.Stream(): &found.public, s.private.Stream(): &found.private,
	} {
		stream, err := s.js.Stream(ctx, name)
		if err != nil {
			return err
		}
		*info = stream.CachedInfo()
	}
	consumer, err := s.queue.Consumer(ctx, consumerName)
	if err != nil {
		return err
	}
	found.consumer = consumer.CachedInfo()
	found.taken = time.Now()
	s.health.record(found)
	return nil
}

// Lease returns the cluster's lease, which is that of the daemon that started last.
func (s *Store) Lease() time.Duration { return s.health.latest().consumer.Config.AckWait }

// Settles returns the time from which an expired lease proves that its daemon is lost. Before it, the server
// may have stalled or the lease been shortened, and then the leases of live daemons expire too.
// It needs a check several times in each lease.
func (s *Store) Settles() time.Time {
	if s.health.silent() {
		s.health.unsettle()
	}
	s.health.mu.Lock()
	defer s.health.mu.Unlock()
	return s.health.settles
}

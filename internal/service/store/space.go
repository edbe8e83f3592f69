package store

import (
	"context"
	"math"
	"strconv"

	"github.com/dustin/go-humanize"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/network"
)

// Room returns the most bytes that a message or a record may carry.
func (s *Store) Room() int64 {
	limit := s.conn.MaxPayload()
	if s.config.NATS.Domain != "" {
		limit = limit / 4 * 3 // What is stored is read back in base64, and a leaf node holds that to the limit too.
	}
	seen := s.health.latest()
	for _, stream := range []*jetstream.StreamInfo{seen.queue, seen.records} {
		if size := stream.Config.MaxMsgSize; size > 0 {
			limit = min(limit, int64(size))
		}
	}
	return api.Room(limit)
}

// account returns the use and the limits that apply to streams with so many replicas, summed over the replicas.
func (s *Store) account(ctx context.Context, replicas int) (jetstream.Tier, error) {
	info, err := s.js.AccountInfo(ctx)
	if err != nil {
		return jetstream.Tier{}, err
	}
	if tier, tiered := info.Tiers["R"+strconv.Itoa(replicas)]; tiered {
		tier.Limits.MaxStore *= int64(replicas)
		return tier, nil
	}
	return info.Tier, nil
}

// Space is the use of the store, or of one of its streams, under each limit that is known.
type Space []usage

type usage struct {
	place          string
	used, capacity int64
}

// Purpose says how far a write may fill the store.
type Purpose int

const (
	// NewWork may fill three quarters. A store with no room at all could finish none of its jobs, and so would never drain.
	NewWork Purpose = iota
	// AcceptedWork is what it takes to finish, read or shrink what has been acknowledged. It may fill the store to its brim.
	AcceptedWork
)

func (u usage) left(p Purpose) int64 {
	switch {
	case u.capacity <= 0:
		return math.MaxInt64
	case p == NewWork:
		return u.capacity/4*3 - u.used
	case u.used >= u.capacity: // The capacity may be stated too low, so the server is left to decide.
		return math.MaxInt64
	}
	return api.Brim(u.capacity) - u.used
}

// Left returns the bytes that are left for a purpose. They may be negative.
func (s Space) Left(p Purpose) int64 {
	least := int64(math.MaxInt64)
	for _, u := range s {
		least = min(least, u.left(p))
	}
	return least
}

// Admit returns an error with the code "full" unless so many more bytes fit.
func (s Space) Admit(size int64, p Purpose) error {
	for _, u := range s {
		if size > u.left(p) {
			return network.Errorf(network.CodeFull, "%s holds %s of its %s, and keeps the rest for the work that it has accepted",
				u.place, humanize.IBytes(uint64(u.used)), humanize.IBytes(uint64(u.capacity)))
		}
	}
	return nil
}

// space measures one replica of the whole store. If it cannot, it knows of no limit, and the write will tell.
func (s *Store) space(ctx context.Context) Space {
	replicas := max(s.health.latest().queue.Config.Replicas, 1)
	account, err := s.account(ctx, replicas)
	if err != nil {
		return nil
	}
	capacity := int64(s.config.Jobs.Storage)
	if limit := account.Limits.MaxStore / int64(replicas); limit > 0 && (capacity == 0 || limit < capacity) {
		capacity = limit
	}
	return Space{{"the store", int64(account.Store) / int64(replicas), capacity}}
}

// Use returns the bytes that one replica of the store holds, and may hold. They are NaN if it is out of reach.
func (s *Store) Use(ctx context.Context) (used, capacity float64) {
	whole := s.space(ctx)
	if whole == nil {
		return math.NaN(), math.NaN()
	}
	return float64(whole[0].used), float64(whole[0].capacity)
}

func spaceOf(stream *jetstream.StreamInfo) Space {
	return Space{{"the stream " + stream.Config.Name, int64(stream.State.Bytes), stream.Config.MaxBytes}}
}

func (s *Store) measure(ctx context.Context, name string) (*jetstream.StreamInfo, error) {
	stream, err := s.js.Stream(ctx, name)
	if err != nil {
		return nil, api.StoreError("measuring the stream "+name, err)
	}
	return stream.CachedInfo(), nil
}

// spaceWith measures the whole store and one stream, both at once.
func (s *Store) spaceWith(ctx context.Context, name string) (Space, error) {
	whole := make(chan Space, 1)
	go func() { whole <- s.space(ctx) }()
	stream, err := s.measure(ctx, name)
	if err != nil {
		return nil, err
	}
	return append(spaceOf(stream), <-whole...), nil
}

// admitToRecords asks the server only if the records' bucket has a limit of its own.
func (s *Store) admitToRecords(ctx context.Context, size int64, p Purpose) error {
	if s.health.latest().records.Config.MaxBytes <= 0 {
		return nil
	}
	records, err := s.measure(ctx, s.recordsStream())
	if err != nil {
		return err
	}
	return spaceOf(records).Admit(size, p)
}

// admitToQueue holds the queue to jobs.queue_limit, and to its size.
func (s *Store) admitToQueue(ctx context.Context, size int64) error {
	queue, err := s.measure(ctx, s.queueStream())
	if err != nil {
		return err
	}
	if limit := s.config.Jobs.QueueLimit; s.namesQueueLimit() && queue.State.Msgs >= uint64(limit) {
		return network.Errorf(network.CodeFull, "the queue holds %d jobs, and jobs.queue_limit is %d", queue.State.Msgs, limit)
	}
	return spaceOf(queue).Admit(size, AcceptedWork) // Nothing else is written to it, so it keeps no quarter free.
}

// admitResult lets a short result pass unasked, since its job's record holds the room for it.
func (s *Store) admitResult(ctx context.Context, size int64) error {
	if size <= reservedRecord {
		return nil
	}
	return s.space(ctx).Admit(size, AcceptedWork)
}

package store

import (
	"context"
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

// usage returns the bytes of one replica of the store. The capacity is zero if it is not known.
func (s *Store) usage(ctx context.Context) (used, capacity int64) {
	replicas := max(s.health.latest().queue.Config.Replicas, 1)
	account, err := s.account(ctx, replicas)
	if err != nil {
		return 0, 0 // The write will tell.
	}
	capacity = int64(s.config.Jobs.Storage)
	if limit := account.Limits.MaxStore / int64(replicas); limit > 0 && (capacity == 0 || limit < capacity) {
		capacity = limit
	}
	return int64(account.Store) / int64(replicas), capacity
}

func noRoom(place string, used, capacity int64, keptFor string) error {
	return network.Errorf(network.CodeFull, "%s holds %s of its %s, and keeps the rest for %s",
		place, humanize.IBytes(uint64(used)), humanize.IBytes(uint64(capacity)), keptFor)
}

// checkSpaceForWork refuses a problem, a checkpoint or a share that would leave the store over three
// quarters full. A store with no room at all could finish none of its jobs, and so would never drain.
func (s *Store) checkSpaceForWork(ctx context.Context, size int64) error {
	used, capacity := s.usage(ctx)
	if capacity > 0 && used+size > capacity/100*workPercent {
		return noRoom("the store", used, capacity, "results")
	}
	return nil
}

// checkSpaceInRecords refuses so many more bytes if the records' bucket has a limit of its own, and they would fill
// it past the percentage. It must never be full: nats-server 2.9.10 leaves a message's overhead out when it admits
// it, and then drops the oldest message to make room.
func (s *Store) checkSpaceInRecords(ctx context.Context, size, percent int64) error {
	if s.health.latest().records.Config.MaxBytes <= 0 {
		return nil
	}
	records, err := s.js.Stream(ctx, s.recordsStream())
	if err != nil {
		return api.StoreError("measuring the records", err)
	}
	info := records.CachedInfo()
	if used, capacity := int64(info.State.Bytes), info.Config.MaxBytes; capacity > 0 && used+size > capacity*percent/100 {
		return noRoom("the bucket "+s.prefix.Store("jobs"), used, capacity, "unfinished jobs")
	}
	return nil
}

// checkSpaceInQueue holds the queue to jobs.queue_limit, and like the records it keeps it short of its size limit.
func (s *Store) checkSpaceInQueue(ctx context.Context, size int64) error {
	queue, err := s.js.Stream(ctx, s.queueStream())
	if err != nil {
		return api.StoreError("measuring the queue", err)
	}
	state, capacity := queue.CachedInfo().State, queue.CachedInfo().Config.MaxBytes
	if limit := s.config.Jobs.QueueLimit; s.namesQueueLimit() && state.Msgs >= uint64(limit) {
		return network.Errorf(network.CodeFull, "the queue holds %d jobs, and jobs.queue_limit is %d", state.Msgs, limit)
	}
	if used := int64(state.Bytes); capacity > 0 && used+size > capacity*brimPercent/100 {
		return noRoom("the queue", used, capacity, "jobs that are on their way")
	}
	return nil
}

// checkSpaceForResult refuses a result that would fill the store to the brim. The server would then refuse
// every write, even those that end the other jobs.
func (s *Store) checkSpaceForResult(ctx context.Context, size int64) error {
	if size <= reservedRecord {
		return nil
	}
	used, capacity := s.usage(ctx)
	if used >= capacity { // The capacity is not known, or it is stated too low.
		return nil
	}
	if used+size > capacity-min(capacity/16, mostSpare) {
		return noRoom("the store", used, capacity, "records")
	}
	return nil
}

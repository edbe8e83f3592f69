package store

import (
	"github.com/nats-io/nats.go/jetstream"
)

func (s *Store) queueStream() string   { return s.prefix.Store("queue") }
func (s *Store) recordsStream() string { return "KV_" + s.prefix.Store("jobs") }
func (s *Store) workersStream() string { return "KV_" + s.prefix.Store("workers") }

func (s *Store) keyPrefix(bucket string) string { return "$KV." + s.prefix.Store(bucket) + "." }

// layout returns the streams as flowd creates them with these settings. The last is that of the models.
//
// The buckets are as nats.go would make them, but without AllowDirect. That setting lets a replica answer
// a read, which may then miss a write that has been acknowledged. The records have no MaxAge, since the
// server cannot tell a finished job from an unfinished one.
func (s *Store) layout(with settings) []jetstream.StreamConfig {
	// These percentages are a judgement. They apply only where an account wants a size for each stream.
	percent := func(p int64) int64 { return with.Storage / 100 * p }
	streams := []jetstream.StreamConfig{{
		Name: s.queueStream(), Subjects: []string{s.prefix.Internal("queue")}, MaxBytes: percent(18),
		Retention: jetstream.WorkQueuePolicy, MaxMsgs: with.QueueLimit,
	}, {
		Name: s.recordsStream(), Subjects: []string{s.keyPrefix("jobs") + ">"}, MaxBytes: percent(20),
		AllowRollup: true, MaxMsgsPerSubject: 1, DenyDelete: true,
	}, {
		Name: s.workersStream(), Subjects: []string{s.keyPrefix("workers") + ">"}, MaxBytes: percent(1),
		AllowRollup: true, MaxMsgsPerSubject: 1, DenyDelete: true, MaxAge: s.config.Jobs.Lease,
	}, {
		Name: s.public.Stream(), Subjects: s.public.Subjects(), MaxBytes: percent(30),
		AllowRollup: true, MaxAge: with.Retention,
	}, {
		Name: s.private.Stream(), Subjects: s.private.Subjects(), MaxBytes: percent(30),
		AllowRollup: true,
	}, {
		Name: s.snapshots.Stream(), Subjects: append(s.snapshots.Subjects(), s.logSubject("*")), MaxBytes: percent(1),
		AllowRollup: true,
	}}
	for i := range streams {
		streams[i].Replicas = s.config.NATS.Replicas
		streams[i].Discard = jetstream.DiscardNew
		if with.largestStream > 0 {
			streams[i].MaxBytes = min(streams[i].MaxBytes, with.largestStream)
		}
	}
	return streams
}

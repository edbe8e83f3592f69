package store

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

// settings are the keys that shape the streams. Those that were last applied are kept as the
// description of the queue's consumer. A limit that does not follow from them is an operator's own.
type settings struct {
	QueueLimit int64         `json:"queue_limit"`
	Retention  time.Duration `json:"retention"`
	Storage    int64         `json:"storage,omitempty"` // zero unless the account wants a size for each stream
	// SizesModels is missing if the second release wrote last. That one leaves the stream of models at its first size.
	SizesModels bool `json:"sizes_models,omitempty"`

	largestStream int64 // the account's limit, if it has one
}

// A key that is left at its default names nothing.
func (s *Store) namesQueueLimit() bool {
	return s.config.Jobs.QueueLimit != config.Default().Jobs.QueueLimit
}
func (s *Store) namesRetention() bool {
	return s.config.Jobs.Retention != config.Default().Jobs.Retention
}

// lastSettings returns the settings that were last applied, and the lease. Both are zero in a new store.
func (s *Store) lastSettings(ctx context.Context) (last settings, lease time.Duration, _ error) {
	consumer, err := s.js.Consumer(ctx, s.queueStream(), consumerName)
	if isMissing(err) {
		return last, 0, nil
	} else if err != nil {
		return last, 0, err
	}
	c := consumer.CachedInfo().Config
	if json.Unmarshal([]byte(c.Description), &last) == nil {
		return last, c.AckWait, nil
	}
	// The first release leaves no description, but it gives the retention to the records as their age limit.
	records, err := s.js.Stream(ctx, s.recordsStream())
	if isMissing(err) {
		return last, c.AckWait, nil
	} else if err != nil {
		return last, 0, err
	}
	last.Retention = records.CachedInfo().Config.MaxAge
	return last, c.AckWait, nil
}

// nextSettings returns the settings to apply. Only a retention that is named may shrink,
// because nats-server 2.9 deletes messages to meet a lower limit on their number or size.
func (s *Store) nextSettings(ctx context.Context, last settings) (settings, error) {
	c := s.config.Jobs
	next := settings{QueueLimit: max(last.QueueLimit, c.QueueLimit), Retention: max(last.Retention, c.Retention)}
	next.SizesModels = true
	if s.namesRetention() {
		next.Retention = c.Retention
	}
	account, err := s.account(ctx, s.config.NATS.Replicas)
	if err != nil {
		return next, err
	}
	next.largestStream = account.Limits.StoreMaxStreamBytes
	if account.Limits.MaxBytesRequired {
		next.Storage = max(last.Storage, int64(c.Storage))
	}
	return next, nil
}

// anySize stands for a size that flowd gave a stream, and that is not known.
const anySize = -1

// adjusted returns an existing stream's configuration, changed no more than it must be.
// last and next are that stream in the layouts of the last and the next settings.
func (s *Store) adjusted(have, last, next jetstream.StreamConfig) jetstream.StreamConfig {
	// Without these, a full stream would drop its oldest messages, and a read might be stale.
	have.Discard = next.Discard
	have.AllowDirect = false
	have.AllowRollup = have.AllowRollup || next.AllowRollup

	have.Replicas = max(have.Replicas, next.Replicas)
	switch {
	case have.MaxMsgs <= 0:
	case have.MaxMsgs == last.MaxMsgs:
		have.MaxMsgs = next.MaxMsgs
	case have.Name == s.queueStream() && s.namesQueueLimit():
		have.MaxMsgs = max(have.MaxMsgs, s.config.Jobs.QueueLimit)
	}
	if have.MaxBytes > 0 && (have.MaxBytes == last.MaxBytes || last.MaxBytes == anySize) {
		have.MaxBytes = max(have.MaxBytes, next.MaxBytes)
	}
	switch have.Name {
	case s.workersStream():
		have.MaxAge = next.MaxAge
	case s.recordsStream(), s.public.Stream():
		if have.MaxAge == last.MaxAge || s.namesRetention() {
			have.MaxAge = next.MaxAge
		}
	}
	if have.MaxAge > 0 {
		have.Duplicates = min(have.Duplicates, have.MaxAge) // The server insists.
	}
	return have
}

// isMissing reports whether err says that a stream or the consumer does not exist.
func isMissing(err error) bool {
	return errors.Is(err, jetstream.ErrStreamNotFound) || errors.Is(err, jetstream.ErrConsumerNotFound)
}

// explained names the key to change, if the server will never create a stream as it is.
func explained(err error) error {
	const noRoom, notClustered, sizeRequired = 10047, 10074, 10113
	if e, ok := errors.AsType[*jetstream.APIError](err); ok {
		switch e.ErrorCode {
		case noRoom:
			return network.Errorf(network.CodeBadOption, "the account has no room for jobs.storage: %s", e.Description)
		case notClustered:
			return network.Errorf(network.CodeBadOption, "nats.replicas must be 1 on a server that is not in a cluster")
		case sizeRequired:
			return network.Errorf(network.CodeBadOption, "the account requires a size for each stream, so set jobs.storage")
		}
	}
	return err
}

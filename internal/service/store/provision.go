package store

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/internal/service/api"
)

// provision creates the streams that are missing, and applies this daemon's settings to the others.
func (s *Store) provision(ctx context.Context) error {
	last, lease, err := s.lastSettings(ctx)
	if err != nil {
		return fmt.Errorf("reading the store's settings: %w", err)
	}
	next, err := s.nextSettings(ctx, last)
	if err != nil {
		return fmt.Errorf("reading the account's limits: %w", err)
	}
	last.largestStream = next.largestStream
	before := s.layout(last)
	for i, stream := range s.layout(next) {
		switch {
		case stream.Name == s.recordsStream():
			before[i].MaxAge = last.Retention // as the first release sets it
		case stream.Name == s.snapshots.Stream() && !last.SizesModels:
			before[i].MaxBytes = anySize
		}
		err := s.adjustStream(ctx, before[i], stream)
		if isMissing(err) && stream.Name == s.snapshots.Stream() {
			continue // The first model makes it.
		} else if isMissing(err) {
			_, err = s.js.CreateStream(ctx, stream)
		}
		if err != nil {
			return fmt.Errorf("the stream %s: %w", stream.Name, explained(err))
		}
	}
	description, err := json.Marshal(next)
	if err != nil {
		return err
	}
	_, err = s.js.CreateOrUpdateConsumer(ctx, s.queueStream(), jetstream.ConsumerConfig{
		Durable: consumerName, Description: string(description),
		AckPolicy: jetstream.AckExplicitPolicy, AckWait: s.config.Jobs.Lease, MaxAckPending: -1,
	})
	if err != nil {
		return fmt.Errorf("the queue's consumer: %w", err)
	}
	if s.config.Jobs.Lease < lease { // The other daemons do not know yet that they must renew sooner.
		s.health.unsettle()
	}
	return nil
}

// ProvideModels makes the stream of models if it is missing, by the settings that the other streams have.
func (s *Store) ProvideModels(ctx context.Context) error {
	_, err := s.js.Stream(ctx, s.snapshots.Stream())
	if isMissing(err) {
		err = s.createModelsStream(ctx)
	}
	return api.StoreError("making the stream of models", err)
}

func (s *Store) createModelsStream(ctx context.Context) error {
	last, _, err := s.lastSettings(ctx)
	if err != nil {
		return err
	}
	next, err := s.nextSettings(ctx, last)
	if err != nil {
		return err
	}
	streams := s.layout(next)
	models := streams[len(streams)-1]
	models.Replicas = max(models.Replicas, s.health.latest().queue.Config.Replicas)
	_, err = s.js.CreateStream(ctx, models)
	return err
}

func (s *Store) adjustStream(ctx context.Context, last, next jetstream.StreamConfig) error {
	stream, err := s.js.Stream(ctx, next.Name)
	if err != nil {
		return err
	}
	have := stream.CachedInfo().Config
	want := s.adjusted(have, last, next)
	if reflect.DeepEqual(have, want) {
		return nil
	}
	_, err = s.js.UpdateStream(ctx, want)
	const unavailable = 503
	if refusal, ok := errors.AsType[*jetstream.APIError](err); ok && refusal.Code != unavailable {
		s.log.Warn("a stream keeps its settings, since the server refuses the new ones", "stream", next.Name, "error", err)
		return nil
	}
	return err
}

// Mend checks the store, and creates again whatever has been lost.
// It also lifts the age limit that a daemon of the first release puts on the records when it starts.
func (s *Store) Mend(ctx context.Context) error {
	err := s.Check(ctx)
	if isMissing(err) {
		s.log.Warn("a part of the store is gone, and is made again", "error", err)
		if err := s.provision(ctx); err != nil {
			return err
		}
		return s.Check(ctx)
	} else if err != nil {
		return err
	}
	seen := s.health.latest()
	if records := seen.records.Config; records.MaxAge > 0 && records.MaxAge == seen.public.Config.MaxAge {
		records.MaxAge = 0
		_, err = s.js.UpdateStream(ctx, records)
	}
	return err
}

package store

import (
	"context"
	"encoding/json"
	"slices"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/network"
)

// mostListed is the length of a list of jobs or models.
const mostListed = 200

// recent is the tail of the records' stream. It is read from the stream itself, so it has the
// records of any writer. Each is read once, and the older ones never.
type recent struct {
	cursor
	listings []listing // oldest first
}

type listing struct {
	subject  string
	sequence uint64
	written  time.Time
	status   *api.Status // nil if the record was deleted, or cannot be read
}

// latest returns the listings of the jobs whose records changed last, the oldest first, with their stream.
func (s *Store) latest(ctx context.Context) ([]listing, jetstream.Stream, error) {
	if err := s.recent.lock.Acquire(ctx, 1); err != nil {
		return nil, nil, err
	}
	defer s.recent.lock.Release(1)
	records, err := s.js.Stream(ctx, s.recordsStream())
	if err == nil {
		err = s.recent.update(ctx, records)
	}
	if err == nil {
		err = s.forgetExpired(ctx)
	}
	return slices.Clone(s.recent.listings), records, err
}

// update reads backwards from the end, a stretch at a time, until it has enough or meets what it has read before.
func (r *recent) update(ctx context.Context, records jetstream.Stream) error {
	state := records.CachedInfo().State
	if restarted := r.follow(records.CachedInfo()); restarted {
		r.listings = nil
	}
	var fresh []listing
	rewritten := map[string]bool{}
	first := max(state.FirstSeq, r.read+1)
	for end := state.LastSeq + 1; end > first && len(fresh) < mostListed; {
		start := end - min(end-first, mostListed)
		stretch, err := collect(ctx, records, ">", start, end-1, listingOf)
		if err != nil {
			return err
		}
		for _, e := range slices.Backward(stretch) {
			if e.status != nil && !rewritten[e.subject] {
				fresh = append(fresh, e)
			}
			rewritten[e.subject] = true
		}
		end = start
	}
	slices.Reverse(fresh)
	kept := slices.DeleteFunc(r.listings, func(e listing) bool { return rewritten[e.subject] || e.sequence < state.FirstSeq })
	all := slices.Concat(kept, fresh)
	r.listings = all[max(0, len(all)-mostListed):]
	r.read = state.LastSeq
	return nil
}

// forgetExpired drops the listings that a sweep has removed from the middle of the stream, which leaves no trace.
func (s *Store) forgetExpired(ctx context.Context) error {
	retention := s.retention()
	for i, e := range s.recent.listings {
		if e.status == nil || time.Since(e.written) < retention {
			continue
		}
		if _, err := s.Record(ctx, e.status.ID); IsNotFound(err) {
			s.recent.listings[i].status = nil
		} else if api.HasCode(err, network.CodeUnavailable) {
			return err
		}
	}
	return nil
}

func listingOf(msg *jetstream.RawStreamMsg) listing {
	e := listing{subject: msg.Subject, sequence: msg.Sequence, written: msg.Time}
	var r Record
	if err := decode("a record", msg.Data, &r); err != nil {
		return e
	}
	e.status = new(r.Status())
	result := new(network.Result)
	if err := json.Unmarshal(r.Result, result); err == nil {
		e.status.Result = result.WithoutVectors()
		e.status.Result.Findings, e.status.Result.Periods = network.Findings{}, nil // A list has no room for them.
		e.status.Result.Certificate = nil
		e.status.Result.Warnings, e.status.Result.Actors = nil, nil
	}
	return e
}

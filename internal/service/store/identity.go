package store

import (
	"context"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

// Identity tells a job that is submitted again from another job under its id. What is not known is empty.
type Identity struct {
	Digest        string `json:"digest,omitempty"` // of the problem's file
	OptionsDigest string `json:"options_digest,omitempty"`
}

// Identify returns the identity of a job. Options count by their values, so 60s is the same as 1m.
func Identify(in Input, options map[string]string, warmStart string) Identity {
	hash := sha256.New()
	fmt.Fprintf(hash, "%q", warmStart)
	for _, name := range slices.Sorted(maps.Keys(options)) {
		var parsed config.Options
		if err := parsed.Set(name, options[name]); err != nil {
			fmt.Fprintf(hash, "%q%q", name, options[name])
			continue
		}
		for name, text := range parsed.All() {
			fmt.Fprintf(hash, "%q%q", name, text)
		}
	}
	return Identity{Digest: in.joined().Digest, OptionsDigest: fmt.Sprintf("%x", hash.Sum(nil)[:16])}
}

// Match returns nil if the id is known and stands for this same job.
// Otherwise the error has the code "not_found", or "conflict" if the id stands for another job.
func (s *Store) Match(ctx context.Context, id string, submitted Identity) error {
	r, err := s.Record(ctx, id)
	if err != nil {
		return err
	}
	known := r.Identity
	if known == (Identity{}) { // The first release records no identity, but the queue has that of an unfinished job.
		job, err := s.queued(ctx, id, r.Sequence)
		if IsNotFound(err) {
			return nil
		} else if err != nil {
			return err
		}
		known = job.Identity
	}
	differ := func(a, b string) bool { return a != "" && b != "" && a != b }
	switch {
	case differ(known.Digest, submitted.Digest):
		return network.Errorf(network.CodeConflict, "the id %s belongs to a job with another problem; use a new id", id)
	case differ(known.OptionsDigest, submitted.OptionsDigest):
		return network.Errorf(network.CodeConflict, "the id %s belongs to a job with other options; use a new id", id)
	}
	return nil
}

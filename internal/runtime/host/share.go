package host

import (
	"slices"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/transport"
)

// Share is one endpoint's part of a run. Endpoint 0 has the coordinator.
type Share struct {
	Subject             string
	Endpoint, Endpoints int
	Silence             time.Duration
	All                 bool // as in [Network]
	// Specs has them all, but only this endpoint's with their builders.
	Specs []mesh.Spec
}

func (s *Share) owner(spec mesh.Spec) int {
	const rounding = 1e-9 // a position of k/n must go to endpoint k of n
	return int(spec.Position*float64(s.Endpoints) + rounding)
}

// Actors returns how many of the parts an endpoint has.
func (s *Share) Actors(endpoint int) (count int) {
	for _, spec := range s.Specs {
		if s.owner(spec) == endpoint {
			count++
		}
	}
	return count
}

// For returns the share of one endpoint, given the share with every builder, and
// whether it has any part.
func (s Share) For(endpoint int) (_ *Share, busy bool) {
	s.Endpoint = endpoint
	s.Specs = slices.Clone(s.Specs)
	for i, spec := range s.Specs {
		if s.owner(spec) != endpoint {
			s.Specs[i].Builder = nil
		}
		busy = busy || s.Specs[i].Builder != nil
	}
	return &s, busy
}

// Open opens the share's host. The coordinator is needed at endpoint 0 only, and
// the connection only if there is another endpoint or All is set.
func (s *Share) Open(conn *nats.Conn, coordinator mesh.Part) (*Host, error) {
	parts := []mesh.Part{coordinator}
	if s.Endpoint != 0 {
		parts[0] = Elsewhere{"0", mesh.CoordinatorName}
	}
	for _, spec := range s.Specs {
		if owner := s.owner(spec); owner == s.Endpoint {
			parts = append(parts, spec.Builder.Part())
		} else {
			parts = append(parts, Elsewhere{strconv.Itoa(owner), spec.Name})
		}
	}
	if s.Endpoints == 1 && !s.All {
		return Open(parts, nil)
	}
	settings := transport.Settings{Conn: conn, Subject: s.Subject, Name: strconv.Itoa(s.Endpoint), Timeout: s.Silence}
	return Open(parts, &Network{Settings: settings, All: s.All})
}

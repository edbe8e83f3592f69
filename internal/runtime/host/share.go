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
	// Roles has them all, but only this endpoint's with their builders.
	Roles []mesh.Role
}

func (s *Share) owner(role mesh.Role) int {
	const rounding = 1e-9 // a position of k/n must go to endpoint k of n
	return int(role.Position*float64(s.Endpoints) + rounding)
}

// For returns the share of one endpoint, given the share with every builder, and
// whether it has any part.
func (s Share) For(endpoint int) (_ *Share, busy bool) {
	s.Endpoint = endpoint
	s.Roles = slices.Clone(s.Roles)
	for i, role := range s.Roles {
		if s.owner(role) != endpoint {
			s.Roles[i].Builder = nil
		}
		busy = busy || s.Roles[i].Builder != nil
	}
	return &s, busy
}

// Open opens the share's host. The coordinator is needed at endpoint 0 only, and
// the connection only if there is another endpoint or All is set.
func (s *Share) Open(conn *nats.Conn, coordinator mesh.Part) (*Host, error) {
	parts := []mesh.Part{coordinator}
	if s.Endpoint != 0 {
		parts[0] = Elsewhere{"0", "coordinator"}
	}
	for _, role := range s.Roles {
		if owner := s.owner(role); owner == s.Endpoint {
			parts = append(parts, role.Builder.Part())
		} else {
			parts = append(parts, Elsewhere{strconv.Itoa(owner), role.Name})
		}
	}
	if s.Endpoints == 1 && !s.All {
		return Open(parts, nil)
	}
	settings := transport.Settings{Conn: conn, Subject: s.Subject, Name: strconv.Itoa(s.Endpoint), Timeout: s.Silence}
	return Open(parts, &Network{Settings: settings, All: s.All})
}

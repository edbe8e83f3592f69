package host

import (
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
	// Roles has them all, but only this endpoint's with their seeds.
	Roles []mesh.Role
}

func (s *Share) owner(role mesh.Role) int {
	const rounding = 1e-9
	return int(role.Where*float64(s.Endpoints) + rounding)
}

// For returns the share of one endpoint, given the share with every seed, and
// whether it has any part.
func (s Share) For(endpoint int) (_ *Share, busy bool) {
	s.Endpoint, s.Roles = endpoint, append([]mesh.Role(nil), s.Roles...)
	for i, role := range s.Roles {
		if s.owner(role) != endpoint {
			s.Roles[i].Seed = nil
		}
		busy = busy || s.Roles[i].Seed != nil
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
			parts = append(parts, role.Seed.Part())
		} else {
			parts = append(parts, Elsewhere{strconv.Itoa(owner), role.Name})
		}
	}
	if s.Endpoints == 1 && !s.All {
		return Open(parts, nil)
	}
	return Open(parts, &Network{transport.Settings{Conn: conn, Subject: s.Subject, Name: strconv.Itoa(s.Endpoint), Timeout: s.Silence}, s.All})
}

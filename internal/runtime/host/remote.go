package host

import (
	"crypto/rand"
	"errors"
	"slices"
	"strconv"
	"sync"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/transport"
)

// Elsewhere stands for a part that another endpoint holds.
type Elsewhere struct{ Endpoint, Part string }

// Name returns the part's name.
func (e Elsewhere) Name() string { return e.Part }

// Receive is never called, since the part has no actor here.
func (Elsewhere) Receive(*mesh.Message, mesh.Outbox) {}

// remotes holds the process behind each open host's address.
var remotes sync.Map

func resolve(pid *actor.PID) (actor.Process, bool) {
	r, ok := remotes.Load(pid.Address)
	if !ok {
		return nil, false
	}
	return r.(*remote), true
}

// remote is the process behind every PID that a host reaches over NATS. Such a
// PID's Id is the part's number.
type remote struct {
	address  string
	parts    []Elsewhere
	endpoint *transport.Endpoint
}

func (h *Host) connect(parts []mesh.Part, network *Network) (err error) {
	r := &remote{address: "nats/" + rand.Text(), parts: make([]Elsewhere, len(parts))}
	settings := network.Settings
	h.routes = slices.Clone(h.local)
	for id, part := range parts {
		where, elsewhere := part.(Elsewhere)
		if !elsewhere && !network.All {
			continue
		}
		if !elsewhere {
			where = Elsewhere{settings.Name, part.Name()}
		}
		r.parts[id], h.routes[id] = where, actor.NewPID(r.address, strconv.Itoa(id))
		if !slices.Contains(settings.Peers, where.Endpoint) {
			settings.Peers = append(settings.Peers, where.Endpoint)
		}
	}
	if r.endpoint, err = transport.Open(settings, h.deliver, h.end); err == nil {
		h.remote = r
		remotes.Store(r.address, r)
	}
	return err
}

func (h *Host) deliver(to mesh.ID, m *mesh.Message) bool {
	if uint(to) >= uint(len(h.local)) || uint(m.From) >= uint(len(h.local)) || h.local[to] == nil {
		return false
	}
	h.root.Send(h.local[to], m)
	return true
}

func (r *remote) close(cause error) {
	_, bereaved := errors.AsType[*transport.SilenceError](cause)
	remotes.Delete(r.address)
	r.endpoint.Close(bereaved)
}

func (r *remote) SendUserMessage(pid *actor.PID, message any) {
	id, _ := strconv.Atoi(pid.Id)
	r.endpoint.Send(r.parts[id].Endpoint, mesh.ID(id), r.parts[id].Part, message.(*mesh.Message))
}

// Each host stops its own actors, so no system message crosses.
func (*remote) SendSystemMessage(*actor.PID, any) {}
func (*remote) Stop(*actor.PID)                   {}

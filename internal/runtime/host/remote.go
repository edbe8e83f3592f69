package host

import (
	"crypto/rand"
	"errors"
	"runtime"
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
func (Elsewhere) Receive(mesh.Message, mesh.Outbox) {}

// Unpack refuses every packet, since none is for this endpoint.
func (Elsewhere) Unpack(mesh.Packet) mesh.Message { return nil }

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
	// prompt says that each message should leave at once. With many parts, they are better sent together.
	prompt bool
}

func (h *Host) connect(network *Network) error {
	r := &remote{address: "nats/" + rand.Text(), parts: make([]Elsewhere, len(h.parts))}
	r.prompt = len(h.parts) <= mostPromptParts
	settings := network.Settings
	settings.Load = h.meter.load
	settings.Sent = func(bytes int) { h.meter.add(transport.Load{Bytes: int64(bytes)}) }
	h.routes = slices.Clone(h.local)
	for id, part := range h.parts {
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
	endpoint, err := transport.Open(settings, h.deliver, h.end)
	if err != nil {
		return err
	}
	r.endpoint = endpoint
	h.remote = r
	remotes.Store(r.address, r)
	return nil
}

// deliver passes a packet to its part, and reports whether it is one that a part here can take.
func (h *Host) deliver(to mesh.ID, p mesh.Packet) bool {
	if uint(to) >= uint(len(h.parts)) || uint(p.From) >= uint(len(h.parts)) {
		return false
	}
	m := h.parts[to].Unpack(p)
	if m == nil {
		return false
	}
	h.root.Send(h.local[to], m)
	return true
}

func (r *remote) close(cause error) {
	_, lostPeer := errors.AsType[*transport.SilenceError](cause)
	remotes.Delete(r.address)
	r.endpoint.Close(lostPeer)
}

func (r *remote) SendUserMessage(pid *actor.PID, message any) {
	id, _ := strconv.Atoi(pid.Id)
	r.endpoint.Send(r.parts[id].Endpoint, mesh.ID(id), r.parts[id].Part, message.(mesh.Message).Pack())
	if r.prompt {
		// The connection writes from a goroutine of its own. If that had to wait for the sender's next step,
		// two daemons would take turns instead of working together.
		runtime.Gosched()
	}
}

// Each host stops its own actors, so no system message crosses.
func (*remote) SendSystemMessage(*actor.PID, any) {}
func (*remote) Stop(*actor.PID)                   {}

package relax

import "github.com/flowd-engine/flowd/internal/runtime/mesh"

// valuesMessage carries a block's boundary to a neighbour, after an update.
type valuesMessage struct {
	from    mesh.ID
	version int64 // the sender's count of updates
	values  []float64
}

// tickMessage is a block's reminder to itself to update. It waits in the queue
// behind the values that have already come, so the update sees them.
type tickMessage struct{ from mesh.ID }

// orderMessage, from the coordinator to all, asks for a snapshot.
type orderMessage struct {
	snapshot int64
	order    order
}

// frozenMessage carries a block's boundary in a snapshot to a neighbour.
type frozenMessage struct {
	from     mesh.ID
	snapshot int64
	values   []float64
}

// The names of the kinds on the wire.
const (
	kindValues = "values"
	kindTick   = "tick"
	kindOrder  = "order"
	kindFrozen = "frozen"
)

func (m *valuesMessage) Pack() mesh.Packet {
	return mesh.Packet{Kind: kindValues, From: m.from, Round: m.version, Values: m.values}
}

func (m *tickMessage) Pack() mesh.Packet { return mesh.Packet{Kind: kindTick, From: m.from} }

// Pack marks a full order by sending its margin as a fourth value.
func (m *orderMessage) Pack() mesh.Packet {
	values := []float64{float64(m.order.freezeAt), m.order.shift, m.order.damping, m.order.margin}
	if !m.order.full {
		values = values[:3]
	}
	return mesh.Packet{Kind: kindOrder, Round: m.snapshot, Values: values}
}

func (m *frozenMessage) Pack() mesh.Packet {
	return mesh.Packet{Kind: kindFrozen, From: m.from, Round: m.snapshot, Values: m.values}
}

// unpacker gives a part its Unpack method.
type unpacker struct{}

func (unpacker) Unpack(p mesh.Packet) mesh.Message {
	v := p.Values
	switch {
	case p.Kind == kindValues:
		return &valuesMessage{from: p.From, version: p.Round, values: v}
	case p.Kind == kindTick:
		return &tickMessage{from: p.From}
	case p.Kind == kindOrder && (len(v) == 3 || len(v) == 4):
		o := order{freezeAt: int64(v[0]), shift: v[1], damping: v[2], full: len(v) == 4}
		if o.full {
			o.margin = v[3]
		}
		return &orderMessage{snapshot: p.Round, order: o}
	case p.Kind == kindFrozen:
		return &frozenMessage{from: p.From, snapshot: p.Round, values: v}
	case p.Kind == mesh.KindCollect:
		return mesh.Collect{}
	}
	return nil
}

package vector

import "github.com/flowd-engine/flowd/internal/runtime/mesh"

// epoch is what the coordinator orders.
type epoch struct {
	length int
	// step is that of a flow of flowUnit, and accuracy how far a step may miss a shared bound.
	step, flowUnit, accuracy float64
}

type epochMessage struct{ epoch }

// singlesMessage carries the kernel's vectors at the boundary: the inflows, or how far the prices have moved in the epoch.
type singlesMessage struct {
	mesh.Stamp
	values []float32
}

// valuesMessage carries vectors at the boundary between epochs.
type valuesMessage struct {
	mesh.Stamp
	values []float64
}

// The names of the kinds on the wire.
const kindEpoch, kindStep, kindValues = "epoch", "step", "values"

func (m *epochMessage) Pack() mesh.Packet {
	return mesh.Packet{Kind: kindEpoch, Round: int64(m.length), Values: []float64{m.step, m.flowUnit, m.accuracy}}
}

func (m *singlesMessage) Pack() mesh.Packet {
	return mesh.Packet{Kind: kindStep, From: m.From, Round: m.Round, Singles: m.values}
}

func (m *valuesMessage) Pack() mesh.Packet {
	return mesh.Packet{Kind: kindValues, From: m.From, Round: m.Round, Values: m.values}
}

func (*shard) Unpack(p mesh.Packet) mesh.Message {
	switch v := p.Values; {
	case p.Kind == kindEpoch && len(v) == 3:
		return &epochMessage{epoch{length: int(p.Round), step: v[0], flowUnit: v[1], accuracy: v[2]}}
	case p.Kind == kindStep:
		return &singlesMessage{Stamp: p.Stamp(), values: p.Singles}
	case p.Kind == kindValues:
		return &valuesMessage{Stamp: p.Stamp(), values: v}
	case p.Kind == mesh.KindCollect:
		return mesh.Collect{}
	}
	return nil
}

// sums is what a shard reports at the end of an epoch.
// Those before largestSurplus are added, and of the others the largest counts.
type sums [sumCount]float64

const (
	sumCost       = iota
	sumGap        // the objective less the dual objective
	sumSurplus    // Σ r²
	sumFlowMoved  // Σ Δx²/t over the epoch
	sumPriceMoved // Σ Δπ²/s over the epoch
	sumStep       // the same two sums for the last step alone
	sumWork
	largestSurplus   // as a share of its row
	largestViolation // a negative reduced cost with no limit, as a share of its terms
	sumCount
)

package trips

import "github.com/flowd-engine/flowd/internal/runtime/mesh"

// epoch is what the coordinator orders.
type epoch struct {
	length int
	// step is that of a trip of flowUnit. costUnit is the cost of a typical arc.
	step, flowUnit, costUnit float64
}

type epochMessage struct{ epoch }

// vectorMessage is a shard's term of a sum that all need.
type vectorMessage struct {
	mesh.Stamp
	values []float64
}

// The names of the kinds on the wire.
const kindEpoch, kindLoads = "epoch", "loads"

func (m *epochMessage) Pack() mesh.Packet {
	return mesh.Packet{Kind: kindEpoch, Round: int64(m.length), Values: []float64{m.step, m.flowUnit, m.costUnit}}
}

func (m *vectorMessage) Pack() mesh.Packet {
	return mesh.Packet{Kind: kindLoads, From: m.From, Round: m.Round, Values: m.values}
}

func (*shard) Unpack(p mesh.Packet) mesh.Message {
	switch v := p.Values; {
	case p.Kind == kindEpoch && len(v) == 3:
		return &epochMessage{epoch{length: int(p.Round), step: v[0], flowUnit: v[1], costUnit: v[2]}}
	case p.Kind == kindLoads:
		return &vectorMessage{Stamp: p.Stamp(), values: v}
	case p.Kind == mesh.KindCollect:
		return mesh.Collect{}
	}
	return nil
}

// sums is what a shard reports at the end of an epoch. All but the last are added.
type sums [sumCount]float64

const (
	sumCost = iota
	sumBound
	sumFlowMoved   // Σ Δx²/t over the epoch
	sumTollMoved   // Σ Δy²/s over the epoch
	sumStep        // the same two sums for the last step alone
	sumStepWork    // of one step
	sumPricingWork // of one round of pricing
	largestOverload
	sumCount
)

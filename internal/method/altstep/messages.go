package altstep

import "github.com/flowd-engine/flowd/internal/runtime/mesh"

// epochMessage, from the coordinator to all, orders an epoch.
type epochMessage struct {
	iterations int64 // before the epoch
	epoch      epoch
}

// priceMessage goes from a node to its arcs at each step.
type priceMessage struct {
	from          mesh.ID
	step          int
	price, perArc float64 // perArc is the surplus over the degree
}

// flowMessage is an arc's answer to its two nodes.
type flowMessage struct {
	from mesh.ID
	step int
	flow float64 // above the lower bound
}

// picksMessage tells a neighbouring shard which of its halves join the working set.
type picksMessage struct {
	mesh.Stamp
	halves []int32 // as indices into the whole graph
}

// alphaMessage carries α at the boundary between two plain shards.
type alphaMessage struct {
	mesh.Stamp
	alpha []float64
}

// alpha32Message carries the kernel's α at the boundary between two sliced shards.
type alpha32Message struct {
	mesh.Stamp
	alpha []float32
}

// pricesMessage carries the prices at the boundary between two shards, at the end of an epoch.
type pricesMessage struct {
	mesh.Stamp
	prices []float64
}

// The names of the kinds on the wire.
const (
	kindEpoch  = "epoch"
	kindPrice  = "price"
	kindFlow   = "flow"
	kindPicks  = "picks"
	kindAlpha  = "alpha"
	kindPrices = "prices"
)

func (m *epochMessage) Pack() mesh.Packet {
	e := m.epoch
	values := []float64{float64(e.length), e.lambdaFlow, e.lambdaPrice, e.rho, e.unit}
	return mesh.Packet{Kind: kindEpoch, Round: m.iterations, Values: values}
}

func (m *priceMessage) Pack() mesh.Packet {
	return mesh.Packet{Kind: kindPrice, From: m.from, Round: int64(m.step), Values: []float64{m.price, m.perArc}}
}

func (m *flowMessage) Pack() mesh.Packet {
	return mesh.Packet{Kind: kindFlow, From: m.from, Round: int64(m.step), Values: []float64{m.flow}}
}

func (m *picksMessage) Pack() mesh.Packet {
	return mesh.Packet{Kind: kindPicks, From: m.From, Round: m.Round, Ints: m.halves}
}

func (m *alphaMessage) Pack() mesh.Packet {
	return mesh.Packet{Kind: kindAlpha, From: m.From, Round: m.Round, Values: m.alpha}
}

func (m *alpha32Message) Pack() mesh.Packet {
	return mesh.Packet{Kind: kindAlpha, From: m.From, Round: m.Round, Singles: m.alpha}
}

func (m *pricesMessage) Pack() mesh.Packet {
	return mesh.Packet{Kind: kindPrices, From: m.From, Round: m.Round, Values: m.prices}
}

// unpacker gives a part its Unpack method.
type unpacker struct{}

func (unpacker) Unpack(p mesh.Packet) mesh.Message {
	v := p.Values
	switch {
	case p.Kind == kindEpoch && len(v) == 5:
		e := epoch{length: int(v[0]), lambdaFlow: v[1], lambdaPrice: v[2], rho: v[3], unit: v[4]}
		return &epochMessage{iterations: p.Round, epoch: e}
	case p.Kind == mesh.KindCollect:
		return mesh.Collect{}
	case p.Kind == kindPrice && len(v) == 2:
		return &priceMessage{from: p.From, step: int(p.Round), price: v[0], perArc: v[1]}
	case p.Kind == kindFlow && len(v) == 1:
		return &flowMessage{from: p.From, step: int(p.Round), flow: v[0]}
	case p.Kind == kindPicks:
		return &picksMessage{Stamp: p.Stamp(), halves: p.Ints}
	case p.Kind == kindAlpha:
		return &alphaMessage{Stamp: p.Stamp(), alpha: v}
	case p.Kind == kindPrices:
		return &pricesMessage{Stamp: p.Stamp(), prices: v}
	}
	return nil
}

// Unpack reads α in float32. On the wire only the receiver tells the two kinds of α apart.
func (*slicedShard) Unpack(p mesh.Packet) mesh.Message {
	if p.Kind == kindAlpha {
		return &alpha32Message{Stamp: p.Stamp(), alpha: p.Singles}
	}
	return unpacker{}.Unpack(p)
}

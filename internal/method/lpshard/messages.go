package lpshard

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

// epochMessage, from the coordinator to all, orders an epoch.
type epochMessage struct {
	length     int
	parameters []float64 // from the method's Schedule, for its Rule
}

// linesMessage carries a shard's entries at the boundary to a neighbour. Either side may be empty.
type linesMessage struct {
	mesh.Stamp
	columns, rows []float64
}

// sumsMessage asks the coordinator to total some sums over all shards.
type sumsMessage struct {
	from mesh.ID
	sums []float64
}

// totalsMessage is the coordinator's answer to that.
type totalsMessage struct{ totals []float64 }

// pointMessage ends an epoch, with a shard's own values and duals, and its sums for the schedule.
type pointMessage struct {
	from       mesh.ID
	x, y, sums []float64
}

// The names of the kinds on the wire.
const (
	kindEpoch  = "epoch"
	kindLines  = "lines"
	kindSums   = "sums"
	kindTotals = "totals"
	kindPoint  = "point"
)

func (m *epochMessage) Pack() mesh.Packet {
	return mesh.Packet{Kind: kindEpoch, Round: int64(m.length), Values: m.parameters}
}

func (m *linesMessage) Pack() mesh.Packet {
	counts := []int32{int32(len(m.columns))}
	return mesh.Packet{Kind: kindLines, From: m.From, Round: m.Round, Ints: counts, Values: slices.Concat(m.columns, m.rows)}
}

func (m *sumsMessage) Pack() mesh.Packet {
	return mesh.Packet{Kind: kindSums, From: m.from, Values: m.sums}
}

func (m *totalsMessage) Pack() mesh.Packet { return mesh.Packet{Kind: kindTotals, Values: m.totals} }

func (m *pointMessage) Pack() mesh.Packet {
	counts := []int32{int32(len(m.x)), int32(len(m.y))}
	return mesh.Packet{Kind: kindPoint, From: m.from, Ints: counts, Values: slices.Concat(m.x, m.y, m.sums)}
}

// unpacker gives a part its Unpack method.
type unpacker struct{}

func (unpacker) Unpack(p mesh.Packet) mesh.Message {
	vectors := split(p.Values, p.Ints)
	switch {
	case p.Kind == kindEpoch:
		return &epochMessage{length: int(p.Round), parameters: p.Values}
	case p.Kind == kindLines && len(vectors) == 2:
		return &linesMessage{Stamp: p.Stamp(), columns: vectors[0], rows: vectors[1]}
	case p.Kind == kindSums:
		return &sumsMessage{from: p.From, sums: p.Values}
	case p.Kind == kindTotals:
		return &totalsMessage{totals: p.Values}
	case p.Kind == kindPoint && len(vectors) == 3:
		return &pointMessage{from: p.From, x: vectors[0], y: vectors[1], sums: vectors[2]}
	}
	return nil
}

// split cuts values into vectors of the given lengths, and one more for the rest.
// It returns nil if the lengths do not fit.
func split(values []float64, lengths []int32) [][]float64 {
	vectors := make([][]float64, 0, len(lengths)+1)
	for _, length := range lengths {
		if length < 0 || int(length) > len(values) {
			return nil
		}
		vectors = append(vectors, values[:length])
		values = values[length:]
	}
	return append(vectors, values)
}

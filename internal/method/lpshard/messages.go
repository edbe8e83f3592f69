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

// totalsMessage is the coordinator's answer to the shards' [mesh.Sums].
type totalsMessage struct{ totals []float64 }

// The names of the kinds on the wire.
const (
	kindEpoch  = "epoch"
	kindLines  = "lines"
	kindTotals = "totals"
)

func (m *epochMessage) Pack() mesh.Packet {
	return mesh.Packet{Kind: kindEpoch, Round: int64(m.length), Values: m.parameters}
}

func (m *linesMessage) Pack() mesh.Packet {
	lengths := []int64{int64(len(m.columns))}
	return mesh.Packet{Kind: kindLines, From: m.From, Round: m.Round, Longs: lengths, Values: slices.Concat(m.columns, m.rows)}
}

func (m *totalsMessage) Pack() mesh.Packet { return mesh.Packet{Kind: kindTotals, Values: m.totals} }

func (*part) Unpack(p mesh.Packet) mesh.Message {
	vectors := p.Vectors()
	switch {
	case p.Kind == kindEpoch:
		return &epochMessage{length: int(p.Round), parameters: p.Values}
	case p.Kind == kindLines && len(vectors) == 2:
		return &linesMessage{Stamp: p.Stamp(), columns: vectors[0], rows: vectors[1]}
	case p.Kind == kindTotals:
		return &totalsMessage{totals: p.Values}
	}
	return nil
}

package lpshard

import (
	"encoding/gob"
	"slices"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

func init() { gob.Register(new(Shard)) }

// The kinds of message, with what they carry in Values.
const (
	kindEpoch  = "epoch"  // coordinator to all: the order, with the length in Round
	kindLines  = "lines"  // shard to shard: columns and then rows at the boundary, with the count of columns in Ints
	kindSums   = "sums"   // shard to coordinator: sums to be totalled
	kindTotals = "totals" // the answer
	kindPoint  = "point"  // shard to coordinator: its values, duals and sums, with the first two counts in Ints
)

func shardID(index int) mesh.ID { return mesh.Coordinator + 1 + mesh.ID(index) }

// part runs a shard's rule.
type part struct {
	*Shard
	mesh.Rounds
	rule Rule
	need Need
}

// Part returns the shard's part.
func (s *Shard) Part() mesh.Part {
	if len(s.Neighbours) == 0 {
		s.Neighbours = []Neighbour{{Shard: s.Index}}
	}
	var peers []mesh.ID
	for _, n := range s.Neighbours {
		peers = append(peers, shardID(n.Shard))
	}
	return &part{Shard: s, Rounds: mesh.NewRounds(shardID(s.Index), peers), rule: s.Maker.Rule(s)}
}

func (p *part) Name() string { return p.Label }

func (p *part) Receive(m *mesh.Message, out mesh.Outbox) {
	switch m.Kind {
	case kindEpoch:
		p.rule.Begin(int(m.Round), m.Values)
		p.advance(out)
	case kindTotals:
		copy(p.need.Sums, m.Values)
		p.advance(out)
	default:
		p.Put(m)
	}
	for round := p.Take(); round != nil; round = p.Take() {
		for i, m := range round {
			if count, ghosts := m.Ints[0], p.Neighbours[i].FirstGhost; count > 0 {
				copy(p.need.Columns[ghosts[columns]:], m.Values[:count])
			}
			if values := m.Values[m.Ints[0]:]; len(values) > 0 {
				copy(p.need.Rows[p.Neighbours[i].FirstGhost[rows]:], values)
			}
		}
		p.advance(out)
	}
}

func (p *part) advance(out mesh.Outbox) {
	switch p.need = p.rule.Advance(); {
	case p.need.End:
		x, y := p.need.X[:len(p.Cost)], p.need.Y[:len(p.RowLower)]
		out.Send(mesh.Coordinator, &mesh.Message{
			Kind: kindPoint, From: shardID(p.Index), Ints: []int32{int32(len(x)), int32(len(y))}, Values: slices.Concat(x, y, p.need.Sums),
		})
	case p.need.Sums != nil:
		out.Send(mesh.Coordinator, &mesh.Message{Kind: kindSums, From: shardID(p.Index), Values: p.need.Sums})
	default:
		p.Send(kindLines, out, p.fill)
	}
}

func (p *part) fill(i int, m *mesh.Message) {
	if len(p.need.Columns) > 0 {
		m.Values = mesh.Gather(m.Values, p.need.Columns, p.Neighbours[i].Boundary[columns])
	}
	if m.Ints = append(m.Ints, int32(len(m.Values))); len(p.need.Rows) > 0 {
		m.Values = mesh.Gather(m.Values, p.need.Rows, p.Neighbours[i].Boundary[rows])
	}
}

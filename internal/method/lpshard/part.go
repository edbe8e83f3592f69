package lpshard

import (
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/partition"
)

// part runs a shard's rule, and fetches what the rule needs.
type part struct {
	*Shard
	id     mesh.ID
	rounds mesh.Rounds
	lines  mesh.Buffers[linesMessage]
	rule   Rule
	need   Need
}

// Part returns the shard's part.
func (s *Shard) Part() mesh.Part {
	if len(s.Neighbours) == 0 {
		s.Neighbours = []Neighbour{{Shard: s.Index}}
	}
	var peers []mesh.ID
	for _, n := range s.Neighbours {
		peers = append(peers, mesh.PartID(n.Shard))
	}
	id := mesh.PartID(s.Index)
	return &part{Shard: s, id: id, rounds: mesh.NewRounds(id, peers), rule: s.Method.Rule(s)}
}

func (p *part) Name() string { return p.Label }

func (p *part) Receive(m mesh.Message, out mesh.Outbox) {
	switch m := m.(type) {
	case *epochMessage:
		p.rule.Begin(m.length, m.parameters)
		p.advance(out)
	case *totalsMessage:
		copy(p.need.Sums, m.totals)
		p.advance(out)
	case *linesMessage:
		p.rounds.Put(m)
	}
	for p.rounds.Complete() {
		for i, m := range p.rounds.Take() {
			lines, from := m.(*linesMessage), &p.Neighbours[i]
			setGhosts(p.need.Columns, &from.Columns, lines.columns)
			setGhosts(p.need.Rows, &from.Rows, lines.rows)
		}
		p.advance(out)
	}
}

// advance lets the rule work, and asks for what it needs next.
func (p *part) advance(out mesh.Outbox) {
	p.need = p.rule.Advance()
	switch {
	case p.need.End:
		x, y := p.need.X[:len(p.Cost)], p.need.Y[:len(p.RowLower)]
		out.Send(mesh.Coordinator, &mesh.Point{From: p.id, Primal: x, Dual: y, Sums: p.need.Sums})
	case p.need.Sums != nil:
		out.Send(mesh.Coordinator, &mesh.Sums{From: p.id, Values: p.need.Sums})
	default:
		p.rounds.Send(out, p.linesFor)
	}
}

func (p *part) linesFor(neighbour int) mesh.RoundMessage {
	m, to := p.lines.For(&p.rounds, neighbour), &p.Neighbours[neighbour]
	m.columns = boundaryOf(p.need.Columns, &to.Columns, m.columns)
	m.rows = boundaryOf(p.need.Rows, &to.Rows, m.rows)
	return m
}

// boundaryOf fills a buffer with the entries of a vector that a neighbour reads. An empty vector is not being exchanged.
func boundaryOf(vector []float64, to *partition.Neighbour, buffer []float64) []float64 {
	if len(vector) == 0 {
		return buffer[:0]
	}
	return mesh.Gather(buffer[:0], vector, to.Boundary)
}

// setGhosts copies what a neighbour sent into its ghosts' entries of a vector.
func setGhosts(vector []float64, from *partition.Neighbour, values []float64) {
	if len(values) > 0 {
		copy(vector[from.FirstGhost:], values)
	}
}

package altstep

import (
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/partition"
)

func shardID(index int) mesh.ID { return mesh.Coordinator + 1 + mesh.ID(index) }

// boundary is a shard's exchange with its neighbours.
type boundary struct {
	mesh.Rounds
	id         mesh.ID
	neighbours []partition.Neighbour
}

func newBoundary(index int, neighbours []partition.Neighbour) boundary {
	if len(neighbours) == 0 {
		neighbours = []partition.Neighbour{{Shard: index}}
	}
	var peers []mesh.ID
	for _, n := range neighbours {
		peers = append(peers, shardID(n.Shard))
	}
	return boundary{mesh.NewRounds(shardID(index), peers), shardID(index), neighbours}
}

func (b *boundary) Name() string { return named("shard", int32(b.id-shardID(0))) }

// sendValues opens a round that carries the boundary's entries of a vector.
func (b *boundary) sendValues(kind string, values []float64, out mesh.Outbox) {
	b.Send(kind, out, func(i int, m *mesh.Message) { m.Values = mesh.Gather(m.Values, values, b.neighbours[i].Boundary) })
}

// readValues copies such a round into the ghosts' entries of a vector.
func (b *boundary) readValues(round []*mesh.Message, values []float64) {
	for i, m := range round {
		copy(values[b.neighbours[i].FirstGhost:], m.Values)
	}
}

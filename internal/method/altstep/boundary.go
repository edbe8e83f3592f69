package altstep

import (
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/partition"
)

// boundary is a shard's exchange with its neighbours.
type boundary struct {
	id         mesh.ID
	neighbours []partition.Neighbour
	rounds     mesh.Rounds
	prices     mesh.Buffers[pricesMessage]
}

func newBoundary(index int, neighbours []partition.Neighbour) boundary {
	if len(neighbours) == 0 {
		neighbours = []partition.Neighbour{{Shard: index}}
	}
	var peers []mesh.ID
	for _, n := range neighbours {
		peers = append(peers, mesh.PartID(n.Shard))
	}
	id := mesh.PartID(index)
	return boundary{id: id, neighbours: neighbours, rounds: mesh.NewRounds(id, peers)}
}

func (b *boundary) Name() string { return named("shard", int32(b.id.Index())) }

// sendPrices opens a round that carries the prices at the boundary.
func (b *boundary) sendPrices(prices []float64, out mesh.Outbox) {
	b.rounds.Send(out, func(i int) mesh.RoundMessage {
		m := b.prices.For(&b.rounds, i)
		m.prices = mesh.Gather(m.prices[:0], prices, b.neighbours[i].Boundary)
		return m
	})
}

// readPrices copies such a round into the ghosts' prices.
func (b *boundary) readPrices(round []mesh.RoundMessage, prices []float64) {
	for i, m := range round {
		copy(prices[b.neighbours[i].FirstGhost:], m.(*pricesMessage).prices)
	}
}

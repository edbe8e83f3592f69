package altstep

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/mesh"
	"github.com/flowd-engine/flowd/internal/partition"
)

func shardID(index int) mesh.ID { return mesh.Coordinator + 1 + mesh.ID(index) }

// boundary is a shard's exchange with its neighbours. In each round it sends one
// message to each and waits for one from each, so none is more than a round
// ahead, and two buffers for each direction are enough.
type boundary struct {
	id         mesh.ID
	neighbours []partition.Neighbour
	round      int64
	waiting    bool // for the neighbours' messages of this round

	// These go by the parity of the round, and then by neighbour.
	outgoing [2][]mesh.Message
	incoming [2][]*mesh.Message
	arrived  [2]int
}

func newBoundary(index int, neighbours []partition.Neighbour) boundary {
	if len(neighbours) == 0 {
		// A lone shard exchanges nothing with itself, so that it can be stopped between rounds.
		neighbours = []partition.Neighbour{{Shard: index}}
	}
	b := boundary{id: shardID(index), neighbours: neighbours}
	for parity := range b.outgoing {
		b.outgoing[parity] = make([]mesh.Message, len(neighbours))
		b.incoming[parity] = make([]*mesh.Message, len(neighbours))
	}
	return b
}

func (b *boundary) Name() string { return named("shard", int32(b.id-shardID(0))) }

// send opens a round. fill completes the message for each neighbour, whose
// vectors are empty.
func (b *boundary) send(kind string, out mesh.Outbox, fill func(neighbour int, m *mesh.Message)) {
	for i := range b.neighbours {
		m := &b.outgoing[b.round&1][i]
		*m = mesh.Message{Kind: kind, From: b.id, Round: b.round, Ints: m.Ints[:0], Singles: m.Singles[:0], Values: m.Values[:0]}
		fill(i, m)
		out.Send(shardID(b.neighbours[i].Shard), m)
	}
	b.waiting = true
}

// put holds a neighbour's message until its round is complete.
func (b *boundary) put(m *mesh.Message) {
	i, _ := slices.BinarySearchFunc(b.neighbours, m.From, func(n partition.Neighbour, id mesh.ID) int { return int(shardID(n.Shard) - id) })
	b.incoming[m.Round&1][i] = m
	b.arrived[m.Round&1]++
}

// take closes the round and returns its messages, or nil if it is not complete.
func (b *boundary) take() []*mesh.Message {
	parity := b.round & 1
	if !b.waiting || b.arrived[parity] < len(b.neighbours) {
		return nil
	}
	b.round, b.waiting, b.arrived[parity] = b.round+1, false, 0
	return b.incoming[parity]
}

// sendValues opens a round that carries the boundary's entries of a vector.
func (b *boundary) sendValues(kind string, values []float64, out mesh.Outbox) {
	b.send(kind, out, func(i int, m *mesh.Message) { m.Values = gather(m.Values, values, b.neighbours[i].Boundary) })
}

// readValues copies such a round into the ghosts' entries of a vector.
func (b *boundary) readValues(round []*mesh.Message, values []float64) {
	for i, m := range round {
		copy(values[b.neighbours[i].FirstGhost:], m.Values)
	}
}

// gather returns the values at some nodes, which ascend, reusing buffer.
func gather[T any](buffer, values []T, nodes []int32) []T {
	buffer = slices.Grow(buffer, len(nodes))[:len(nodes)]
	for i, v := range nodes {
		buffer[i] = values[v]
	}
	return buffer
}

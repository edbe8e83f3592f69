package netgen

import (
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// builder collects a network of whole numbers with no lower bounds.
type builder struct {
	supply, upper, cost []int64
	tail, head          []int32
}

func newBuilder(nodes, arcs int64) *builder {
	return &builder{
		supply: make([]int64, nodes), upper: memory.Make[int64](int(arcs))[:0], cost: memory.Make[int64](int(arcs))[:0],
		tail: memory.Make[int32](int(arcs))[:0], head: memory.Make[int32](int(arcs))[:0],
	}
}

func (b *builder) arc(tail, head, upper, cost int64) {
	b.tail = append(b.tail, int32(tail))
	b.head = append(b.head, int32(head))
	b.upper = append(b.upper, upper)
	b.cost = append(b.cost, cost)
}

func (b *builder) network() *network.Network {
	return &network.Network{
		Supply: network.Ints(b.supply, 0), Tail: b.tail, Head: b.head,
		Lower: network.Zeros(len(b.tail)), Upper: network.Ints(b.upper, 0), Cost: network.Ints(b.cost, 0),
	}
}

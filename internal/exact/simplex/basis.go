package simplex

import (
	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/internal/memory"
)

// basis is a strongly feasible spanning tree with its flows and prices. Its
// slices go by position in the tree.
type basis struct {
	tree
	// price may drift and wrap round, since only differences count.
	price []int64
	edges []edge  // from each node to its parent
	slot  []int32 // where the list has that arc
	node  []int32 // the instance's node

	// scattered counts the runs that shifts have walked since the last renumbering.
	scattered int
	spare     struct {
		order, place, ints []int32
		price              []int64
		edges              []edge
		nodes              []branch
	}
}

// edge is how much more flow a tree arc can take each way. up is never zero.
type edge struct{ up, down int64 }

func newBasis(size int) basis {
	return basis{
		tree: newTree(size), price: memory.Make[int64](size), edges: memory.Make[edge](size),
		slot: memory.Make[int32](size), node: memory.Make[int32](size),
	}
}

// shift raises the prices in the subtree of v against the others, by moving
// whichever side is smaller.
func (b *basis) shift(v int32, by int64) {
	count := b.nodes[v].size
	if rest := b.nodes[root].size - count; rest < count {
		v, count, by = b.next[b.last[v]], rest, -by
	}
	for count > 0 {
		length := b.run(v, count)
		if prices := b.price[v : v+length]; length > 4 {
			kernel.Shift(prices, by)
		} else {
			for i := range prices {
				prices[i] += by
			}
		}
		v, count = b.next[v+length-1], count-length
		b.scattered++
	}
}

// renumber makes the positions run in preorder, and returns the new one of each.
func (b *basis) renumber() (place []int32) {
	s, size := &b.spare, len(b.nodes)
	s.order, s.place = memory.Resize(s.order, size), memory.Resize(s.place, size)
	b.preorder(s.order)
	for position, v := range s.order {
		s.place[v] = int32(position)
	}
	permute(&b.price, &s.price, s.order)
	permute(&b.edges, &s.edges, s.order)
	permute(&b.nodes, &s.nodes, s.order)
	permute(&b.slot, &s.ints, s.order)
	permute(&b.node, &s.ints, s.order)
	for v := root + 1; v < size; v++ {
		b.nodes[v].parent = s.place[b.nodes[v].parent]
	}
	b.straighten()
	b.scattered = 0
	return s.place
}

// permute puts values in the given order, trading storage with spare.
func permute[T any](values, spare *[]T, order []int32) {
	from, to := *values, memory.Resize(*spare, len(order))
	for i, v := range order {
		to[i] = from[v]
	}
	*values, *spare = to, from
}

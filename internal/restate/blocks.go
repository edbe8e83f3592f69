package restate

import (
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// leastBlocks is how many blocks repay parting a network. An iteration needs about a step for each on the longest chain.
const leastBlocks = 32

// blocks is a network parted at its cut nodes. All that passes such a node from one side to another is the
// same in every feasible flow. So each block gets a copy of the node, with that as its supply, and is solved by itself.
// A path or a tree thus falls into its edges.
type blocks struct {
	parted *network.Network
	nodes  int
	// copies has one for each node of the parted network. Each block's are together, and its first is
	// of the node at which it hangs from an earlier block, if it does.
	copies []nodeCopy
}

type nodeCopy struct {
	node  int32
	first bool
}

// partAtCutNodes returns nil if the network has few blocks. It takes any feasible flow.
func partAtCutNodes(n *network.Network, feasible *network.Vector) *blocks {
	groups, roots := findBlocks(n)
	if len(groups) < leastBlocks {
		return nil
	}
	parted := *n
	parted.Tail, parted.Head, parted.Names = slices.Clone(n.Tail), slices.Clone(n.Head), nil
	b := &blocks{parted: &parted, nodes: n.Nodes()}
	latest := slices.Repeat([]int32{-1}, n.Nodes()) // each node's latest copy
	for i, arcs := range slices.Backward(groups) {
		first := int32(len(b.copies))
		copyOf := func(v int32) int32 {
			if latest[v] < first {
				latest[v] = int32(len(b.copies))
				b.copies = append(b.copies, nodeCopy{v, latest[v] == first})
			}
			return latest[v]
		}
		copyOf(roots[i])
		for _, a := range arcs {
			parted.Tail[a], parted.Head[a] = copyOf(n.Tail[a]), copyOf(n.Head[a])
		}
	}
	parted.Supply = network.Zeros(len(b.copies))
	for a, tail := range parted.Tail {
		head, flow := parted.Head[a], feasible.At(a)
		parted.Supply.Set(int(tail), parted.Supply.At(int(tail)).Add(flow))
		parted.Supply.Set(int(head), parted.Supply.At(int(head)).Sub(flow))
	}
	return b
}

// joinPrices shifts each block's prices so that the copies of a node agree.
func (b *blocks) joinPrices(parted *network.Vector) network.Vector {
	price := make([]float64, b.nodes)
	var shift float64
	for i, c := range b.copies {
		if c.first {
			shift = price[c.node] - parted.Float(i)
			continue
		}
		price[c.node] = parted.Float(i) + shift
	}
	return network.Floats(price)
}

// findBlocks returns the arcs of each biconnected component, and the node at which it hangs, by Hopcroft and
// Tarjan's depth-first search. A block comes after all that hang from it. A loop is a block.
func findBlocks(n *network.Network) (groups [][]int32, roots []int32) {
	type visit struct{ node, via, low, arcsBefore int32 }
	var (
		path    []visit
		pending []int32 // the arcs that have been met, and are in no block yet
	)
	unseen := make([][]int32, n.Nodes())
	for a, tail := range n.Tail {
		if head := n.Head[a]; head != tail {
			unseen[tail], unseen[head] = append(unseen[tail], int32(a)), append(unseen[head], int32(a))
		} else {
			groups, roots = append(groups, []int32{int32(a)}), append(roots, tail)
		}
	}
	depth := make([]int32, n.Nodes()) // from 1, and 0 for a node that is not yet reached
	enter := func(v, via int32) {
		depth[v] = int32(len(path) + 1)
		path = append(path, visit{v, via, depth[v], int32(len(pending))})
	}
	for start := range int32(n.Nodes()) {
		if depth[start] == 0 {
			enter(start, -1)
		}
		for len(path) > 0 {
			at := &path[len(path)-1]
			if arcs := unseen[at.node]; len(arcs) > 0 {
				a, other := arcs[0], n.Tail[arcs[0]]^n.Head[arcs[0]]^at.node
				unseen[at.node] = arcs[1:]
				switch {
				case depth[other] == 0:
					enter(other, a)
					pending = append(pending, a)
				case a != at.via && depth[other] < depth[at.node]:
					at.low, pending = min(at.low, depth[other]), append(pending, a)
				}
				continue
			}
			done := *at
			path = path[:len(path)-1]
			if len(path) == 0 {
				break
			}
			parent := &path[len(path)-1]
			parent.low = min(parent.low, done.low)
			if done.low >= depth[parent.node] {
				groups, roots = append(groups, slices.Clone(pending[done.arcsBefore:])), append(roots, parent.node)
				pending = pending[:done.arcsBefore]
			}
		}
	}
	return groups, roots
}

package partition

import "github.com/flowd-engine/flowd/network"

// Order returns new numbers for a graph's nodes under which equal ranges of them cut
// fewer edges, or nil if it finds none. edges must yield the same pairs each time.
//
// It tries breadth-first order from a far node, which slices a road or a grid
// across its length however its nodes are numbered. A random graph has no good cut.
func Order(nodes, ranges int, edges func(yield func(u, v int32) bool)) (number []int32) {
	first := make([]int32, nodes+2)
	for u, v := range edges {
		first[u+2]++
		first[v+2]++
	}
	for v := range nodes {
		first[v+2] += first[v+1]
	}
	others := make([]int32, first[nodes+1])
	for u, v := range edges {
		others[first[u+1]] = v
		first[u+1]++
		others[first[v+1]] = u
		first[v+1]++
	}
	order := breadthFirst(first[:nodes+1], others, 0)
	order = breadthFirst(first[:nodes+1], others, order[nodes-1])
	number = make([]int32, nodes)
	for i, v := range order {
		number[v] = int32(i)
	}
	rangeOf := func(v int32) int { return int(v) * ranges / nodes }
	saved := 0
	for u, v := range edges {
		if rangeOf(u) != rangeOf(v) {
			saved++
		}
		if rangeOf(number[u]) != rangeOf(number[v]) {
			saved--
		}
	}
	if saved <= 0 {
		return nil
	}
	return number
}

func breadthFirst(first, others []int32, start int32) []int32 {
	nodes := int32(len(first) - 1)
	order := make([]int32, 0, nodes)
	seen := make([]bool, nodes)
	for i := range nodes {
		next := len(order)
		if v := (start + i) % nodes; !seen[v] {
			order = append(order, v)
			seen[v] = true
		}
		for ; next < len(order); next++ {
			for _, w := range others[first[order[next]]:first[order[next]+1]] {
				if !seen[w] {
					order = append(order, w)
					seen[w] = true
				}
			}
		}
	}
	return order
}

// Permuted returns values with entry i at number[i], or with back the other way
// round. A nil numbering changes nothing.
func Permuted[T any](values []T, number []int32, back bool) []T {
	if number == nil || values == nil {
		return values
	}
	moved := make([]T, len(values))
	for i, j := range number {
		if back {
			moved[i] = values[j]
		} else {
			moved[j] = values[i]
		}
	}
	return moved
}

// Renumber returns a network with its nodes in [Order], and their new numbers.
func Renumber(n *network.Network, ranges int) (*network.Network, []int32) {
	number := Order(n.Nodes(), ranges, func(yield func(u, v int32) bool) {
		for a, tail := range n.Tail {
			if !yield(tail, n.Head[a]) {
				return
			}
		}
	})
	if number == nil {
		return n, nil
	}
	moved := *n
	moved.Supply = network.Zeros(n.Nodes())
	moved.Tail, moved.Head = make([]int32, n.Arcs()), make([]int32, n.Arcs())
	for v, w := range number {
		moved.Supply.Set(int(w), n.Supply.At(v))
	}
	for a, tail := range n.Tail {
		moved.Tail[a], moved.Head[a] = number[tail], number[n.Head[a]]
	}
	return &moved, number
}

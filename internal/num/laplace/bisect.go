package laplace

import "github.com/flowd-engine/flowd/internal/memory"

// A factor is built and applied on two cores. The nodes are split into two parts with no edge between
// them, and a separator, which is eliminated last. Where the separator is large, little is gained and nothing lost.
type part uint8

const separator part = 2

// bisect puts the half of the nodes that are nearest to one of them in part 0, and the rest in part 1.
// Hubs would bring all nodes near, so they go in the separator.
func bisect(g Graph, nodes int) []part {
	parts, first := make([]part, nodes), make([]int32, nodes+2)
	for a, u := range g.Tail {
		first[u+2]++
		first[g.Head[a]+2]++
	}
	for v := range parts {
		parts[v] = 1
		if int(first[v+2]) > hubDegree*(2*len(g.Tail)/nodes+1) {
			parts[v] = separator
		}
		first[v+2] += first[v+1]
	}
	neighbours := memory.Make[int32](2 * len(g.Tail))
	for a, u := range g.Tail {
		v := g.Head[a]
		neighbours[first[u+1]], neighbours[first[v+1]] = v, u
		first[u+1]++
		first[v+1]++
	}
	queue := make([]int32, 0, nodes)
	reach := func(v int32) {
		if parts[v] == 1 {
			parts[v], queue = 0, append(queue, v)
		}
	}
	for seed, scanned := int32(0), 0; int(seed) < nodes && len(queue) < nodes/2; seed++ {
		for reach(seed); scanned < len(queue) && len(queue) < nodes/2; scanned++ {
			for _, v := range neighbours[first[queue[scanned]]:first[queue[scanned]+1]] {
				reach(v)
			}
		}
	}
	return parts
}

// separate moves to the separator one end of each edge between the parts: the one with more edges.
func (c *cholesky) separate(g Graph, tallies []tally) {
	c.pair.Do(len(g.Tail), func(half int) {
		g, w, parts := g.half(half), &c.workers[half], c.halves
		head, between := g.Head[:len(g.Tail)], w.between[:0]
		for a, u := range g.Tail {
			if v := head[a]; parts[u]^parts[v] == 1 {
				between = append(between, [2]int32{u, v})
			}
		}
		w.between = between
	})
	for half := range c.workers {
		for _, ends := range c.workers[half].between {
			u, v := ends[0], ends[1]
			if tallies[v].degree > tallies[u].degree {
				u, v = v, u
			}
			if c.parts[v] != separator {
				c.parts[u] = separator
			}
		}
	}
}

package laplace

import "math/bits"

// order chooses the order of elimination. Trees that hang from the graph go first, since they add no
// edges. The other nodes go by their degree at the start, with ties broken at random. Following the
// degrees as they change would give a smaller factor, but takes longer than it saves.
func (c *cholesky) order(g Graph) {
	// Until the ranks are known, their room holds the exclusive or of each node's neighbours.
	degree, neighbours := c.degree, c.rank
	clear(degree)
	clear(neighbours)
	head := g.Head[:len(g.Tail)]
	for a, u := range g.Tail {
		v := head[a]
		degree[u]++
		degree[v]++
		neighbours[u] ^= v
		neighbours[v] ^= u
	}
	placed := c.peelTrees(degree, neighbours)
	c.sortByDegree(degree, placed)
	for i, v := range c.node {
		c.rank[v] = int32(i)
	}
}

// peeled is the degree of a node that has its place.
const peeled = -1

// peelTrees places leaves until there are none, and returns how many it placed.
func (c *cholesky) peelTrees(degree, neighbours []int32) (placed int32) {
	for first := range int32(len(degree)) {
		for v := first; v <= first && (degree[v] == 0 || degree[v] == 1); {
			c.node[placed] = v
			placed++
			alone := degree[v] == 0
			degree[v] = peeled
			if alone {
				break
			}
			parent := neighbours[v]
			neighbours[parent] ^= v
			degree[parent]--
			v = parent
		}
	}
	return placed
}

// sortByDegree places the other nodes, by counting. Degrees above 16 count by their logarithm.
func (c *cholesky) sortByDegree(degree []int32, placed int32) {
	const ties, classes = 16, 64 * 16
	var at [classes + 1]int32
	for v, d := range degree {
		if d == peeled {
			continue
		}
		if d > 16 {
			d = 12 + int32(bits.Len32(uint32(d)))
		}
		degree[v] = d*ties + int32(c.random()%ties)
		at[degree[v]+1]++
	}
	at[0] = placed
	for class := range classes {
		at[class+1] += at[class]
	}
	for v, class := range degree {
		if class != peeled {
			c.node[at[class]] = int32(v)
			at[class]++
		}
	}
}

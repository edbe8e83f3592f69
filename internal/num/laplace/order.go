package laplace

import "math/bits"

// tally is what the order needs to know of a node's edges.
type tally struct {
	degree     int32
	neighbours int32 // their exclusive or, which is the last of them once the others are peeled off
	strength   float32
}

// order gives each node its rank in the order of elimination, and the parts their bounds.
//
// Within a part, trees that hang from the graph go first, since they add no edges. The other nodes go by their degree
// at the start, with ties broken at random. Following the degrees would give a smaller factor, but costs more than it saves.
func (c *cholesky) order(g Graph) {
	tallies := c.tally(g)
	copy(c.parts, c.halves)
	c.separate(g, tallies)
	// Each part begins a block, so that the two cores share no bucket.
	var sizes [separator + 1]int32
	for _, p := range c.parts {
		sizes[p]++
	}
	first, block := int32(0), c.workers[0].pending.blockSize()
	for p, size := range sizes {
		c.bounds[p] = span{first, first + size}
		first += (size + block - 1) / block * block
	}
	next := [...]int32{c.bounds[0].from, c.bounds[1].from, c.bounds[separator].from}
	c.peelTrees(tallies, &next)
	c.sortByDegree(tallies, &next)
}

func (c *cholesky) tally(g Graph) []tally {
	c.pair.Do(len(g.Tail), func(half int) {
		g, tallies := g.half(half), c.workers[half].tallies
		clear(tallies)
		head, weight := g.Head[:len(g.Tail)], g.Weight[:len(g.Tail)]
		for a, u := range g.Tail {
			v := head[a]
			tallies[u].add(tally{1, v, weight[a]})
			tallies[v].add(tally{1, u, weight[a]})
		}
	})
	tallies := c.workers[0].tallies
	c.pair.Halves(len(tallies), func(_, from, to int) {
		for v := from; v < to; v++ {
			tallies[v].add(c.workers[1].tallies[v])
		}
	})
	return tallies
}

func (t *tally) add(more tally) {
	t.degree += more.degree
	t.neighbours ^= more.neighbours
	t.strength += more.strength
}

// peeled is the degree of a node that has its rank.
const peeled = -1

func (c *cholesky) place(v int32, next *int32, t *tally) {
	c.rank[v], c.strength[*next] = *next, t.strength
	t.degree = peeled
	*next++
}

// peelTrees ranks leaves until there are none outside the separator.
func (c *cholesky) peelTrees(tallies []tally, next *[3]int32) {
	for first := range int32(len(tallies)) {
		for v := first; v <= first && uint32(tallies[v].degree) <= 1 && c.parts[v] != separator; {
			alone := tallies[v].degree == 0
			c.place(v, &next[c.parts[v]], &tallies[v])
			if alone {
				break
			}
			parent := tallies[v].neighbours
			tallies[parent].add(tally{degree: -1, neighbours: v})
			v = parent
		}
	}
}

// sortByDegree ranks the other nodes, by counting. Degrees above 16 count by their logarithm.
func (c *cholesky) sortByDegree(tallies []tally, next *[3]int32) {
	const ties, classes = 16, 48 * 16
	var at [len(next)][classes]int32
	for v := range tallies {
		degree := tallies[v].degree
		if degree == peeled {
			continue
		}
		if degree > 16 {
			degree = 12 + int32(bits.Len32(uint32(degree)))
		}
		class := degree*ties + int32(c.workers[0].random()%ties)
		tallies[v].degree = class
		at[c.parts[v]][class]++
	}
	for p, first := range next {
		for class, count := range at[p] {
			at[p][class] = first
			first += count
		}
	}
	for v := range tallies {
		if t := &tallies[v]; t.degree != peeled {
			c.place(int32(v), &at[c.parts[v]][t.degree], t)
		}
	}
}

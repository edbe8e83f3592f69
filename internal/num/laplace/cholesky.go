package laplace

import (
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/parallel"
)

// cholesky is a randomised approximate factor (Kyng and Sachdeva, 2016; Gao, Kyng and Spielman, 2023).
// Eliminating a node would join all its neighbours. A random tree with the same expected weights
// takes the place of that clique, so the graph never gains edges.
//
// Nodes go by their rank in the order of elimination, unless a field says otherwise.
type cholesky struct {
	// thin allows a node with many neighbours to keep only a sample of the light ones. That
	// makes the factor much smaller where the graph fills in, but may cut a part of it off.
	thin bool

	pair *parallel.Pair

	// These go by the graph's node. halves is the bisection, and parts adds what the present edges need of a separator.
	halves, parts []part
	rank          []int32

	bounds   [3]span   // of each part's ranks
	strength []float32 // the weight of a node's edges in the graph
	inverse  []float32 // of the weight of its edges when it was eliminated
	y        []float32 // the residual and then the solution, with a shadow of the separator at the end

	// Worker 0 has part 0 and then the separator, whose entries begin at shared. Worker 1 has part 1.
	workers [2]worker
	shared  int
}

type span struct{ from, to int32 }

func newCholesky(g Graph, nodes int, pair *parallel.Pair) *cholesky {
	c := &cholesky{pair: pair, halves: bisect(g, nodes), parts: make([]part, nodes), rank: memory.Make[int32](nodes)}
	blockBits := blockBitsFor(nodes)
	ranks := nodes + len(c.bounds)<<blockBits
	c.strength, c.inverse = memory.Make[float32](ranks), memory.Make[float32](ranks)
	for half := range c.workers {
		c.workers[half] = worker{
			factor: c, seed: uint64(half), entries: memory.Make[entry](2 * len(g.Tail)), pending: newPending(ranks, blockBits),
			tallies: memory.Make[tally](nodes), weight: memory.Make[float32](ranks), neighbours: memory.Make[int32](ranks),
		}
	}
	return c
}

func (c *cholesky) build(g Graph, spend Spend) bool {
	c.order(g)
	c.workers[0].pending.even(&c.workers[1].pending)
	c.pair.Do(len(g.Tail), func(half int) {
		g, w := g.half(half), &c.workers[half]
		w.entries, w.pending.block = w.entries[:0], none
		rank, head, weight := c.rank, g.Head[:len(g.Tail)], g.Weight[:len(g.Tail)]
		for a, tail := range g.Tail {
			w.pending.add(rank[tail], rank[head[a]], weight[a])
		}
	})
	last := c.bounds[separator]
	c.workers[1].shadow = last.to - last.from
	c.y = memory.Resize(c.y, int(last.to+c.workers[1].shadow))
	clear(c.y)
	if !spend(workPerEdge*len(g.Tail)) || !c.eliminate([2]span{c.bounds[0], c.bounds[1]}, spend) {
		return false
	}
	c.shared = len(c.workers[0].entries)
	return c.eliminate([2]span{last}, spend)
}

// eliminate gives each worker a span of nodes. It reports false if it was stopped.
func (c *cholesky) eliminate(left [2]span, spend Spend) bool {
	for left[0].from < left[0].to || left[1].from < left[1].to {
		c.pair.Do(workPerNode*int(left[1].to-left[1].from), func(half int) {
			left[half].from = c.workers[half].eliminateBlocks(left[half].from, left[half].to, &c.workers[1-half])
		})
		work := c.workers[0].work + c.workers[1].work
		c.workers[0].work, c.workers[1].work = 0, 0
		if proceed := spend(work); !proceed {
			return false
		}
	}
	return true
}

func (c *cholesky) apply(z []float32) (work int) {
	y, last := c.y, c.bounds[separator]
	own := [2][]entry{c.workers[0].entries[:c.shared], c.workers[1].entries}
	shared, size := c.workers[0].entries[c.shared:], len(own[0])+len(own[1])
	c.pair.Halves(len(z), func(_, from, to int) {
		for v, rank := range c.rank[from:to] {
			y[rank] = z[from+v]
		}
	})
	clear(y[last.to:])
	c.pair.Do(size, func(half int) { c.forward(own[half], c.bounds[half]) })
	for v, more := range y[last.to:] {
		y[int(last.from)+v] += more
	}
	c.forward(shared, last)
	c.backward(shared)
	copy(y[last.to:], y[last.from:last.to])
	c.pair.Do(size, func(half int) { c.backward(own[half]) })
	c.pair.Halves(len(z), func(_, from, to int) {
		for v, rank := range c.rank[from:to] {
			z[from+v] = y[rank]
		}
	})
	return 3*(size+len(shared))/2 + len(z)
}

// forward passes some nodes' residuals on to later nodes, and divides what they had by their weights.
func (c *cholesky) forward(entries []entry, nodes span) {
	y := c.y
	for i := range entries {
		e := &entries[i]
		y[e.to] += float32(e.fraction * y[e.from])
	}
	y = y[nodes.from:nodes.to]
	for i, inverse := range c.inverse[nodes.from:nodes.to] {
		y[i] *= inverse
	}
}

// backward adds to each node the weighted mean of the later nodes that it was joined to.
func (c *cholesky) backward(entries []entry) {
	y := c.y
	for i := len(entries) - 1; i >= 0; i-- {
		e := &entries[i]
		y[e.from] += float32(e.fraction * y[e.to])
	}
}

func (c *cholesky) strengthOf(v int32) float32 { return c.strength[c.rank[v]] }

// lastInverse is for the last node of a component, which could keep its price. But thinning may have cut the
// component off, and the iteration could then never move it. So it is tied down by about the weight of a lost edge.
func (c *cholesky) lastInverse(v int32) float32 {
	if !c.thin || c.strength[v] == 0 {
		return 0
	}
	return 2 * thinTo / c.strength[v]
}

package laplace

import (
	"math"

	"github.com/flowd-engine/flowd/internal/memory"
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

	entries []entry   // in the order of elimination
	inverse []float32 // of each node's weight when it was eliminated
	y       []float32

	rank, degree []int32 // by the graph's node
	node         []int32
	strength     []float32 // the weight of a node's edges in the graph
	pending      pending
	seed         uint64

	// These belong to the node that is being eliminated.
	weight       []float32 // of its edges to each other node
	neighbours   []int32
	keys, sorted []neighbour
	heavier      []float32
}

// entry is the share of a node's residual that goes to a later one.
type entry struct {
	from, to int32
	share    float32
}

// neighbour has an edge's weight in its upper half, and its far end in the lower.
type neighbour uint64

func (n neighbour) weight() float32 { return math.Float32frombits(uint32(n >> 32)) }
func (n neighbour) node() int32     { return int32(n) }

func newCholesky(nodes int) *cholesky {
	ints := func() []int32 { return memory.Make[int32](nodes) }
	floats := func() []float32 { return memory.Make[float32](nodes) }
	return &cholesky{
		inverse: floats(), y: floats(), rank: ints(), degree: ints(), node: ints(), strength: floats(),
		pending: newPending(nodes), weight: floats(), neighbours: ints(),
	}
}

// random returns 24 bits. The sequence is the same on every run.
func (c *cholesky) random() uint32 {
	c.seed = c.seed*6364136223846793005 + 1442695040888963407
	return uint32(c.seed >> 40)
}

func (c *cholesky) build(g Graph, spend Spend) bool {
	c.order(g)
	c.entries = memory.Grow(c.entries[:0], 3*len(g.Tail))
	clear(c.strength)
	c.pending.block = -1
	head, weight := g.Head[:len(g.Tail)], g.Weight[:len(g.Tail)]
	for a, tail := range g.Tail {
		u, v := c.rank[tail], c.rank[head[a]]
		c.strength[u] += weight[a]
		c.strength[v] += weight[a]
		c.pending.add(u, v, weight[a])
	}
	work := workPerEdge * len(g.Tail)
	nodes, size := int32(len(c.node)), int32(len(c.pending.first))
	for first := int32(0); first < nodes; first += size {
		before := len(c.entries)
		c.pending.open(first / size)
		for v := first; v < min(nodes, first+size); v++ {
			c.eliminate(v)
		}
		work += workPerNode*int(size) + workPerEntry*(len(c.entries)-before) + workPerLink*len(c.pending.links)
		if proceed := spend(work); !proceed {
			return false
		}
		work = 0
	}
	return true
}

// eliminate gives v its entries, and joins each neighbour to one heavier neighbour, drawn by weight.
func (c *cholesky) eliminate(v int32) {
	neighbours, total := c.gather(v)
	if len(neighbours) == 0 {
		c.inverse[v] = 0 // The last node of a component keeps its price.
		return
	}
	if c.thin && len(neighbours) > thinAbove {
		neighbours = c.sample(neighbours, total)
	}
	sorted := c.heaviestFirst(neighbours)
	c.heavier = memory.Resize(c.heavier, len(sorted))
	heavier := c.heavier
	total = 0
	for i, n := range sorted {
		heavier[i] = total
		total += n.weight()
	}
	inverse := 1 / total
	c.inverse[v] = inverse
	c.entries = memory.Grow(c.entries, len(sorted))
	for i, n := range sorted {
		share := n.weight() * inverse
		c.entries = append(c.entries, entry{v, n.node(), share})
		if i > 0 {
			drawn := lastBelow(heavier[:i], float32(c.random())*0x1p-24*heavier[i])
			c.pending.add(n.node(), sorted[drawn].node(), float32(share*heavier[i])+leastWeight)
		}
	}
}

// gather sums the weights of a node's edges by their far end.
func (c *cholesky) gather(v int32) (neighbours []int32, total float32) {
	weight, neighbours, links, count := c.weight, c.neighbours, c.pending.links, 0
	for at := *c.pending.head(v); at != 0; {
		l := &links[at]
		before := weight[l.to]
		weight[l.to] = before + l.weight
		neighbours[count] = l.to
		count += int((uint64(math.Float32bits(before)) - 1) >> 63) // This adds one for a new neighbour, with no branch.
		total += l.weight
		at = l.next
	}
	return neighbours[:count], total
}

// sample keeps each edge that is light for both its ends with a chance in
// proportion to its weight, and raises the weight of those that it keeps to match.
func (c *cholesky) sample(neighbours []int32, total float32) []int32 {
	const certain = 1 << 24
	chance, kept := int32(c.random()), 0
	for _, v := range neighbours {
		// Positive floats compare as their bits do, and integers need no branch.
		light := math.Float32frombits(min(math.Float32bits(total), math.Float32bits(c.strength[v]/2))) / thinTo
		raised := math.Float32frombits(max(math.Float32bits(c.weight[v]), math.Float32bits(light)))
		chance += int32(c.weight[v] / raised * certain)
		keep := chance >> 24
		chance &= certain - 1
		c.weight[v] = raised * float32(keep)
		neighbours[kept] = v
		kept += int(keep)
	}
	return neighbours[:kept]
}

// heaviestFirst sorts a few neighbours exactly, and many by their weight's exponent. It clears their weights.
func (c *cholesky) heaviestFirst(neighbours []int32) []neighbour {
	const few, exponents = 10, 16
	c.keys, c.sorted = memory.Resize(c.keys, len(neighbours)), memory.Resize(c.sorted, len(neighbours))
	keys, sorted := c.keys, c.sorted
	var top neighbour
	for i, v := range neighbours {
		keys[i] = neighbour(math.Float32bits(c.weight[v]))<<32 | neighbour(v)
		top = max(top, keys[i])
		c.weight[v] = 0
	}
	if len(keys) <= few {
		for _, key := range keys {
			var heavier neighbour
			for _, other := range keys {
				heavier += (key - other) >> 63
			}
			sorted[heavier] = key
		}
		return sorted
	}
	class := func(key neighbour) neighbour { return min((top-key)>>55, exponents-1) }
	var at [exponents + 1]int32
	for _, key := range keys {
		at[class(key)+1]++
	}
	for i := range exponents {
		at[i+1] += at[i]
	}
	for _, key := range keys {
		sorted[at[class(key)]] = key
		at[class(key)]++
	}
	return sorted
}

// lastBelow returns the index of the last of some rising sums that is below x, or zero. It has no branch to mispredict.
func lastBelow(sums []float32, x float32) (index int) {
	for size := len(sums); size > 1; {
		half := size >> 1
		below := (int32(math.Float32bits(sums[index+half])) - int32(math.Float32bits(x))) >> 31
		index += half & int(below)
		size -= half
	}
	return index
}

func (c *cholesky) apply(z []float32) (work int) {
	y, entries := c.y, c.entries
	node, inverse := c.node[:len(y)], c.inverse[:len(y)]
	for i, v := range node {
		y[i] = z[v]
	}
	for i := range entries {
		e := &entries[i]
		y[e.to] += float32(e.share * y[e.from])
	}
	for i := range y {
		y[i] *= inverse[i]
	}
	for i := len(entries) - 1; i >= 0; i-- {
		e := &entries[i]
		y[e.from] += float32(e.share * y[e.to])
	}
	for i, v := range node {
		z[v] = y[i]
	}
	return 3*len(entries)/2 + len(y)
}

func (c *cholesky) strengthOf(v int32) float32 { return c.strength[c.rank[v]] }

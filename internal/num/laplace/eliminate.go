package laplace

import (
	"math"

	"github.com/flowd-engine/flowd/internal/memory"
)

// worker is what one core holds of a factor.
type worker struct {
	factor  *cholesky
	entries []entry // in the order of elimination
	pending pending
	seed    uint64
	// shadow is added to the separator's ranks in the entries, so that the two cores write to different places.
	shadow int32
	work   int // not yet spent

	tallies []tally
	between [][2]int32

	// These belong to the node that is being eliminated.
	weight       []float32 // of its edges to each other node
	neighbours   []int32
	keys, sorted []neighbour
	heavier      []float32

	_ [64]byte // This keeps the other worker's fields out of the same cache line.
}

// entry is the fraction of a node's residual that goes to a later one.
type entry struct {
	from, to int32
	fraction float32
}

// neighbour has an edge's weight in its upper half, and its far end in the lower.
type neighbour uint64

func (n neighbour) weight() float32 { return math.Float32frombits(uint32(n >> 32)) }
func (n neighbour) node() int32     { return int32(n) }

// random returns 24 bits. The sequence is the same on every run.
func (w *worker) random() uint32 {
	w.seed = w.seed*6364136223846793005 + 1442695040888963407
	return uint32(w.seed >> 40)
}

// slot returns where the worker keeps a node's value while it applies the factor.
func (w *worker) slot(v int32) int32 {
	inSeparator := (w.factor.bounds[separator].from - 1 - v) >> 31
	return v + w.shadow&inSeparator
}

// eliminateBlocks eliminates a part's nodes from the first of a block on, until it
// has done enough work. It returns the next block's first.
func (w *worker) eliminateBlocks(first, end int32, other *worker) int32 {
	for size := w.pending.blockSize(); first < end && w.work < workPerReport; first += size {
		before := len(w.entries)
		w.pending.open(first/size, &other.pending)
		for v := first; v < min(end, first+size); v++ {
			w.eliminate(v)
		}
		w.work += workPerNode*int(size) + workPerEntry*(len(w.entries)-before) + workPerLink*len(w.pending.links)
	}
	return first
}

// eliminate gives v its entries, and joins each neighbour to one heavier neighbour, drawn by weight.
func (w *worker) eliminate(v int32) {
	neighbours, total := w.gather(v)
	if len(neighbours) == 0 {
		w.factor.inverse[v] = w.factor.lastInverse(v)
		return
	}
	if w.factor.thin && len(neighbours) > thinAbove {
		neighbours = w.sample(neighbours, total)
	}
	sorted := w.heaviestFirst(neighbours)
	w.heavier = memory.Resize(w.heavier, len(sorted))
	heavier := w.heavier
	total = 0
	for i, n := range sorted {
		heavier[i] = total
		total += n.weight()
	}
	inverse := 1 / total
	w.factor.inverse[v] = inverse
	w.entries = memory.Grow(w.entries, len(sorted))
	for i, n := range sorted {
		fraction := n.weight() * inverse
		w.entries = append(w.entries, entry{v, w.slot(n.node()), fraction})
		if i > 0 {
			drawn := lastBelow(heavier[:i], float32(w.random())*0x1p-24*heavier[i])
			w.pending.add(n.node(), sorted[drawn].node(), float32(fraction*heavier[i])+leastWeight)
		}
	}
}

// gather sums the weights of a node's edges by their far end.
func (w *worker) gather(v int32) (neighbours []int32, total float32) {
	weight, neighbours, links, count := w.weight, w.neighbours, w.pending.links, 0
	for at := *w.pending.head(v); at != 0; {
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
func (w *worker) sample(neighbours []int32, total float32) []int32 {
	const certain = 1 << 24
	chance, kept := int32(w.random()), 0
	for _, v := range neighbours {
		// Positive floats compare as their bits do, and integers need no branch.
		light := math.Float32frombits(min(math.Float32bits(total), math.Float32bits(w.factor.strength[v]/2))) / thinTo
		raised := math.Float32frombits(max(math.Float32bits(w.weight[v]), math.Float32bits(light)))
		chance += int32(w.weight[v] / raised * certain)
		keep := chance >> 24
		chance &= certain - 1
		w.weight[v] = raised * float32(keep)
		neighbours[kept] = v
		kept += int(keep)
	}
	return neighbours[:kept]
}

// heaviestFirst sorts a few neighbours exactly, and many by their weight's exponent. It clears their weights.
func (w *worker) heaviestFirst(neighbours []int32) []neighbour {
	const few, exponents = 10, 16
	w.keys, w.sorted = memory.Resize(w.keys, len(neighbours)), memory.Resize(w.sorted, len(neighbours))
	keys, sorted := w.keys, w.sorted
	var top neighbour
	for i, v := range neighbours {
		keys[i] = neighbour(math.Float32bits(w.weight[v]))<<32 | neighbour(v)
		top = max(top, keys[i])
		w.weight[v] = 0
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

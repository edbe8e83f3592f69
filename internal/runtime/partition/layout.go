package partition

import (
	"math"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/parallel"
	"github.com/flowd-engine/flowd/network"
)

// arcsPerBlock is the least number of arcs whose costs [Lay] sums on their own. It
// matches the least work that package parallel gives a core. Changing it changes
// the last bits of the costs' norm, and so the iterates.
const arcsPerBlock = 1 << 15

// Layout is a whole network as a Graph, with every arc at its lower bound.
type Layout struct {
	Graph
	// Fixed lists the arcs that have no halves, since no price can move them:
	// self-loops, and arcs with no room.
	Fixed []int32
	// LowerCost is the cost of the flow at the lower bounds.
	LowerCost float64
	// MaxCost and CostNorm are the ∞-norm and the 2-norm of the costs.
	MaxCost, CostNorm float64
}

// chunkCount is what the first pass learns from one core's chunk of the arcs.
type chunkCount struct {
	degree  []int32 // by node; the second pass uses it for the chunk's next free half
	fixed   []int32
	maxCost float64
	inexact bool // some cost or room does not fit in a float32
}

// Lay lays out a valid network.
func Lay(n *network.Network) *Layout {
	// Float sums depend on their grouping, so costs are summed by blocks, whose
	// bounds depend on the network alone. Each core takes a chunk of whole blocks.
	blocks := max(1, n.Arcs()/arcsPerBlock)
	firstArc := func(block int) int { return n.Arcs() * block / blocks }
	costSquares := make([]float64, blocks)
	chunks := make([]chunkCount, min(blocks, parallel.Chunks(n.Arcs())))
	parallel.Ranges(blocks, len(chunks), func(c, from, to int) {
		chunk := chunkCount{degree: make([]int32, n.Nodes())}
		for block := from; block < to; block++ {
			costSquares[block] = chunk.add(n, firstArc(block), firstArc(block+1))
		}
		chunks[c] = chunk
	})

	l := allocate(n, chunks)
	for _, squares := range costSquares {
		l.CostNorm = math.Hypot(l.CostNorm, math.Sqrt(squares))
	}
	parallel.Ranges(blocks, len(chunks), func(c, from, to int) { l.fill(n, firstArc(from), firstArc(to), chunks[c].degree) })
	l.shiftLowerBounds(n)
	return l
}

// allocate makes room for the halves, and turns each chunk's degrees into its first free half at each node.
func allocate(n *network.Network, chunks []chunkCount) *Layout {
	l := &Layout{Graph: Graph{Supply: make([]float64, n.Nodes()), First: make([]int32, n.Nodes()+1)}}
	var halves int32
	for v := range l.Supply {
		for c := range chunks {
			degree := chunks[c].degree[v]
			chunks[c].degree[v] = halves
			halves += degree
		}
		l.Supply[v] = n.Supply.Float(v)
		l.First[v+1] = halves
	}
	l.Halves = memory.Make[Half](int(halves))
	l.Arc = memory.Make[int32](int(halves))
	for _, c := range chunks {
		l.Fixed = append(l.Fixed, c.fixed...)
		l.MaxCost = max(l.MaxCost, c.maxCost)
		if c.inexact && l.Fine == nil {
			l.Fine = memory.Make[Fine](int(halves))
		}
	}
	return l
}

func isFixed(tail, head int32, room float64) bool { return tail == head || float32(room) == 0 }

// add counts a range of arcs, and returns the sum of their squared costs.
func (c *chunkCount) add(n *network.Network, from, to int) (costSquares float64) {
	for a := from; a < to; a++ {
		tail, head, cost, room := n.Tail[a], n.Head[a], n.Cost.Float(a), Room(n, a)
		if size := math.Abs(cost); size > c.maxCost {
			c.maxCost = size
		}
		costSquares += cost * cost
		if isFixed(tail, head, room) {
			c.fixed = append(c.fixed, int32(a))
			continue
		}
		c.degree[tail]++
		c.degree[head]++
		if float64(float32(cost)) != cost || float64(float32(room)) != room {
			c.inexact = true
		}
	}
	return costSquares
}

// fill writes the halves of a range of arcs, given the next free half at each node.
func (l *Layout) fill(n *network.Network, from, to int, next []int32) {
	for a := from; a < to; a++ {
		tail, head, cost, room := n.Tail[a], n.Head[a], n.Cost.Float(a), Room(n, a)
		if isFixed(tail, head, room) {
			continue
		}
		out, in := next[tail], next[head]
		next[tail], next[head] = out+1, in+1
		l.Halves[out] = Half{Other: head, Twin: in, Cost: float32(cost), Room: float32(room)}
		l.Halves[in] = Half{Other: tail, Twin: out, Cost: -float32(cost), Room: -float32(room)}
		l.Arc[out] = int32(a) + 1
		if l.Fine != nil {
			fine := Fine{Cost: dropped(cost), Room: dropped(room)}
			l.Fine[out], l.Fine[in] = fine, Fine{Cost: -fine.Cost, Room: -fine.Room}
		}
	}
}

// dropped returns the digits of x that float32 drops.
func dropped(x float64) float32 {
	if coarse := float64(float32(x)); !math.IsInf(coarse, 0) {
		return float32(x - coarse)
	}
	return 0
}

func (l *Layout) shiftLowerBounds(n *network.Network) {
	if n.Lower.AllZero() {
		return
	}
	for a, tail := range n.Tail {
		lower := n.Lower.Float(a)
		l.Supply[tail] -= lower
		l.Supply[n.Head[a]] += lower
		l.LowerCost += lower * n.Cost.Float(a)
	}
}

package simplex

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/parallel"
)

// rankedArc packs an arc and its reduced cost into one integer, so that one comparison orders
// arcs. The high word is the cost. The low word is the arc, scrambled so that ties favour no node.
type rankedArc int64

const (
	vacant               rankedArc = math.MaxInt64
	scramble, unscramble           = 0x9e3779b9, 0x144cbc89 // inverses modulo 2³²
)

func newRankedArc(arc int32, reduced float64) rankedArc {
	bits := int32(math.Float32bits(float32(reduced)))
	ordered := bits ^ (bits>>31)&math.MaxInt32 // Negative floats now sort as integers do.
	return rankedArc(ordered)<<32 | rankedArc(uint32(arc)*scramble)
}

func (c rankedArc) arc() int32 { return int32(uint32(c) * unscramble) }

// cheapestArcs keeps each node's cheapest arcs in a heap, with the dearest of them on top.
type cheapestArcs struct {
	size  int
	heaps []rankedArc
	tops  []rankedArc // A copy of each heap's top. Most offers read nothing else, so these stay in cache.
}

func newCheapestArcs(nodes, size int) *cheapestArcs {
	return &cheapestArcs{
		size:  size,
		heaps: slices.Repeat([]rankedArc{vacant}, nodes*size),
		tops:  slices.Repeat([]rankedArc{vacant}, nodes),
	}
}

// offer keeps c if it is among the node's cheapest so far.
func (k *cheapestArcs) offer(node int32, c rankedArc) {
	if c < k.tops[node] {
		k.replaceTop(node, c)
	}
}

// replaceTop drops a node's dearest arc, and sifts c down to its place.
func (k *cheapestArcs) replaceTop(node int32, c rankedArc) {
	heap := k.heaps[k.size*int(node):][:k.size]
	i := 0
	for child := 1; child < len(heap); child = 2*i + 1 {
		if child+1 < len(heap) && heap[child+1] > heap[child] {
			child++
		}
		if heap[child] <= c {
			break
		}
		heap[i], i = heap[child], child
	}
	heap[i] = c
	k.tops[node] = heap[0]
}

// union returns the arcs that either side has kept, in ascending order.
func union(cheapest [2]*cheapestArcs) []int32 {
	arcs := make([]int32, 0, len(cheapest[0].heaps)+len(cheapest[1].heaps))
	for _, k := range cheapest {
		for _, c := range k.heaps {
			if c != vacant {
				arcs = append(arcs, c.arc())
			}
		}
	}
	slices.Sort(arcs)
	return slices.Compact(arcs)
}

// thin returns, of the arcs that are below near and not listed, those with the least reduced costs:
// up to candidatesPerNode out of each node, and as many into it.
func (s *solver) thin(near int64, price []int64) []int32 {
	var cheapest [2]*cheapestArcs
	var ranked [2]int
	rank := func(side int, ends []int32) {
		k, count := newCheapestArcs(s.Nodes(), candidatesPerNode), 0
		s.eachUnlistedBelow(near, price, 0, s.Arcs(), func(a int32, reduced int64) bool {
			k.offer(ends[a], newRankedArc(a, float64(reduced)))
			count++
			return true
		})
		cheapest[side], ranked[side] = k, count
	}
	parallel.Both(s.Arcs(), func() { rank(0, s.Tail) }, func() { rank(1, s.Head) })
	s.meter.Work += int64(workToThin*ranked[0] + s.Arcs())
	return union(cheapest)
}

package shortlist

import (
	"math"
	"slices"
)

// candidate orders arcs by reduced cost, its high word. The low one is the arc,
// scrambled so that ties favour no node.
type candidate int64

const (
	vacant               candidate = math.MaxInt64
	scramble, unscramble           = 0x9e3779b9, 0x144cbc89 // inverses modulo 2³²
)

func newCandidate(arc int32, reduced float64) candidate {
	bits := int32(math.Float32bits(float32(reduced)))
	return candidate(bits^bits>>31&math.MaxInt32)<<32 | candidate(uint32(arc)*scramble)
}

func (c candidate) arc() int32 { return int32(uint32(c) * unscramble) }

// board keeps each node's least candidates in a heap, with the greatest on top.
type board struct {
	size  int
	heaps []candidate
	tops  []candidate // together, since most offers go no further
}

func newBoard(nodes, size int) *board {
	return &board{size, slices.Repeat([]candidate{vacant}, nodes*size), slices.Repeat([]candidate{vacant}, nodes)}
}

func (b *board) offer(node int32, c candidate) {
	if c < b.tops[node] {
		b.admit(node, c)
	}
}

func (b *board) admit(node int32, c candidate) {
	heap, i := b.heaps[b.size*int(node):][:b.size], 0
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
	b.tops[node] = heap[0]
}

// arcsOn returns the arcs that are on either board, in order.
func arcsOn(boards [2]*board) (arcs []int32) {
	for _, b := range boards {
		for _, c := range b.heaps {
			if c != vacant {
				arcs = append(arcs, c.arc())
			}
		}
	}
	slices.Sort(arcs)
	return slices.Compact(arcs)
}

// Thin returns, of some arcs, the size of least reduced cost out of each node and into it.
func Thin(arcs, tail, head []int32, nodes, size int, reduced func(arc int32) float64) []int32 {
	boards := [2]*board{newBoard(nodes, size), newBoard(nodes, size)}
	for _, a := range arcs {
		c := newCandidate(a, reduced(a))
		boards[0].offer(tail[a], c)
		boards[1].offer(head[a], c)
	}
	return arcsOn(boards)
}

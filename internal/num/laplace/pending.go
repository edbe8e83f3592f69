package laplace

import (
	"math/bits"

	"github.com/flowd-engine/flowd/internal/memory"
)

// pending holds the edges that are not yet eliminated, each under its earlier end.
//
// A list for each node would miss the cache at every link. So nodes are taken in blocks, and edges wait
// in one bucket for each block. Only the block that is being eliminated has lists, and they fit the cache.
type pending struct {
	blockBits uint
	buckets   []bucket
	free      []*chunk

	block int32   // the one that has lists
	first []int32 // by node of that block; zero ends a list
	links []link
}

type edge struct {
	from, to int32
	weight   float32
}

type link struct {
	to, next int32
	weight   float32
}

const chunkSize = 256

type chunk [chunkSize]edge

type bucket struct {
	chunks []*chunk
	last   *chunk
	room   int // in the last chunk, which fills from its end
}

// none is the open block while there is none.
const none = -1

func blockBitsFor(nodes int) uint { return uint(max(bits.Len(uint(nodes))-bucketBits, 4)) }

func newPending(nodes int, blockBits uint) pending {
	return pending{blockBits: blockBits, buckets: make([]bucket, nodes>>blockBits+1), first: make([]int32, 1<<blockBits)}
}

func (p *pending) blockSize() int32 { return int32(len(p.first)) }

// add files an edge between two nodes that are still to be eliminated.
func (p *pending) add(u, v int32, weight float32) {
	swap := (u ^ v) & ((v - u) >> 31) // This orders them with no branch to mispredict.
	u, v = u^swap, v^swap
	block := u >> (p.blockBits & 31)
	if block == p.block {
		first := p.head(u)
		p.links = append(p.links, link{v, *first, weight})
		*first = int32(len(p.links) - 1)
		return
	}
	b := &p.buckets[block]
	if b.room == 0 {
		p.extend(b)
	}
	b.room--
	b.last[b.room&(chunkSize-1)] = edge{u, v, weight}
}

// head returns where the list of a node of the open block begins.
func (p *pending) head(v int32) *int32 { return &p.first[int(v)&(len(p.first)-1)] }

func (p *pending) extend(b *bucket) {
	if len(p.free) == 0 {
		slab := memory.Make[chunk](2 * len(p.buckets))
		for i := range slab {
			p.free = append(p.free, &slab[i])
		}
	}
	b.last, b.room = p.free[len(p.free)-1], chunkSize
	b.chunks = append(b.chunks, b.last)
	p.free = p.free[:len(p.free)-1]
}

// open turns a block's bucket into lists, together with the same bucket of the other core.
func (p *pending) open(block int32, other *pending) {
	p.block = block
	clear(p.first)
	p.links = append(p.links[:0], link{})
	p.list(&p.buckets[block])
	p.list(&other.buckets[block])
}

// list empties a bucket into the lists.
func (p *pending) list(b *bucket) {
	at, count := int32(len(p.links)), len(b.chunks)*chunkSize-b.room
	p.links = memory.Grow(p.links, count)[:len(p.links)+count]
	links := p.links
	for _, c := range b.chunks {
		edges := c[:]
		if c == b.last {
			edges = c[b.room:]
		}
		for i := range edges {
			e := &edges[i]
			first := p.head(e.from)
			links[at] = link{e.to, *first, e.weight}
			*first = at
			at++
		}
	}
	p.free = append(p.free, b.chunks...)
	*b = bucket{chunks: b.chunks[:0]}
}

// even moves free chunks between two cores until they have as many each. Each frees chunks that the other filled.
func (p *pending) even(other *pending) {
	p.free = append(p.free, other.free...)
	half := len(p.free) / 2
	other.free = append(other.free[:0], p.free[half:]...)
	p.free = p.free[:half]
}

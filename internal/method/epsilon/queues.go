package epsilon

import "math/bits"

// queue is nodes, first in and first out.
type queue struct {
	nodes []int32
	taken int
}

func (q *queue) waiting() []int32 { return q.nodes[q.taken:] }
func (q *queue) empty() bool      { return q.taken == len(q.nodes) }
func (q *queue) push(v int32)     { q.nodes = append(q.nodes, v) }

func (q *queue) pop() {
	q.taken++
	if 2*q.taken >= len(q.nodes) {
		q.nodes, q.taken = q.nodes[:copy(q.nodes, q.nodes[q.taken:])], 0
	}
}

type ranked struct {
	rank int64
	node int32
}

// buckets is a queue that is roughly in order of rank. Unlike a radix heap, it takes a rank below the last that it gave.
type buckets struct {
	lists  [][]ranked
	taken  []int
	filled uint64
	low    int64
	shift  int
}

// span spreads the buckets over some ranks. Lower ones share the first.
func (b *buckets) span(low, high int64) {
	const logMost = 6
	b.low, b.shift = low, max(bits.Len64(uint64(high-low))-logMost, 0)
	for int64(len(b.lists)) <= (high-low)>>b.shift {
		b.lists, b.taken = append(b.lists, nil), append(b.taken, 0)
	}
}

func (b *buckets) push(r ranked) {
	i := max(r.rank-b.low, 0) >> b.shift
	b.lists[i] = append(b.lists[i], r)
	b.filled |= 1 << i
}

// pop returns at most so many from the lowest bucket. They are valid until the next push.
func (b *buckets) pop(most int) []ranked {
	i := bits.TrailingZeros64(b.filled)
	batch := b.lists[i][b.taken[i]:]
	if len(batch) > most {
		b.taken[i] += most
		return batch[:most]
	}
	b.lists[i], b.taken[i] = b.lists[i][:0], 0
	b.filled &^= 1 << i
	return batch
}

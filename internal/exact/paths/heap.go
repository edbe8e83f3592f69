package paths

import "math/bits"

// heap is a radix heap: a queue of nodes by distance, into which nothing is pushed
// that is nearer than the last node popped.
type heap struct {
	buckets [64][]reached // by the highest bit in which the distance differs from last
	filled  uint64
	last    int64
	popped  int // from bucket 0, which is a queue so that ties go breadth first
}

type reached struct {
	distance int64
	node     int32
}

func (h *heap) reset() {
	h.filled |= 1
	for ; h.filled != 0; h.filled &= h.filled - 1 {
		b := bits.TrailingZeros64(h.filled)
		h.buckets[b] = h.buckets[b][:0]
	}
	h.last, h.popped = 0, 0
}

func (h *heap) push(r reached) {
	b := bits.Len64(uint64(r.distance^h.last)) & 63
	h.buckets[b] = append(h.buckets[b], r)
	h.filled |= 1 << b
}

func (h *heap) pop() (r reached, ok bool) {
	if h.popped == len(h.buckets[0]) {
		h.filled &^= 1
		if h.filled == 0 {
			return r, false
		}
		b := bits.TrailingZeros64(h.filled)
		nearest := h.buckets[b]
		h.buckets[0], h.popped = h.buckets[0][:0], 0
		h.buckets[b] = nearest[:0]
		h.filled &^= 1 << b
		h.last = nearest[0].distance
		for _, r := range nearest {
			h.last = min(h.last, r.distance)
		}
		for _, r := range nearest {
			h.push(r)
		}
	}
	h.popped++
	return h.buckets[0][h.popped-1], true
}

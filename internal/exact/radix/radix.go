// Package radix is the radix heap of Ahuja, Mehlhorn, Orlin and Tarjan (1990), for Dijkstra's method.
package radix

import "math/bits"

// Heap is a queue of nodes by distance. Nothing may be pushed that is nearer than the last node popped.
type Heap struct {
	buckets [64][]Entry // by the highest bit in which the distance differs from last
	filled  uint64
	last    int64
	popped  int // from bucket 0, which is a queue so that ties go breadth first
}

// Entry is a node at a distance, which is not negative.
type Entry struct {
	Distance int64
	Node     int32
}

// Reset empties the heap, and keeps its memory.
func (h *Heap) Reset() {
	h.filled |= 1
	for ; h.filled != 0; h.filled &= h.filled - 1 {
		b := bits.TrailingZeros64(h.filled)
		h.buckets[b] = h.buckets[b][:0]
	}
	h.last, h.popped = 0, 0
}

// Push adds an entry.
func (h *Heap) Push(e Entry) {
	b := bits.Len64(uint64(e.Distance^h.last)) & 63
	h.buckets[b] = append(h.buckets[b], e)
	h.filled |= 1 << b
}

// Pop removes the nearest entry, or reports false if there is none.
func (h *Heap) Pop() (e Entry, ok bool) {
	if h.popped == len(h.buckets[0]) {
		h.filled &^= 1
		if h.filled == 0 {
			return e, false
		}
		h.spread(bits.TrailingZeros64(h.filled))
	}
	h.popped++
	return h.buckets[0][h.popped-1], true
}

// Peek returns a node that is soon to be popped, if there is any.
func (h *Heap) Peek() (node int32, ok bool) {
	if h.popped < len(h.buckets[0]) {
		return h.buckets[0][h.popped].Node, true
	}
	if later := h.filled &^ 1; later != 0 {
		return h.buckets[bits.TrailingZeros64(later)][0].Node, true
	}
	return 0, false
}

// spread moves the entries of the lowest filled bucket down, and its nearest ones to bucket 0.
func (h *Heap) spread(b int) {
	entries := h.buckets[b]
	h.buckets[0], h.popped = h.buckets[0][:0], 0
	h.buckets[b] = entries[:0]
	h.filled &^= 1 << b
	h.last = entries[0].Distance
	for _, e := range entries {
		h.last = min(h.last, e.Distance)
	}
	for _, e := range entries {
		h.Push(e)
	}
}

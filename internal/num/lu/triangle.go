package lu

import (
	"math/bits"
	"slices"
)

// lines is a sparse matrix by rows or by columns. Line k has the entries from first[k] up to first[k+1].
type lines struct {
	first   []int32
	entries []Entry
}

func (t *lines) reset() {
	t.first = append(t.first[:0], 0)
	t.entries = t.entries[:0]
}

func (t *lines) endLine() { t.first = append(t.first, int32(len(t.entries))) }

func (t *lines) line(k int) []Entry { return t.entries[t.first[k]:t.first[k+1]] }

// renumber replaces each entry's index i by place[i].
func (t *lines) renumber(place []int32) {
	for k, e := range t.entries {
		t.entries[k].Index = place[e.Index]
	}
}

// transpose sets t to the transpose of a square matrix.
func (t *lines) transpose(of *lines) {
	size := len(of.first) - 1
	first := slices.Grow(t.first[:0], size+2)[:size+2]
	clear(first)
	for _, e := range of.entries {
		first[e.Index+2]++
	}
	for k := range size {
		first[k+2] += first[k+1]
	}
	t.entries = slices.Grow(t.entries[:0], len(of.entries))[:len(of.entries)]
	for k := range size {
		for _, e := range of.line(k) {
			t.entries[first[e.Index+1]] = Entry{int32(k), e.Value}
			first[e.Index+1]++
		}
	}
	t.first = first[:size+1]
}

// takeLine adds the nonzeros of v as a line, and clears v.
func (t *lines) takeLine(v *Vector) {
	t.entries = v.Take(t.entries, v.Nonzeros()...)
	t.endLine()
	clear(v.written)
}

// forward solves with a lower triangle that is stored by columns. A nil diagonal is all ones.
// It leaves alone the entries of v that lie past the triangle.
func (t *lines) forward(v *Vector, diagonal []float64, drop float64) {
	for w := range v.written {
		for left := v.written[w]; left != 0; {
			bit := bits.TrailingZeros64(left)
			t.substitute(v, w<<6+bit, diagonal, drop)
			left = v.written[w] &^ (2<<bit - 1)
		}
	}
}

// backward is forward for an upper triangle.
func (t *lines) backward(v *Vector, diagonal []float64, drop float64) {
	for w := len(v.written) - 1; w >= 0; w-- {
		for left := v.written[w]; left != 0; {
			bit := bits.Len64(left) - 1
			t.substitute(v, w<<6+bit, diagonal, drop)
			left = v.written[w] & (1<<bit - 1)
		}
	}
}

func (t *lines) substitute(v *Vector, k int, diagonal []float64, drop float64) {
	if k >= len(t.first)-1 {
		return
	}
	if x := v.divide(k, diagonal, drop); x != 0 {
		v.AddMultiple(t.line(k), -x)
	}
}

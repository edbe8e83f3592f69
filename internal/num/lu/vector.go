package lu

import (
	"math"
	"math/bits"
)

// Vector is a dense vector that remembers which entries were written, so that work
// on a sparse one costs a bit for each zero.
type Vector struct {
	// Value may be read freely, but written only where [Vector.Add] has been.
	Value   []float64
	written []uint64
	index   []int32
}

// NewVector returns a vector of zeros.
func NewVector(length int) *Vector {
	return &Vector{Value: make([]float64, length), written: make([]uint64, (length+63)/64)}
}

// Add adds to entry i.
func (v *Vector) Add(i int32, amount float64) {
	v.Value[i] += amount
	v.written[i>>6] |= 1 << (i & 63)
}

// AddMultiple adds a multiple of some entries.
func (v *Vector) AddMultiple(entries []Entry, multiple float64) {
	value, written := v.Value, v.written
	for _, e := range entries {
		value[e.Index] += multiple * e.Value
		written[e.Index>>6] |= 1 << (e.Index & 63)
	}
}

// Dot returns the product with some entries.
func (v *Vector) Dot(entries []Entry) (sum float64) {
	value := v.Value
	for _, e := range entries {
		sum += e.Value * value[e.Index]
	}
	return sum
}

// Nonzeros lists the entries that are not zero, in order. The list holds until the next call of a method.
func (v *Vector) Nonzeros() []int32 {
	index := v.index[:0]
	for w, word := range v.written {
		for ; word != 0; word &= word - 1 {
			if i := w<<6 + bits.TrailingZeros64(word); v.Value[i] != 0 {
				index = append(index, int32(i))
			}
		}
	}
	v.index = index
	return index
}

// Take appends the nonzeros at some indices to a list, and sets them to zero. An index may repeat.
func (v *Vector) Take(list []Entry, indices ...int32) []Entry {
	for _, i := range indices {
		if v.Value[i] != 0 {
			list = append(list, Entry{i, v.Value[i]})
			v.Value[i] = 0
		}
	}
	return list
}

// Clear sets every entry to zero.
func (v *Vector) Clear() {
	for w, word := range v.written {
		if word != 0 {
			clear(v.Value[w<<6 : min(w<<6+64, len(v.Value))])
			v.written[w] = 0
		}
	}
}

// divide divides entry k by that of a diagonal, and returns it. An entry of at most drop becomes zero.
func (v *Vector) divide(k int, diagonal []float64, drop float64) float64 {
	x := v.Value[k]
	if math.Abs(x) <= drop {
		x = 0
	} else if diagonal != nil {
		x /= diagonal[k]
	}
	v.Value[k] = x
	return x
}

// moveTo adds entry i to entry place[i] of another vector, for each i, and clears v.
func (v *Vector) moveTo(other *Vector, place []int32) {
	for w, word := range v.written {
		for ; word != 0; word &= word - 1 {
			if i := w<<6 + bits.TrailingZeros64(word); v.Value[i] != 0 {
				other.Add(place[i], v.Value[i])
				v.Value[i] = 0
			}
		}
		v.written[w] = 0
	}
}

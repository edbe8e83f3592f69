package network

import "slices"

// sparse is the entries of a vector that may not be zero. A matrix's flows are
// kept so, since only about one cell in each row and column has any.
type sparse struct {
	indices []int
	values  Vector
}

// Sparse returns a vector of zeros but for some values, at indices in ascending order. It keeps both.
func Sparse(length int, indices []int, values Vector) Vector {
	return Vector{length: length, scale: values.Scale(), sparse: &sparse{indices, values}}
}

func (s *sparse) at(i int) Decimal {
	if k, listed := slices.BinarySearch(s.indices, i); listed {
		return s.values.At(k)
	}
	return Decimal{}
}

// fill moves a sparse vector to a form that has room for every entry.
func (v *Vector) fill() {
	s := v.sparse
	*v = Zeros(v.length)
	for k, i := range s.indices {
		v.Set(i, s.values.At(k))
	}
}

// Nonzero returns entries, in order, that include all that are not zero. The caller must not change them.
func (v *Vector) Nonzero() (indices []int, values Vector) {
	if v.sparse != nil {
		return v.sparse.indices, v.sparse.values
	}
	for i := range v.length {
		if d := v.At(i); d.Sign() != 0 {
			indices = append(indices, i)
			values.Append(d)
		}
	}
	return indices, values
}

// without returns the entries that are not marked.
func (v *Vector) without(marked []bool) Vector {
	if v.sparse != nil {
		filled := *v
		filled.fill()
		return filled.without(marked)
	}
	return Vector{
		length: len(unmarked(marked, marked)), scale: v.scale,
		units: unmarked(v.units, marked), decimals: unmarked(v.decimals, marked), floats: unmarked(v.floats, marked),
	}
}

func unmarked[T any](values []T, marked []bool) []T {
	if values == nil {
		return nil
	}
	kept := make([]T, 0, len(values))
	for i, value := range values {
		if !marked[i] {
			kept = append(kept, value)
		}
	}
	return kept
}

package network

import (
	"bytes"
	"errors"
	"math/big"
	"slices"
	"strconv"
)

// Vector is a list of exact numbers. It takes no memory while they are all
// zero, and eight bytes each while they fit int64 at one common scale. The zero
// value is empty. Copies share their storage, as slices do, so change a Vector
// through one copy only.
type Vector struct {
	length int
	scale  int // the number of decimal places that every entry fits

	// At most one of these is in use.
	units    []int64   // counts of 10^-scale
	decimals []Decimal // where units would overflow
	floats   []float64 // an iterate, each entry standing for its shortest decimal
	sparse   *sparse
}

// Zeros returns a vector of n zeros.
func Zeros(n int) Vector { return Vector{length: n} }

// Ints returns the vector units[i] × 10^-scale, and keeps units. The scale must
// not be negative.
func Ints(units []int64, scale int) Vector {
	return Vector{length: len(units), units: units, scale: scale}
}

// BigInts is [Ints] for integers of any size.
func BigInts(units []big.Int, scale int) Vector {
	v := Vector{scale: scale}
	for i := range units {
		v.Append(newBigDecimal(&units[i], scale))
	}
	return v
}

// Floats returns the vector of [FloatDecimal] of each value, and keeps values.
func Floats(values []float64) Vector { return Vector{length: len(values), floats: values} }

// Len returns the number of entries.
func (v *Vector) Len() int { return v.length }

// At returns entry i.
func (v *Vector) At(i int) Decimal {
	switch {
	case v.units != nil:
		return Decimal{small: v.units[i], scale: v.scale}
	case v.decimals != nil:
		return v.decimals[i]
	case v.floats != nil:
		return FloatDecimal(v.floats[i])
	case v.sparse != nil:
		return v.sparse.at(i)
	}
	return Decimal{}
}

// Float returns entry i, rounded.
func (v *Vector) Float(i int) float64 {
	if v.scale == 0 && v.units != nil {
		return float64(v.units[i])
	}
	return v.float(i)
}

func (v *Vector) float(i int) float64 {
	switch {
	case v.floats != nil:
		return v.floats[i]
	case v.AllZero():
		return 0
	}
	return v.At(i).Float64()
}

// Floats returns all entries, rounded. The caller must not change them.
func (v *Vector) Floats() []float64 {
	if v.floats != nil {
		return v.floats
	}
	floats := make([]float64, v.length)
	for i := range floats {
		floats[i] = v.Float(i)
	}
	return floats
}

// AllZero reports, in constant time, that every entry is zero. It may miss
// zeros that were stored one by one.
func (v *Vector) AllZero() bool {
	return v.units == nil && v.decimals == nil && v.floats == nil && v.sparse == nil
}

// HoldsFloats reports whether the entries are stored as [Floats] took them. Their decimals are then costly to work out.
func (v *Vector) HoldsFloats() bool { return v.floats != nil }

// Scale returns a number of decimal places that every entry fits.
func (v *Vector) Scale() int {
	scale := v.scale
	for _, f := range v.floats {
		scale = max(scale, FloatDecimal(f).scale)
	}
	return scale
}

// Units returns the entries as counts of 10^-scale, for a scale of at least
// [Vector.Scale], or false if they do not all fit. The caller must not change them.
func (v *Vector) Units(scale int) ([]int64, bool) {
	if v.units != nil && scale == v.scale {
		return v.units, true
	}
	units := make([]int64, v.length, max(v.length, cap(v.units)))
	if v.AllZero() {
		return units, true
	}
	if v.sparse != nil {
		values, fit := v.sparse.values.Units(scale)
		for k, value := range values {
			units[v.sparse.indices[k]] = value
		}
		return units, fit
	}
	for i := range units {
		d := v.At(i).rescale(scale)
		if d.large != nil {
			return nil, false
		}
		units[i] = d.small
	}
	return units, true
}

// BigUnits is [Vector.Units] for integers of any size. The caller owns them.
func (v *Vector) BigUnits(scale int) []big.Int {
	units := make([]big.Int, v.length)
	for i := range units {
		units[i].Set(v.At(i).rescale(scale).units())
	}
	return units
}

// Sum returns the sum of the entries.
func (v *Vector) Sum() (sum Decimal) {
	for i := range v.length {
		sum = sum.Add(v.At(i))
	}
	return sum
}

// Dot returns the sum of the products with the entries of w, which is as long.
// It is fastest where w is sparse.
func (v *Vector) Dot(w *Vector) (sum Decimal) {
	if v.units != nil && w.units != nil {
		return dotUnits(v.units, w.units, v.scale+w.scale)
	}
	for i := range v.length {
		if factor := w.At(i); factor.Sign() != 0 {
			sum = sum.Add(v.At(i).Mul(factor))
		}
	}
	return sum
}

// dotUnits adds in int64 for as long as nothing can overflow.
func dotUnits(x, y []int64, scale int) (sum Decimal) {
	const factorLimit, partLimit = 1 << 31, 1 << 62
	var part int64
	for i, factor := range y {
		switch {
		case factor == 0:
		case max(magnitude(x[i]), magnitude(factor)) >= factorLimit:
			sum = sum.Add(Decimal{small: x[i], scale: scale}.Mul(Decimal{small: factor}))
		case magnitude(part) >= partLimit:
			sum, part = sum.Add(Decimal{small: part, scale: scale}), x[i]*factor
		default:
			part += x[i] * factor
		}
	}
	return sum.Add(Decimal{small: part, scale: scale})
}

// Slice returns a copy of the entries from one index up to another.
func (v *Vector) Slice(from, to int) (part Vector) {
	switch {
	case from == to || v.AllZero():
		return Zeros(to - from)
	case v.units != nil:
		return Ints(slices.Clone(v.units[from:to]), v.scale)
	case v.floats != nil:
		return Floats(slices.Clone(v.floats[from:to]))
	}
	for i := from; i < to; i++ {
		part.Append(v.At(i))
	}
	return part
}

// Append adds d at the end.
func (v *Vector) Append(d Decimal) {
	switch {
	case v.units != nil && d.large == nil && d.scale == v.scale:
		v.units = append(v.units, d.small)
		v.length++
		return
	case v.units != nil:
		v.units = append(v.units, 0)
	case v.decimals != nil:
		v.decimals = append(v.decimals, Decimal{})
	case v.floats != nil:
		v.floats = append(v.floats, 0)
	}
	v.length++
	v.Set(v.length-1, d)
}

// Set replaces entry i.
func (v *Vector) Set(i int, d Decimal) {
	if v.sparse != nil {
		v.fill()
	}
	if d.Sign() == 0 && v.AllZero() {
		return
	}
	if v.decimals == nil && v.floats == nil {
		if fitted := v.setUnits(i, d); fitted {
			return
		}
	}
	if v.decimals == nil {
		v.widen()
	}
	v.decimals[i] = d
	v.scale = max(v.scale, d.scale)
}

// widen moves the entries to the form that holds any number.
func (v *Vector) widen() {
	decimals := make([]Decimal, v.length)
	for i := range decimals {
		decimals[i] = v.At(i)
	}
	*v = Vector{length: v.length, scale: v.Scale(), decimals: decimals}
}

// setUnits replaces entry i if all entries then fit int64, and reports whether they do.
func (v *Vector) setUnits(i int, d Decimal) bool {
	scale := max(v.scale, d.scale)
	d = d.rescale(scale)
	if d.large != nil {
		return false
	}
	units, ok := v.Units(scale)
	if ok {
		v.units, v.scale = units, scale
		units[i] = d.small
	}
	return ok
}

// IsZero reports whether the vector is empty, so that JSON can omit it.
func (v Vector) IsZero() bool { return v.length == 0 }

// MarshalJSON writes an array of numbers with every digit.
func (v Vector) MarshalJSON() ([]byte, error) {
	if v.firstNonFinite(everyEntry) >= 0 {
		return nil, errors.New("a vector holds a value that is not finite")
	}
	out := append(make([]byte, 0, 2+3*v.length), '[')
	for i := range v.length {
		if i > 0 {
			out = append(out, ',')
		}
		switch {
		case v.floats != nil:
			out = strconv.AppendFloat(out, v.floats[i], 'g', -1, 64)
		case v.units != nil && v.scale == 0:
			out = strconv.AppendInt(out, v.units[i], 10)
		default:
			out = v.At(i).appendTo(out)
		}
	}
	return append(out, ']'), nil
}

// UnmarshalJSON reads an array of numbers exactly.
func (v *Vector) UnmarshalJSON(text []byte) error {
	*v = Vector{}
	text = bytes.TrimSpace(text)
	if string(text) == "null" {
		return nil
	}
	if len(text) < 2 || text[0] != '[' || text[len(text)-1] != ']' {
		return errors.New("a vector must be an array of numbers")
	}
	text = bytes.TrimSpace(text[1 : len(text)-1])
	if len(text) == 0 {
		return nil
	}
	for field := range bytes.SplitSeq(text, []byte{','}) {
		d, err := ParseDecimal(string(bytes.TrimSpace(field)))
		if err != nil {
			return err
		}
		v.Append(d)
	}
	return nil
}

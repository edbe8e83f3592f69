package format

import (
	"bytes"
	"fmt"
	"strconv"

	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/network"
)

// Decimal reads a number that is within the limits, without allocating for an ordinary one.
func (l *Limits) Decimal(field []byte) (network.Decimal, error) {
	if d, ok := PlainDecimal(field); ok {
		return d, nil
	}
	if err := l.AdmitNumber(field); err != nil {
		return network.Decimal{}, err
	}
	return unusualDecimal(field)
}

// PlainDecimal reads, quickly, a short number that has only a minus sign, digits and a point.
func PlainDecimal(field []byte) (_ network.Decimal, ok bool) {
	digits, negative := bytes.CutPrefix(field, []byte{'-'})
	if len(digits) == 0 || len(digits) > kernel.MostDigits || string(digits) == "." {
		return network.Decimal{}, false
	}
	var units int64
	point := -1
	for i, c := range digits {
		switch {
		case c-'0' <= 9:
			units = 10*units + int64(c-'0')
		case c == '.' && point < 0:
			point = i
		default:
			return network.Decimal{}, false
		}
	}
	scale := 0
	if point >= 0 {
		scale = len(digits) - 1 - point
	}
	for ; scale > 0 && units%10 == 0; scale-- {
		units /= 10
	}
	if negative {
		units = -units
	}
	return network.NewDecimal(units, scale), true
}

// MinusSign is the typographer's minus.
const MinusSign = "\u2212"

func unusualDecimal(field []byte) (network.Decimal, error) {
	d, err := network.ParseDecimal(string(bytes.ReplaceAll(field, []byte(MinusSign), []byte{'-'})))
	if err != nil && bytes.ContainsRune(field, ',') {
		return d, fmt.Errorf("%w: write a decimal point, and no thousands separator", err)
	}
	return d, err
}

// Whole reads a whole number, which may be written as 5.0 or 1e3.
func (l *Limits) Whole(field []byte) (int64, error) {
	d, err := l.Decimal(field)
	if err != nil {
		return 0, err
	}
	n, ok := AsWhole(d)
	if !ok {
		return 0, fmt.Errorf("%.40q is not a whole number of at most 18 digits", field)
	}
	return n, nil
}

// AsWhole returns a number as an int64, if it is one.
func AsWhole(d network.Decimal) (int64, bool) {
	const exactInFloat = 1 << 53
	if n := int64(min(max(d.Float64(), -exactInFloat), exactInFloat)); d.Cmp(network.NewDecimal(n, 0)) == 0 {
		return n, true
	}
	n, err := strconv.ParseInt(d.String(), 10, 64)
	return n, err == nil
}

// IsMinusInfinite reports whether a field spells negative infinity.
func IsMinusInfinite(field []byte) bool {
	unsigned := bytes.TrimPrefix(bytes.TrimPrefix(field, []byte{'-'}), []byte(MinusSign))
	return len(unsigned) < len(field) && IsInfinite(unsigned)
}

// IsInfinite reports whether a field spells positive infinity.
func IsInfinite(field []byte) bool {
	field = bytes.TrimPrefix(field, []byte{'+'})
	return bytes.EqualFold(field, []byte("inf")) || bytes.EqualFold(field, []byte("infinity")) || string(field) == "∞"
}

// One is the number 1.
var One = network.NewDecimal(1, 0)

// FitsFloat reports whether a number comes back from float64 with the same digits.
func FitsFloat(d network.Decimal) bool { return network.FloatDecimal(d.Float64()).Cmp(d) == 0 }

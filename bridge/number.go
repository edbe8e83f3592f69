package bridge

import (
	"bytes"
	"fmt"
	"strconv"

	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/network"
)

// decimal reads a number that is within the limits, without allocating for an ordinary one.
func (l *limits) decimal(field []byte) (network.Decimal, error) {
	if d, ok := plainDecimal(field); ok {
		return d, nil
	}
	if err := l.admitNumber(field); err != nil {
		return network.Decimal{}, err
	}
	return unusualDecimal(field)
}

func plainDecimal(field []byte) (_ network.Decimal, ok bool) {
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

const minusSign = "\u2212"

func unusualDecimal(field []byte) (network.Decimal, error) {
	d, err := network.ParseDecimal(string(bytes.ReplaceAll(field, []byte(minusSign), []byte{'-'})))
	if err != nil && bytes.ContainsRune(field, ',') {
		return d, fmt.Errorf("%w: write a decimal point, and no thousands separator", err)
	}
	return d, err
}

// whole reads a whole number, which may be written as 5.0 or 1e3.
func (l *limits) whole(field []byte) (int64, error) {
	d, err := l.decimal(field)
	if err != nil {
		return 0, err
	}
	n, ok := asWhole(d)
	if !ok {
		return 0, fmt.Errorf("%.40q is not a whole number of at most 18 digits", field)
	}
	return n, nil
}

func asWhole(d network.Decimal) (int64, bool) {
	const exactInFloat = 1 << 53
	if n := int64(min(max(d.Float64(), -exactInFloat), exactInFloat)); d.Cmp(network.NewDecimal(n, 0)) == 0 {
		return n, true
	}
	n, err := strconv.ParseInt(d.String(), 10, 64)
	return n, err == nil
}

// isMinusInfinite reports whether a field spells negative infinity.
func isMinusInfinite(field []byte) bool {
	unsigned := bytes.TrimPrefix(bytes.TrimPrefix(field, []byte{'-'}), []byte(minusSign))
	return len(unsigned) < len(field) && isInfinite(unsigned)
}

// isInfinite reports whether a field spells positive infinity.
func isInfinite(field []byte) bool {
	field = bytes.TrimPrefix(field, []byte{'+'})
	return bytes.EqualFold(field, []byte("inf")) || bytes.EqualFold(field, []byte("infinity")) || string(field) == "∞"
}

package network

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"strings"

	"github.com/flowd-engine/flowd/internal/num/bigint"
)

// Limits on a parsed number, which keep "1e999999999" from taking all memory. They
// admit the products and sums in a result, even of numbers with 10,000 digits.
const (
	maxDigits   = 100_000
	maxExponent = 10_000
)

// Decimal is an exact number: an integer count of units of 10^-scale. The zero
// value is 0. Decimals are immutable; compare them with [Decimal.Cmp].
type Decimal struct {
	small int64
	large *big.Int // the units, where they do not fit small
	scale int      // never negative
}

// NewDecimal returns units × 10^-scale.
func NewDecimal(units int64, scale int) Decimal {
	if scale < 0 {
		return Decimal{small: units, scale: scale}.rescale(0)
	}
	return Decimal{small: units, scale: scale}
}

// newBigDecimal returns units × 10^-scale, and keeps units.
func newBigDecimal(units *big.Int, scale int) Decimal {
	if units.IsInt64() {
		return Decimal{small: units.Int64(), scale: scale}
	}
	return Decimal{large: units, scale: scale}
}

// FloatDecimal returns the shortest decimal that rounds to f. An infinity or NaN stays
// what it is, through arithmetic too, and [Network.Validate] refuses it.
func FloatDecimal(f float64) Decimal {
	if !finite(f) {
		return nonFiniteDecimal(f)
	}
	var room [32]byte
	text := strconv.AppendFloat(room[:0], math.Abs(f), 'e', -1, 64) // as in 1.25e-07
	e := bytes.LastIndexByte(text, 'e')
	var units int64
	for _, c := range text[:e] {
		if c != '.' {
			units = 10*units + int64(c-'0')
		}
	}
	if f < 0 {
		units = -units
	}
	exponent, _ := strconv.Atoi(string(text[e+1:]))
	return NewDecimal(units, max(e-2, 0)-exponent)
}

// ParseDecimal reads a number such as "12", "-0.25", "+5." or "1e-3", exactly.
func ParseDecimal(text string) (Decimal, error) {
	if small, err := strconv.ParseInt(text, 10, 64); err == nil {
		return Decimal{small: small}, nil
	}
	mantissa, exponent := text, 0
	if i := strings.IndexAny(text, "eE"); i >= 0 {
		e, err := strconv.ParseInt(text[i+1:], 10, 32)
		if err != nil {
			return Decimal{}, notANumber(text)
		}
		mantissa, exponent = text[:i], int(e)
	}
	negative := strings.HasPrefix(mantissa, "-")
	if negative || strings.HasPrefix(mantissa, "+") {
		mantissa = mantissa[1:]
	}
	whole, fraction, _ := strings.Cut(mantissa, ".")
	digits := whole + fraction
	switch {
	case digits == "" || strings.Trim(digits, "0123456789") != "":
		return Decimal{}, notANumber(text)
	case len(digits) > maxDigits:
		return Decimal{}, fmt.Errorf("a number has %d digits; the limit is %d", len(digits), maxDigits)
	case exponent > maxExponent || exponent < -maxExponent:
		return Decimal{}, fmt.Errorf("a number has the exponent %d; the limit is ±%d", exponent, maxExponent)
	}
	significant := strings.TrimRight(digits, "0")
	if significant == "" {
		return Decimal{}, nil
	}
	d := parseUnits(significant, len(significant)-len(whole)-exponent)
	if negative {
		d = d.Neg()
	}
	return d.rescale(max(d.scale, 0)), nil
}

func parseUnits(digits string, scale int) Decimal {
	if small, err := strconv.ParseInt(digits, 10, 64); err == nil {
		return Decimal{small: small, scale: scale}
	}
	large, _ := new(big.Int).SetString(digits, 10)
	return Decimal{large: large, scale: scale}
}

func notANumber(text string) error { return fmt.Errorf("%.40q is not a number", text) }

// String returns every digit, with no exponent and no trailing zeros after the point.
func (d Decimal) String() string { return string(d.appendTo(nil)) }

func (d Decimal) appendTo(out []byte) []byte {
	if !d.isFinite() {
		return fmt.Append(out, d.signOrInfinity())
	}
	if d.Sign() < 0 {
		out = append(out, '-')
		d = d.Neg()
	}
	start := len(out)
	if d.large == nil {
		out = strconv.AppendInt(out, d.small, 10)
	} else {
		out = d.large.Append(out, 10)
	}
	if d.scale == 0 {
		return out
	}
	digits := strings.Repeat("0", max(0, d.scale+1-(len(out)-start))) + string(out[start:])
	point := len(digits) - d.scale
	out = append(out[:start], digits[:point]...)
	if fraction := strings.TrimRight(digits[point:], "0"); fraction != "" {
		out = append(append(out, '.'), fraction...)
	}
	return out
}

// MarshalJSON writes a JSON number with every digit.
func (d Decimal) MarshalJSON() ([]byte, error) {
	if !d.isFinite() {
		return nil, fmt.Errorf("JSON cannot hold the number %v", d)
	}
	return d.appendTo(nil), nil
}

// UnmarshalJSON reads a JSON number exactly.
func (d *Decimal) UnmarshalJSON(text []byte) (err error) {
	*d, err = ParseDecimal(string(text))
	return err
}

// Float64 returns the nearest float64, or an infinity beyond its range.
func (d Decimal) Float64() float64 {
	const exactInFloat = 1 << 53
	if d.large == nil && (d.scale == 0 || d.scale <= 22 && -exactInFloat < d.small && d.small < exactInFloat) {
		return float64(d.small) / math.Pow10(d.scale)
	}
	f, _ := strconv.ParseFloat(d.String(), 64)
	return f
}

// Rat returns the number as a new fraction, or nil if it is not finite.
func (d Decimal) Rat() *big.Rat {
	if !d.isFinite() {
		return nil
	}
	return new(big.Rat).SetFrac(d.units(), bigint.Pow10(d.scale))
}

// Units returns the number as a count of 10^-scale, or false if it has more decimal places or does not fit int64.
func (d Decimal) Units(scale int) (int64, bool) {
	if d.scale > scale && d.isFinite() { // The places to drop may all hold zeros.
		units, rest := new(big.Int).QuoRem(d.units(), bigint.Pow10(d.scale-scale), new(big.Int))
		return units.Int64(), rest.Sign() == 0 && units.IsInt64()
	}
	d = d.rescale(max(scale, d.scale))
	return d.small, d.large == nil
}

// Sign returns -1, 0 or 1.
func (d Decimal) Sign() int {
	if d.large != nil {
		return d.large.Sign()
	}
	return cmp.Compare(d.small, 0)
}

// Cmp returns -1, 0 or 1 as d is less than, equal to or greater than e.
func (d Decimal) Cmp(e Decimal) int {
	switch {
	case d.large == nil && e.large == nil && d.scale == e.scale:
		return cmp.Compare(d.small, e.small)
	case !d.isFinite() || !e.isFinite():
	case d.Sign() != e.Sign():
		return cmp.Compare(d.Sign(), e.Sign())
	case d.scale == e.scale:
		return d.cmpLarge(e)
	}
	return d.Sub(e).Sign()
}

// cmpLarge compares two numbers of one sign and one scale, of which at least one is large, and allocates nothing.
func (d Decimal) cmpLarge(e Decimal) int {
	switch {
	case e.large == nil:
		return d.large.Cmp(big.NewInt(e.small))
	case d.large == nil:
		return big.NewInt(d.small).Cmp(e.large)
	}
	return d.large.Cmp(e.large)
}

// Add returns d + e.
func (d Decimal) Add(e Decimal) Decimal {
	if d.scale != e.scale {
		scale := max(d.scale, e.scale)
		d, e = d.rescale(scale), e.rescale(scale)
	}
	if sum := d.small + e.small; d.large == nil && e.large == nil && (sum > d.small) == (e.small > 0) {
		return Decimal{small: sum, scale: d.scale}
	}
	if !d.isFinite() || !e.isFinite() {
		return nonFiniteDecimal(d.signOrInfinity() + e.signOrInfinity())
	}
	return newBigDecimal(new(big.Int).Add(d.units(), e.units()), d.scale)
}

// Sub returns d − e.
func (d Decimal) Sub(e Decimal) Decimal { return d.Add(e.Neg()) }

// Mul returns d × e.
func (d Decimal) Mul(e Decimal) Decimal {
	if d.large == nil && e.large == nil {
		if high, low := bits.Mul64(magnitude(d.small), magnitude(e.small)); high == 0 && low <= math.MaxInt64 {
			return Decimal{small: d.small * e.small, scale: d.scale + e.scale}
		}
	}
	if !d.isFinite() || !e.isFinite() {
		return nonFiniteDecimal(d.signOrInfinity() * e.signOrInfinity())
	}
	return newBigDecimal(new(big.Int).Mul(d.units(), e.units()), d.scale+e.scale)
}

// Neg returns −d.
func (d Decimal) Neg() Decimal {
	if d.large == nil && d.small != math.MinInt64 {
		return Decimal{small: -d.small, scale: d.scale}
	}
	if !d.isFinite() {
		return nonFiniteDecimal(-d.signOrInfinity())
	}
	return newBigDecimal(new(big.Int).Neg(d.units()), d.scale)
}

// rescale returns the same number at a scale that is no smaller.
func (d Decimal) rescale(scale int) Decimal {
	switch shift := scale - d.scale; {
	case shift == 0:
	case shift <= 18:
		d = d.Mul(Decimal{small: int64(math.Pow10(shift))})
	default:
		d = d.Mul(Decimal{large: bigint.Pow10(shift)})
	}
	d.scale = scale
	return d
}

// units returns the count of units, which the caller must not change.
func (d Decimal) units() *big.Int {
	if d.large != nil {
		return d.large
	}
	return big.NewInt(d.small)
}

func magnitude(v int64) uint64 {
	if v < 0 {
		return -uint64(v)
	}
	return uint64(v)
}

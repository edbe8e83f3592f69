// Package twofold holds numbers as the sum of two float64s, which gives about 32 digits
// (Dekker 1971). Residuals need them: the terms of a residual cancel, and a large one
// would otherwise round away the small ones.
package twofold

import (
	"bytes"
	"math"
	"strconv"
)

// Number is High + Low. High alone is the nearest float64.
type Number struct{ High, Low float64 }

// Of returns x as a Number.
func Of(x float64) Number { return Number{High: x} }

// exactSum returns a + b with no rounding.
func exactSum(a, b float64) Number {
	sum := a + b
	fromB := sum - a
	return Number{sum, (a - (sum - fromB)) + (b - fromB)}
}

// Plus returns a + b. Both must be finite.
func (a Number) Plus(b Number) Number {
	sum := exactSum(a.High, b.High)
	return exactSum(sum.High, sum.Low+a.Low+b.Low)
}

// Minus returns a − b. Both must be finite.
func (a Number) Minus(b Number) Number { return a.Plus(Number{-b.High, -b.Low}) }

// PlusProduct returns a + b·c. All must be finite.
func (a Number) PlusProduct(b, c Number) Number {
	product := float64(b.High * c.High) // The conversion forbids the compiler to fuse this with the sum.
	return a.Plus(Number{product, math.FMA(b.High, c.High, -product) + b.High*c.Low + b.Low*c.High})
}

// Scaled returns a times a power of two.
func (a Number) Scaled(power float64) Number { return Number{a.High * power, a.Low * power} }

// Decimal returns the decimal of at most 15 digits and 22 places that x was read from,
// or x itself if there is none. So 0.1 + 0.2 − 0.3 is zero here, as its writer meant.
func Decimal(x float64) Number {
	if x == math.Trunc(x) {
		return Of(x)
	}
	var buffer [40]byte
	text := strconv.AppendFloat(buffer[:0], x, 'f', -1, 64)
	places := len(text) - 1 - bytes.IndexByte(text, '.')
	power := math.Pow10(places)
	digits := math.Round(x * power)
	if places > 22 || math.Abs(digits) >= 1e15 {
		return Of(x)
	}
	return Number{x, math.FMA(-x, power, digits) / power}
}

// Package bigint has what exact decimals need of big integers, and math/big is slow at: powers of ten, and rough quotients.
package bigint

import (
	"math"
	"math/big"
	"math/bits"
	"sync/atomic"
)

// powers has room for the decimal places of a product of two floats.
var powers [1024]atomic.Pointer[big.Int]

// Pow10 returns 10^exponent, which the caller must not change. The exponent must not be negative.
func Pow10(exponent int) *big.Int {
	kept := exponent < len(powers)
	if kept && powers[exponent].Load() != nil {
		return powers[exponent].Load()
	}
	power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(exponent)), nil)
	if kept {
		powers[exponent].Store(power)
	}
	return power
}

// Rough is Mantissa × 2^Exponent. It has the precision of a float, and no limit to its range.
type Rough struct {
	Mantissa float64
	Exponent int
}

// RoughError bounds the relative error of [Round] followed by [Rough.Over].
const RoughError = 0x1p-50

// Round returns the leading bits of x.
func Round(x *big.Int) Rough {
	const wordsKept = 3 // The first may hold one bit, and the others hold 64 or more.
	words := x.Bits()
	dropped := max(len(words)-wordsKept, 0)
	var mantissa float64
	for k := len(words) - 1; k >= dropped; k-- {
		mantissa = mantissa*(1<<bits.UintSize) + float64(words[k])
	}
	return Rough{mantissa * float64(x.Sign()), dropped * bits.UintSize}
}

// Over returns r ÷ s.
func (r Rough) Over(s Rough) Rough { return Rough{r.Mantissa / s.Mantissa, r.Exponent - s.Exponent} }

// Float returns r as a float, which may overflow or underflow.
func (r Rough) Float() float64 {
	if r.Exponent == 0 {
		return r.Mantissa
	}
	return math.Ldexp(r.Mantissa, r.Exponent)
}

// Magnitude returns the least power of two that is above the size of r, as its exponent. r must not be zero.
func (r Rough) Magnitude() int {
	_, exponent := math.Frexp(r.Mantissa)
	return exponent + r.Exponent
}

// Times returns x·y rounded down, for a finite x.
func Times(x float64, y *big.Int) *big.Int {
	const mantissaBits = 53
	fraction, exponent := math.Frexp(x)
	product := big.NewInt(int64(fraction * (1 << mantissaBits)))
	product.Mul(product, y)
	if exponent < mantissaBits {
		return product.Rsh(product, uint(mantissaBits-exponent))
	}
	return product.Lsh(product, uint(exponent-mantissaBits))
}

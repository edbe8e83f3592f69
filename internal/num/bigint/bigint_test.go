package bigint

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestPow10(t *testing.T) {
	for _, exponent := range []int{0, 19, 19, len(powers) - 1, len(powers)} {
		if got := Pow10(exponent).String(); got != "1"+strings.Repeat("0", exponent) {
			t.Errorf("10^%d is %s", exponent, got)
		}
	}
}

func TestARoughQuotientIsWithinItsError(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		x := new(big.Int).Mul(big.NewInt(int64(rng.Uint64())>>rng.IntN(50)|1), Pow10(rng.IntN(1+rng.IntN(700))))
		y := Pow10(rng.IntN(700))
		got := Round(x).Over(Round(y))
		want := new(big.Float).SetPrec(200).Quo(new(big.Float).SetInt(x), new(big.Float).SetInt(y))
		mantissa, _ := want.SetMantExp(want, -got.Magnitude()).Float64()
		got.Exponent -= got.Magnitude()
		if size := math.Abs(got.Float()); size < 0.5 || size >= 1 || math.Abs(got.Float()/mantissa-1) > RoughError {
			t.Fatalf("%v ÷ %v has the mantissa %v, not %v", x, y, mantissa, got.Float())
		}
	}
}

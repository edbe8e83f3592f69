package twofold

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestShortestAgreesWithTheDigits(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	const draws = 20000
	var ordinary int
	for range draws {
		power := math.Pow10(rng.IntN(30) - 10)
		for kind, x := range []float64{
			rng.NormFloat64(), rng.Float64() * power, float64(rng.IntN(1e6)) / power, float64(rng.Int64N(1e16)) / power,
			power * (1 + float64(rng.IntN(41)-20)*0x1p-53), math.Ldexp(1+float64(rng.IntN(9)-4)*0x1p-53, rng.IntN(90)-30),
			math.Ldexp(float64(rng.IntN(1<<20)), rng.IntN(70)-40), math.Float64frombits(rng.Uint64()),
		} {
			got, known := Shortest(x)
			if !known {
				continue
			}
			if kind == 0 {
				ordinary++
			}
			want, _, _ := big.ParseFloat(strconv.FormatFloat(x, 'e', -1, 64), 10, 200, big.ToNearestEven)
			low, _ := want.Sub(want, big.NewFloat(x)).Float64()
			if got.High != x || math.Abs(got.Low-low) > ShortestError*math.Abs(x) {
				t.Fatalf("%v lies %v from its decimal, not %v", x, low, got.Low)
			}
		}
	}
	if ordinary < draws*99/100 {
		t.Errorf("only %d of %d ordinary floats are known", ordinary, draws)
	}
}

package twofold

import "math"

// ShortestError bounds the relative error of [Shortest].
const ShortestError = 0x1p-96

// Shortest returns the shortest decimal that rounds to x, without writing out its digits. It reports false
// for an x that is not between about 10⁻⁶ and 10¹⁶ in size, and where the choice of digits is a close one.
func Shortest(x float64) (_ Number, known bool) {
	const fractionBits, bias, mostDigits, closeCall = 52, 1023, 17, 1e-9
	size := math.Abs(x)
	bits := math.Float64bits(size)
	exponent := int(bits>>fractionBits) - bias
	places := mostDigits - 1 - exponent*1233>>12 // 1233 ÷ 2¹² is just under log₁₀ 2.
	// Below a power of two the floats are closer together than above it.
	if places < 1 || places >= len(exactPowers) || bits<<(64-fractionBits) == 0 {
		return Of(x), false
	}
	places -= count(size*exactPowers[places] >= 1e17)
	// In units of the 17th digit, size is whole + rest, and all within reach of that rounds to it.
	power := exactPowers[places]
	whole := float64(size * power)
	rest := math.FMA(size, power, -whole)
	reach := math.Float64frombits(uint64(exponent+bias-fractionBits-1)<<fractionBits) * power
	lastDigits := float64(int64(whole)%100) + rest
	// The decimal has 15 digits, 16 or 17. No branch asks which, since that cannot be predicted.
	steps := [...]float64{100, 10, 1}
	offs := [...]float64{toMultiple(lastDigits, 100), toMultiple(lastDigits, 10), toMultiple(lastDigits, 1)}
	k := count(math.Abs(offs[0]) > reach+closeCall) + count(math.Abs(offs[1]) > reach+closeCall)
	distance := math.Abs(offs[k]) + closeCall
	return Number{x, offs[k] / math.Copysign(power, x)}, distance < reach && 2*distance < steps[k] && whole > 1e16
}

// toMultiple returns what takes x to the nearest multiple of a step.
func toMultiple(x, step float64) float64 { return math.RoundToEven(x*(1/step))*step - x }

func count(yes bool) int {
	if yes {
		return 1
	}
	return 0
}

// exactPowers has the powers of ten that are floats.
var exactPowers = func() (powers [23]float64) {
	for k := range powers {
		powers[k] = math.Pow10(k)
	}
	return powers
}()

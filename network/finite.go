package network

import (
	"math"
	"math/big"
	"slices"

	"github.com/flowd-engine/flowd/internal/num/bigint"
)

// A Decimal that is not finite has one of these as its units, and is known by the pointer.
// It exists so that validation can refuse it, where a 0 in its place would be solved.
var (
	plusInfinity  = new(big.Int).Set(bigint.Pow10(400))
	minusInfinity = new(big.Int).Neg(plusInfinity)
	undefined     = new(big.Int).Set(plusInfinity)
)

func (d Decimal) isFinite() bool {
	return d.large == nil || d.large != plusInfinity && d.large != minusInfinity && d.large != undefined
}

// nonFiniteDecimal returns the Decimal for an infinity or NaN.
func nonFiniteDecimal(f float64) Decimal {
	switch {
	case f > 0:
		return Decimal{large: plusInfinity}
	case f < 0:
		return Decimal{large: minusInfinity}
	}
	return Decimal{large: undefined}
}

// signOrInfinity returns a finite number's sign, and any other as it is. That is all
// that matters of either in a sum or a product with one that is not finite.
func (d Decimal) signOrInfinity() float64 {
	switch {
	case d.isFinite():
		return float64(d.Sign())
	case d.large == undefined:
		return math.NaN()
	}
	return math.Inf(d.Sign())
}

// firstNonFinite returns the first entry that is not finite and that counts, or -1.
func (v *Vector) firstNonFinite(counts func(i int) bool) int {
	if v.sparse != nil {
		if k := v.sparse.values.firstNonFinite(func(k int) bool { return counts(v.sparse.indices[k]) }); k >= 0 {
			return v.sparse.indices[k]
		}
	}
	for i := nextNonFinite(v.floats, 0); i < len(v.floats); i = nextNonFinite(v.floats, i+1) {
		if counts(i) {
			return i
		}
	}
	for i, d := range v.decimals {
		if !d.isFinite() && counts(i) {
			return i
		}
	}
	return -1
}

// nextNonFinite returns the first index from i on whose value is not finite, or else len(values).
func nextNonFinite(values []float64, i int) int {
	for ; i+8 <= len(values); i += 8 {
		v := values[i : i+8 : i+8]
		if sum := (v[0] + v[1]) + (v[2] + v[3]) + ((v[4] + v[5]) + (v[6] + v[7])); !finite(sum) && !allFinite(v) {
			break
		}
	}
	for i < len(values) && finite(values[i]) {
		i++
	}
	return i
}

func allFinite(values []float64) bool {
	return !slices.ContainsFunc(values, func(x float64) bool { return !finite(x) })
}

func everyEntry(int) bool { return true }

// validateFinite needs vectors of the right lengths.
func (n *Network) validateFinite() error {
	if v := n.Supply.firstNonFinite(everyEntry); v >= 0 {
		return Errorf(CodeBadInput, "node %d has the supply %v", v+1, n.Supply.At(v))
	}
	if a := n.Lower.firstNonFinite(everyEntry); a >= 0 {
		return Errorf(CodeBadInput, "arc %d has the lower bound %v, which must be finite", a+1, n.Lower.At(a))
	}
	if a := n.Cost.firstNonFinite(everyEntry); a >= 0 {
		return Errorf(CodeBadInput, "arc %d has the cost %v; to forbid an arc, give it the capacity 0", a+1, n.Cost.At(a))
	}
	if a := n.Upper.firstNonFinite(n.Capacitated); a >= 0 {
		return Errorf(CodeBadInput, "arc %d has the capacity %v; for no limit, mark it Uncapacitated", a+1, n.Upper.At(a))
	}
	return nil
}

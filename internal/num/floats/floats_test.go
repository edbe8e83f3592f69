package floats

import (
	"math"
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/network"
)

func TestEveryValueIsKept(t *testing.T) {
	for _, c := range []struct {
		values []float64
		floats bool
	}{
		{[]float64{3, -7, 0}, false}, {[]float64{3, 0.1, -4.35, 1e-6}, false},
		{[]float64{1, 1.0 / 3}, true}, {[]float64{1e14, 0.25}, true}, {[]float64{1e300}, true},
	} {
		given := slices.Clone(c.values)
		got, infinite, err := Read(given)
		if err != nil || infinite != nil || !slices.Equal(given, c.values) {
			t.Fatalf("%v became %v, with %v and %v", c.values, given, infinite, err)
		}
		for i, value := range c.values {
			if got.HoldsFloats() != c.floats || got.At(i).Cmp(network.FloatDecimal(value)) != 0 {
				t.Errorf("%v: entry %d became %v", c.values, i, got.At(i))
			}
		}
	}
}

func TestWhatIsNotFiniteIsFoundAnywhere(t *testing.T) {
	for at := range 19 {
		values := slices.Repeat([]float64{math.MaxFloat64}, 19)
		values[at] = math.Inf(1)
		if v, infinite, _ := Read(values); slices.Index(infinite, true) != at || v.At(at).Sign() != 0 {
			t.Errorf("an infinity at %d is marked as %v", at, infinite)
		}
		for _, values[at] = range []float64{math.NaN(), math.Inf(-1)} {
			if _, _, err := Read(values); err == nil {
				t.Errorf("%v at %d was taken", values[at], at)
			}
		}
	}
}

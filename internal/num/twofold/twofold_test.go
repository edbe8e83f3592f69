package twofold

import (
	"math"
	"testing"
)

func TestDecimalsCancelAsWritten(t *testing.T) {
	if left := Decimal(0.1).Plus(Decimal(0.2)).Minus(Decimal(0.3)); math.Abs(left.High) > 1e-31 {
		t.Errorf("0.1 + 0.2 − 0.3 is %v", left)
	}
}

func TestALargeTermLosesNoSmallOne(t *testing.T) {
	if left := Of(1e-9).PlusProduct(Of(1e9+1), Of(1e9+1)).Minus(Of(1e18)).Minus(Of(2e9 + 1)); math.Abs(left.High-1e-9) > 1e-14 {
		t.Errorf("got %v", left)
	}
}

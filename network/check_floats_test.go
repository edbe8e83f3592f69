package network

import (
	"math"
	"testing"
)

func TestAnIdleArcOfFloatsIsJudgedByItsLastDigit(t *testing.T) {
	for other, isOptimal := range map[float64]bool{
		0.5: true, math.Nextafter(0.3, 1): true, 0.3: true, math.Nextafter(0.3, 0): false, 0.1: false,
	} {
		n := &Network{
			Supply: Ints([]int64{1, -1}, 0), Tail: []int32{0, 0}, Head: []int32{1, 1}, Cost: Floats([]float64{0.3, other}),
			Lower: Zeros(2), Upper: Ints([]int64{5, 5}, 0),
		}
		r := &Result{
			Status: StatusOptimal, Exact: true, Objective: new(NewDecimal(3, 1)),
			Flows: Ints([]int64{1, 0}, 0), Prices: Ints([]int64{10003, 10000}, 1),
		}
		if err := Check(n, r); (err == nil) != isOptimal {
			t.Errorf("beside an arc that costs %v: %v", other, err)
		}
	}
}

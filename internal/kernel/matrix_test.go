package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// with runs the exported kernels on one set.
func with(kernels set, do func()) {
	defer func(was set) { active = was }(active)
	active = kernels
	do()
}

func TestChargesEqualThePlainLoop(t *testing.T) {
	eachSet(t, func(t *testing.T, kernels set, rng *rand.Rand, size int) {
		size *= 3
		row, price := CostRow{Whole: size%2 == 0}, make([]float64, size)
		if size%4 < 2 {
			row.Forbidden = make([]bool, size)
		}
		want, wantLeast := make([]float64, size), slices.Repeat([]float64{math.Inf(1)}, Groups)
		for j := range size {
			whole := rng.Int64N(2*WholeLimit) - WholeLimit
			price[j], want[j] = rng.NormFloat64(), float64(whole)
			if !row.Whole {
				want[j] = rng.NormFloat64()
				whole = int64(math.Float64bits(want[j]))
			}
			if row.Forbidden != nil && rng.IntN(3) == 0 {
				row.Forbidden[j], want[j], whole = true, math.Inf(1), int64(math.Float64bits(math.NaN()))
			}
			row.Bits, want[j] = append(row.Bits, whole), want[j]+price[j]
			wantLeast[j%Groups] = min(wantLeast[j%Groups], want[j])
		}
		const guard = 7
		out, least := slices.Repeat([]float64{guard}, size+1), new([Groups]float64)
		with(kernels, func() { Charges(row, price, out, least) })
		if !slices.Equal(out, append(want, guard)) || !slices.Equal(least[:], wantLeast) {
			t.Fatalf("size %d: got %v and %v, want %v and %v", size, out, least, want, wantLeast)
		}
	})
}

func TestBelowAndLowerEqualThePlainLoops(t *testing.T) {
	eachSet(t, func(t *testing.T, kernels set, rng *rand.Rand, size int) {
		const guard = -7
		values, least := make([]float64, 3*size), slices.Repeat([]float64{3}, 3*size+1)
		room, wantLeast := rng.IntN(2*size+1), slices.Clone(least)
		var want []int32
		for j := range values {
			values[j] = float64(rng.IntN(8))
			wantLeast[j] = min(3, values[j]-1)
			if values[j] < 2 && len(want) < room {
				want = append(want, int32(j))
			}
		}
		out := slices.Repeat([]int32{guard}, room+1)
		var count int
		with(kernels, func() {
			count = Below(values, 2, out[:room])
			Lower(least, values, 1)
		})
		if !slices.Equal(out[:count], want) || out[room] != guard || !slices.Equal(least, wantLeast) {
			t.Fatalf("size %d: got %v and %v, want %v and %v", size, out, least, want, wantLeast)
		}
	})
}

func TestDistancesEqualThePlainLoop(t *testing.T) {
	eachSet(t, func(t *testing.T, kernels set, rng *rand.Rand, size int) {
		const guard = -7
		metric, dimensions := Metric(size%3), 1+size%5
		coordinates := make([]float64, dimensions*(size+1))
		for k := range coordinates {
			coordinates[k] = 1e6 * rng.NormFloat64()
		}
		point, others, out := coordinates[:dimensions], coordinates[dimensions:], slices.Repeat([]float64{guard}, size+1)
		with(kernels, func() { Distances(metric, point, others, out[:size]) })
		for j, got := range out[:size] {
			if want := Distance(metric, point, others, j); got != want || out[size] != guard {
				t.Fatalf("size %d: point %d is at %v, and not %v", size, j, got, want)
			}
		}
	})
}

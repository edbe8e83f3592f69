package kernel

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

type layout struct {
	slices []Slice
	depths []int32
	rows   []Row
	alpha  []float32
}

func randomLayout(rng *rand.Rand, count int, depth func() int) layout {
	nodes := int32(max(1, count*Lanes))
	l := layout{slices: make([]Slice, count), alpha: make([]float32, nodes)}
	for v := range l.alpha {
		l.alpha[v] = float32(rng.NormFloat64())
	}
	for i := range l.slices {
		for lane := range Lanes {
			s := &l.slices[i]
			s.Node[lane], s.Surplus[lane], s.InverseDegree[lane] = int32(i*Lanes+lane), rng.Float32(), rng.Float32()
		}
		l.depths = append(l.depths, int32(depth()))
		for range l.depths[i] {
			var r Row
			for lane := range Lanes {
				r.Other[lane], r.Cost[lane] = rng.Int32N(nodes), float32(rng.NormFloat64())
				r.Lower[lane], r.Upper[lane], r.Flow[lane] = -rng.Float32(), rng.Float32(), rng.Float32()
			}
			l.rows = append(l.rows, r)
		}
	}
	return l
}

// eachSet runs a test on every set of kernels, with the same random numbers.
func eachSet(t *testing.T, test func(t *testing.T, kernels set, rng *rand.Rand, size int)) {
	for _, kernels := range available {
		t.Run(kernels.name, func(t *testing.T) {
			for size := range 70 {
				test(t, kernels, rand.New(rand.NewPCG(1, uint64(size))), size)
			}
		})
	}
}

func TestStepEqualsItsTwin(t *testing.T) {
	eachSet(t, func(t *testing.T, kernels set, rng *rand.Rand, size int) {
		l := randomLayout(rng, size+1, func() int { return rng.IntN(5) }) // the last slice is a guard
		rows := slices.Clone(l.rows)
		got, want := slices.Clone(l.alpha), slices.Clone(l.alpha)
		kernels.step(l.slices[:size], l.depths[:size], l.rows, l.alpha, got, 0.75)
		stepGo(l.slices[:size], l.depths[:size], rows, l.alpha, want, 0.75)
		if !slices.Equal(got, want) || !slices.Equal(l.rows, rows) {
			t.Fatalf("%d slices: the kernel differs from the plain loop", size)
		}
	})
}

func TestCheapestEqualsItsTwin(t *testing.T) {
	eachSet(t, func(t *testing.T, kernels set, rng *rand.Rand, size int) {
		price := []int64{3, 1 << 40, 4, 1, 5}
		from, to, cost := make([]int32, size+1), make([]int32, size+1), make([]int64, size+1)
		for a := range size {
			from[a], to[a], cost[a] = rng.Int32N(5), rng.Int32N(5), rng.Int64N(4)
		}
		cost[size] = -1 << 60 // a guard that would win
		got, gotCost := kernels.cheapest(from[:size], to[:size], cost[:size], price)
		want, wantCost := cheapestGo(from[:size], to[:size], cost[:size], price)
		if got != want || gotCost != wantCost {
			t.Fatalf("%d arcs: got arc %d at %d, want arc %d at %d", size, got, gotCost, want, wantCost)
		}
	})
}

func TestShiftStaysInItsSlice(t *testing.T) {
	eachSet(t, func(t *testing.T, kernels set, _ *rand.Rand, size int) {
		prices := make([]int64, size+2)
		kernels.shift(prices[1:size+1], -7)
		if want := slices.Concat([]int64{0}, slices.Repeat([]int64{-7}, size), []int64{0}); !slices.Equal(prices, want) {
			t.Fatalf("got %v, want %v", prices, want)
		}
	})
}

func TestDotsMatchesItsTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	x, first := []float64{0.1, -3, 1e9, 7}, []int32{5}
	var columns []int32
	var weights []float64
	for range 50 {
		for range rng.IntN(7) {
			columns, weights = append(columns, rng.Int32N(4)), append(weights, rng.Float64())
		}
		first = append(first, 5+int32(len(columns)))
	}
	want := make([]float64, 50)
	dotsGo(first, columns, weights, x, want)
	for _, s := range available {
		got := slices.Repeat([]float64{-1}, 51) // the last is a guard
		s.dots(first, columns, weights, x, got[:50])
		if !slices.Equal(got, append(want, -1)) {
			t.Errorf("%s: got %v, want %v", s.name, got, want)
		}
	}
}

// BenchmarkStep runs on a working set of the usual shape, six half arcs a node.
func BenchmarkStep(b *testing.B) {
	sizes := []struct {
		name  string
		nodes int
	}{{"4k", 1 << 12}, {"64k", 1 << 16}, {"1M", 1 << 20}}
	for _, size := range sizes {
		l := randomLayout(rand.New(rand.NewPCG(1, 1)), size.nodes/Lanes, func() int { return 6 })
		next := make([]float32, size.nodes)
		for _, kernels := range available {
			b.Run(size.name+"/"+kernels.name, func(b *testing.B) {
				for b.Loop() {
					kernels.step(l.slices, l.depths, l.rows, l.alpha, next, 0.9)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*Lanes*len(l.rows)), "ns/half-arc")
			})
		}
	}
}

// BenchmarkBandwidth reads as many rows as the largest step does, and writes their flows.
func BenchmarkBandwidth(b *testing.B) {
	rows := make([]Row, 6<<20/Lanes)
	for b.Loop() {
		for i := range rows {
			r := &rows[i]
			r.Flow[0] += r.Cost[0] + r.Lower[0] + r.Upper[0] + float32(r.Other[0]) // one entry of each cache line
		}
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(rows)*Lanes), "ns/half-arc")
}

func BenchmarkCheapest(b *testing.B) {
	const arcs, block = 1 << 16, 256
	for _, nodes := range []int32{1 << 12, 1 << 16, 1 << 20} {
		rng := rand.New(rand.NewPCG(1, 1))
		from, to, cost, price := make([]int32, arcs), make([]int32, arcs), make([]int64, arcs), make([]int64, nodes)
		for a := range arcs {
			from[a], to[a], cost[a] = rng.Int32N(nodes), rng.Int32N(nodes), rng.Int64N(1000)-20
		}
		clear(price) // Pages that were never written would all share one place in the cache.
		for _, kernels := range available {
			b.Run(fmt.Sprintf("%d/%s", nodes, kernels.name), func(b *testing.B) {
				for b.Loop() {
					for a := 0; a < arcs; a += block {
						kernels.cheapest(from[a:a+block], to[a:a+block], cost[a:a+block], price)
					}
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*arcs), "ns/arc")
			})
		}
	}
}

package kernel

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

// drawVectors returns a small working set, and its nodes' surpluses and steps.
func drawVectors(seed uint64, width int) (v *Vectors, surplus, steps []float32) {
	const nodes, arcs = 5, 40
	rng, inf := rand.New(rand.NewPCG(seed, 1)), float32(math.Inf(1))
	draw := func(count int, least, most float32) []float32 {
		values := make([]float32, count)
		for i := range values {
			values[i] = least + (most-least)*rng.Float32()
		}
		return values
	}
	v = &Vectors{
		Width: width, Limits: append(slices.Repeat([]float32{inf}, width), draw(width, 0, 1)...), Accuracy: 1e-5,
		Price: draw(nodes*width, -1, 1), Inflow: make([]float32, nodes*width), Scratch: make([]float32, 2*width),
	}
	for range arcs {
		step, at := draw(width, 0, 0.5), func(count int) int32 { return int32(rng.IntN(count) * width) }
		v.Lanes = slices.Concat(v.Lanes, draw(width, -1, 1), draw(width, -1, 1), draw(width, -1, 0), step)
		v.Arcs = append(v.Arcs, VectorArc{
			Tail: at(nodes), Head: at(nodes), Limits: at(2), Yield: 0.5 + rng.Float32(), Free: float32(rng.IntN(3) - 1),
			Lower: -rng.Float32(), Capacity: rng.Float32(), Steps: float32(width) / 2,
		})
	}
	return v, draw((nodes-1)*width, -1, 1), draw((nodes-1)*width, 0, 0.1)
}

func TestVectorKernelsMatchTheirTwins(t *testing.T) {
	defer func(before set) { active = before }(active)
	iterate := func(kernels set, seed uint64, width int) *Vectors {
		active = kernels
		v, surplus, steps := drawVectors(seed, width)
		for range 5 {
			v.StepArcs(0.75)
			v.StepPrices(surplus, steps, 0.75)
		}
		return v
	}
	for seed := range uint64(50) {
		width := VectorLanes * int(1+seed%5)
		want := iterate(plain, seed, width)
		for _, kernels := range available {
			if got := iterate(kernels, seed, width); !reflect.DeepEqual(got, want) {
				t.Fatalf("%s differs on seed %d, of width %d", kernels.name, seed, width)
			}
		}
	}
}

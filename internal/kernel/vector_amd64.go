//go:build !purego

package kernel

var (
	vectorsAVX512 = vectorKernels{typedArcs(vectorArcsAVX512), vectorPricesAVX2}
	vectorsAVX2   = vectorKernels{typedArcs(vectorArcsAVX2), vectorPricesAVX2}
)

// typedArcs adapts a kernel whose generator does not know this package's types.
func typedArcs(
	step func(arcs *byte, count, bytes int, lanes, limits, price, inflow, scratch []float32, weight, accuracy float32),
) func(*Vectors, float32) {
	return func(v *Vectors, weight float32) {
		step(bytesOf(v.Arcs), len(v.Arcs), 4*v.Width, v.Lanes, v.Limits, v.Price, v.Inflow, v.Scratch, weight, v.Accuracy)
	}
}

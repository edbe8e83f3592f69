// Package kernel holds the vector loops. Each is defined by its plain Go twin,
// which also serves where there is no assembly; the AVX-512 and AVX2 forms give
// the same bits. The build tag purego, or GODEBUG=cpu.avx512f=off and
// cpu.avx2=off, turns them off.
//
// The assembly does not check its indices. Callers must keep them in range.
package kernel

//go:generate go -C _gen run . -out ../kernel_amd64.s -stubs ../stubs_amd64.go -pkg kernel

type stepFunc func(slices []Slice, depths []int32, rows []Row, alpha, next []float32, weight float32)

// set is the kernels for one instruction set.
type set struct {
	name     string
	step     stepFunc
	cheapest func(from, to []int32, cost, price []int64) (index int, reduced int64)
	shift    func(prices []int64, by int64)
	dots     func(first, columns []int32, weights, x, out []float64)
	arcs     arcsFunc
	interior interiorKernels
	matrix   matrixSet
	vectors  vectorKernels
}

var (
	plain = set{"go", stepGo, cheapestGo, shiftGo, dotsGo, arcsGo, interiorGo, plainMatrix, vectorsGo}
	// available lists the sets that this processor runs, the fastest first.
	available = append(accelerated(), plain)
	active    = available[0]
)

// Name returns the instruction set in use.
func Name() string { return active.name }

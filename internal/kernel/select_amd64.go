//go:build !purego

package kernel

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

func accelerated() (sets []set) {
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512VL && cpu.X86.HasBMI2 {
		sets = append(sets, set{"avx512", typed(stepAVX512), cheapestAVX512, shiftAVX512, dotsAVX2})
	}
	if cpu.X86.HasAVX2 {
		sets = append(sets, set{"avx2", typed(stepAVX2), cheapestGo, shiftGo, dotsAVX2})
	}
	return sets
}

// typed adapts a step kernel, whose generator does not know this package's types.
func typed(step func(slices, rows *byte, depths []int32, alpha, next []float32, weight, flush float32)) stepFunc {
	return func(slices []Slice, depths []int32, rows []Row, alpha, next []float32, weight float32) {
		step(bytesOf(slices), bytesOf(rows), depths, alpha, next, weight, flush)
	}
}

func bytesOf[T any](s []T) *byte { return (*byte)(unsafe.Pointer(unsafe.SliceData(s))) }

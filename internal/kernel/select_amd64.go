//go:build !purego

package kernel

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

func accelerated() (sets []set) {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasBMI1 || !cpu.X86.HasBMI2 {
		return nil
	}
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512VL {
		sets = append(sets, set{
			"avx512", typed(stepAVX512), cheapestAVX512, shiftAVX512, dotsAVX2, arcsAVX2, interiorAVX2, matrixAVX2, vectorsAVX512,
		})
	}
	return append(sets, set{
		"avx2", typed(stepAVX2), cheapestScalar, shiftAVX2, dotsAVX2, arcsAVX2, interiorAVX2, matrixAVX2, vectorsAVX2,
	})
}

func shiftAVX2(prices []int64, by int64) {
	shiftFoursAVX2(prices, by)
	shiftGo(prices[len(prices)&^3:], by)
}

// arcsAVX2 leaves the text to its twin from the first long number on.
func arcsAVX2(padded []byte, nodes int, room Arcs) (size, count int) {
	size, count = shortArcsAVX2(padded[:len(padded)-Padding], nodes, room.Tails, room.Heads, room.Uppers, room.Costs)
	rest := Arcs{room.Tails[count:], room.Heads[count:], room.Uppers[count:], room.Costs[count:]}
	moreSize, more := arcsGo(padded[size:], nodes, rest)
	return size + moreSize, count + more
}

// typed adapts a step kernel, whose generator does not know this package's types.
func typed(step func(slices, rows *byte, depths []int32, alpha, next []float32, weight, flush float32)) stepFunc {
	return func(slices []Slice, depths []int32, rows []Row, alpha, next []float32, weight float32) {
		step(bytesOf(slices), bytesOf(rows), depths, alpha, next, weight, flush)
	}
}

func bytesOf[T any](s []T) *byte { return (*byte)(unsafe.Pointer(unsafe.SliceData(s))) }

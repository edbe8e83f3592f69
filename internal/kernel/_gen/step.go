package main

import (
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The layouts of kernel.Slice and kernel.Row, in bytes.
const (
	field = 64

	sliceNode, sliceSurplus, sliceInverseDegree, sliceSize = 0, field, 2 * field, 3 * field

	rowOther, rowCost, rowLower, rowUpper, rowFlow, rowSize = 0, field, 2 * field, 3 * field, 4 * field, 5 * field
)

// step writes stepGo, with the same operations in the same order. A field takes
// one AVX-512 register or two AVX2 ones.
func step(set isa) {
	b.TEXT("step"+set.name, b.NOSPLIT,
		"func(slices, rows *byte, depths []int32, alpha, next []float32, weight, flush float32)")
	b.Pragma("noescape")
	slice, row := b.Load(b.Param("slices"), b.GP64()), b.Load(b.Param("rows"), b.GP64())
	depths, alpha, next := base("depths"), base("alpha"), base("next")
	weight, flush := broadcast(set, "weight"), broadcast(set, "flush")
	registers := field / set.bytes

	times("slice", length("depths"), func() {
		own, outflow := make([]reg.VecVirtual, registers), make([]reg.VecVirtual, registers)
		for i := range registers {
			own[i], outflow[i] = set.gather(alpha, at(slice, sliceNode+i*set.bytes)), set.vector()
			set.zero(outflow[i])
		}
		depth := b.GP64()
		b.MOVLQSX(at(depths, 0), depth)
		times("row", depth, func() {
			for i := range registers {
				offset := i * set.bytes
				moved, flow := set.gather(alpha, at(row, rowOther+offset)), set.vector()
				b.VMOVUPS(at(row, rowFlow+offset), flow)
				b.VSUBPS(moved, own[i], moved)
				b.VADDPS(flow, moved, moved)
				b.VSUBPS(at(row, rowCost+offset), moved, moved)
				b.VMAXPS(at(row, rowLower+offset), moved, moved)
				b.VMINPS(at(row, rowUpper+offset), moved, moved)
				b.VADDPS(moved, moved, moved)
				b.VSUBPS(flow, moved, flow)
				b.VMULPS(weight, flow, flow)
				b.VMOVUPS(flow, at(row, rowFlow+offset))
				b.VADDPS(flow, outflow[i], outflow[i])
			}
			b.ADDQ(operand.U32(rowSize), row)
		})
		for i := range registers {
			offset, perArc := i*set.bytes, set.vector()
			b.VMOVUPS(at(slice, sliceSurplus+offset), perArc)
			b.VSUBPS(outflow[i], perArc, perArc)
			b.VMULPS(at(slice, sliceInverseDegree+offset), perArc, perArc)
			b.VMULPS(weight, own[i], own[i])
			b.VADDPS(perArc, own[i], own[i])
			b.VADDPS(flush, own[i], own[i])
			b.VSUBPS(flush, own[i], own[i])
			b.VMOVUPS(own[i], at(next, offset))
		}
		b.ADDQ(operand.U32(sliceSize), slice)
		b.ADDQ(operand.U8(4), depths)
		b.ADDQ(operand.U8(field), next)
	})
	b.VZEROUPPER()
	b.RET()
}

func broadcast(set isa, param string) reg.VecVirtual {
	v := set.vector()
	b.VBROADCASTSS(b.Load(b.Param(param), b.XMM()), v)
	return v
}

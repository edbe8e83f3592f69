package main

import (
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// dots writes dotsGo. Rows are too short for vectors, but without bounds checks an
// entry takes half the instructions.
func dots() {
	b.TEXT("dotsAVX2", b.NOSPLIT, "func(first, columns []int32, weights, x, out []float64)")
	b.Pragma("noescape")
	first, columns, weights, x, out := base("first"), base("columns"), base("weights"), base("x"), base("out")
	t, end, origin, column := b.GP64(), b.GP64(), b.GP64(), b.GP64()
	b.XORQ(t, t)
	b.MOVLQSX(at(first, 0), origin)
	times("row", length("out"), func() {
		sum, product := b.XMM(), b.XMM()
		b.VXORPD(sum, sum, sum)
		b.ADDQ(operand.U8(4), first)
		b.MOVLQSX(at(first, 0), end)
		b.SUBQ(origin, end)
		b.CMPQ(t, end)
		b.JGE(operand.LabelRef("store"))
		b.Label("entry")
		b.MOVLQSX(operand.Mem{Base: columns, Index: t, Scale: 4}, column)
		b.VMOVSD(operand.Mem{Base: weights, Index: t, Scale: 8}, product)
		b.VMULSD(operand.Mem{Base: x, Index: column, Scale: 8}, product, product)
		b.VADDSD(product, sum, sum)
		b.INCQ(t)
		b.CMPQ(t, end)
		b.JLT(operand.LabelRef("entry"))
		b.Label("store")
		b.VMOVSD(sum, at(out, 0))
		b.ADDQ(operand.U8(8), out)
	})
	b.RET()
}

package main

import (
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// inEights runs body over count elements, eight at a time, with a mask of the
// lanes that hold one and the index of the first.
func inEights(count reg.Register, body func(lanes reg.OpmaskVirtual, i reg.Register)) {
	i, whole, bits, lanes := b.GP64(), b.GP64(), b.GP32(), b.K()
	b.XORQ(i, i)
	b.MOVQ(count, whole)
	b.SHRQ(operand.U8(3), whole)
	b.KXNORW(reg.K0, reg.K0, lanes)
	times("whole", whole, func() {
		body(lanes, i)
		b.ADDQ(operand.U8(8), i)
	})
	b.SUBQ(i, count)
	b.MOVL(operand.U32(0xff), bits)
	b.BZHIL(count.(reg.GPVirtual).As32(), bits, bits)
	b.KMOVW(bits, lanes)
	body(lanes, i)
}

// cheapest writes cheapestGo. Each lane keeps its best reduced cost and where it was.
func cheapest() {
	b.TEXT("cheapestAVX512", b.NOSPLIT, "func(from, to []int32, cost, price []int64) (index int, reduced int64)")
	b.Pragma("noescape")
	laneNumbers := b.GLOBL("laneNumbers", b.RODATA|b.NOPTR)
	for lane := range 8 {
		b.DATA(8*lane, operand.U64(lane))
	}
	from, to, cost, price := base("from"), base("to"), base("cost"), base("price")
	best, where := b.ZMM(), b.ZMM()
	b.VPXORQ(best, best, best)
	b.VPXORQ(where, where, where)

	inEights(length("from"), func(lanes reg.OpmaskVirtual, i reg.Register) {
		priceAt := func(ends reg.Register) reg.VecVirtual {
			nodes, mask, prices := b.YMM(), b.K(), b.ZMM()
			b.VMOVDQU32_Z(operand.Mem{Base: ends, Index: i, Scale: 4}, lanes, nodes)
			b.KMOVW(lanes, mask)
			b.VPXORQ(prices, prices, prices)
			b.VPGATHERDQ(operand.Mem{Base: price, Index: nodes, Scale: 8}, mask, prices)
			return prices
		}
		fromPrice, reduced, better := priceAt(from), priceAt(to), b.K()
		b.VPSUBQ(fromPrice, reduced, reduced)
		b.VPADDQ_Z(operand.Mem{Base: cost, Index: i, Scale: 8}, reduced, lanes, reduced)
		b.VPCMPGTQ(reduced, best, better)
		b.VPMINSQ(reduced, best, best)
		b.VPBROADCASTQ(i, better, where)
	})

	least, tied, result := smallest(best), b.K(), b.GP64()
	b.VMOVQ(least.AsX(), result)
	b.Store(result, b.Return("reduced"))
	b.VPCMPEQQ(least, best, tied)
	b.MOVQ(operand.U64(1<<62), result)
	b.VPBROADCASTQ(result, best)
	b.VPADDQ(laneNumbers, where, tied, best)
	b.VMOVQ(smallest(best).AsX(), result)
	b.Store(result, b.Return("index"))
	b.VZEROUPPER()
	b.RET()
}

// smallest returns a register with the least of v's lanes in every lane.
func smallest(v reg.VecVirtual) reg.VecVirtual {
	least, turned := b.ZMM(), b.ZMM()
	b.VMOVDQA64(v, least)
	for _, lanes := range []uint8{4, 2, 1} {
		b.VALIGNQ(operand.U8(lanes), least, least, turned)
		b.VPMINSQ(turned, least, least)
	}
	return least
}

// shift writes shiftGo.
func shift() {
	b.TEXT("shiftAVX512", b.NOSPLIT, "func(prices []int64, by int64)")
	b.Pragma("noescape")
	prices, by := base("prices"), b.ZMM()
	b.VPBROADCASTQ(b.Load(b.Param("by"), b.GP64()), by)
	inEights(length("prices"), func(lanes reg.OpmaskVirtual, i reg.Register) {
		eight, sum := operand.Mem{Base: prices, Index: i, Scale: 8}, b.ZMM()
		b.VPADDQ_Z(eight, by, lanes, sum)
		b.VMOVDQU64(sum, lanes, eight)
	})
	b.VZEROUPPER()
	b.RET()
}

// cheapestScalar writes cheapestGo for processors without AVX-512, on which gathers are no
// quicker than loads. It gains by having no bounds checks and no branch on the costs.
func cheapestScalar() {
	b.TEXT("cheapestScalar", b.NOSPLIT, "func(from, to []int32, cost, price []int64) (index int, reduced int64)")
	b.Pragma("noescape")
	from, to, cost, price := base("from"), base("to"), base("cost"), base("price")
	i, best, where := b.GP64(), b.GP64(), b.GP64()
	b.XORQ(i, i)
	b.XORQ(best, best)
	b.XORQ(where, where)
	times("arc", length("from"), func() {
		tail, head, reduced := b.GP64(), b.GP64(), b.GP64()
		b.MOVL(operand.Mem{Base: from, Index: i, Scale: 4}, tail.As32())
		b.MOVL(operand.Mem{Base: to, Index: i, Scale: 4}, head.As32())
		b.MOVQ(operand.Mem{Base: cost, Index: i, Scale: 8}, reduced)
		b.SUBQ(operand.Mem{Base: price, Index: tail, Scale: 8}, reduced)
		b.ADDQ(operand.Mem{Base: price, Index: head, Scale: 8}, reduced)
		b.CMPQ(reduced, best)
		b.CMOVQLT(reduced, best)
		b.CMOVQLT(i, where)
		b.INCQ(i)
	})
	b.Store(where, b.Return("index"))
	b.Store(best, b.Return("reduced"))
	b.RET()
}

// shiftAVX2 writes shiftGo for whole registers.
func shiftAVX2() {
	b.TEXT("shiftFoursAVX2", b.NOSPLIT, "func(prices []int64, by int64)")
	b.Pragma("noescape")
	prices, fours, by, sum := base("prices"), length("prices"), b.YMM(), b.YMM()
	b.VMOVQ(b.Load(b.Param("by"), b.GP64()), by.AsX())
	b.VPBROADCASTQ(by.AsX(), by)
	b.SHRQ(operand.U8(2), fours)
	times("four", fours, func() {
		b.VPADDQ(at(prices, 0), by, sum)
		b.VMOVDQU(sum, at(prices, 0))
		b.ADDQ(operand.U8(32), prices)
	})
	b.VZEROUPPER()
	b.RET()
}

package main

import (
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The layout of kernel.VectorArc, in bytes.
const (
	vectorTail = 4 * iota
	vectorHead
	vectorLimits
	vectorYield
	vectorToll
	vectorFree
	vectorLower
	vectorCapacity
	vectorSteps
	vectorArcSize
)

// tollTries is that of package kernel.
const tollTries = 4

// vectorArcs writes vectorArcsGo, with the same operations in the same order.
func vectorArcs(set isa) {
	b.TEXT("vectorArcs"+set.name, b.NOSPLIT,
		"func(arcs *byte, count, bytes int, lanes, limits, price, inflow, scratch []float32, weight, accuracy float32)")
	b.Pragma("noescape")
	g := &vectorWriter{
		set: set, arc: b.Load(b.Param("arcs"), b.GP64()), bytes: b.Load(b.Param("bytes"), b.GP64()),
		lanes: base("lanes"), moved: base("scratch"),
	}
	weight := broadcast(set, "weight")
	times("arc", b.Load(b.Param("count"), b.GP64()), func() {
		yield := set.vector()
		b.VBROADCASTSS(at(g.arc, vectorYield), yield)
		g.move(yield)
		g.project()
		g.reflect(yield, weight)
		b.LEAQ(operand.Mem{Base: g.lanes, Index: g.bytes, Scale: 4}, g.lanes)
		b.ADDQ(operand.U8(vectorArcSize), g.arc)
	})
	b.VZEROUPPER()
	b.RET()
}

// vectorWriter holds the registers that last from one arc to the next.
type vectorWriter struct {
	set                      isa
	arc, bytes, lanes, moved reg.Register
}

// stretch is one register's worth of a vector.
type stretch struct {
	isa
	offset reg.Register
}

func (s stretch) of(vector reg.Register) operand.Mem {
	return operand.Mem{Base: vector, Index: s.offset, Scale: 1}
}

// narrow returns as much of a broadcast register as the stretch uses.
func (s stretch) narrow(v reg.VecVirtual) reg.Register {
	if s.bytes == avx2.bytes {
		return v.AsY()
	}
	return v
}

// overVector runs body on each stretch of a vector. With AVX-512, an odd eight lanes at the end take a narrow register.
func (g *vectorWriter) overVector(label string, body func(stretch)) {
	offset, end := b.GP64(), b.GP64()
	b.XORQ(offset, offset)
	b.MOVQ(g.bytes, end)
	b.ANDQ(operand.I8(int8(-g.set.bytes)), end)
	b.JZ(operand.LabelRef(label + "_rest"))
	b.Label(label)
	body(stretch{g.set, offset})
	b.ADDQ(operand.U8(uint8(g.set.bytes)), offset)
	b.CMPQ(offset, end)
	b.JB(operand.LabelRef(label))
	b.Label(label + "_rest")
	if g.set.bytes > avx2.bytes {
		b.CMPQ(offset, g.bytes)
		b.JE(operand.LabelRef(label + "_done"))
		body(stretch{avx2, offset})
		b.Label(label + "_done")
	}
}

// after returns the vector that is so many past another.
func (g *vectorWriter) after(vector reg.Register, vectors uint8) reg.Register {
	address := b.GP64()
	b.LEAQ(operand.Mem{Base: vector, Index: g.bytes, Scale: vectors}, address)
	return address
}

// in returns the vector of a slice at which a field of the arc points.
func (g *vectorWriter) in(slice string, field int) reg.Register {
	address, index := base(slice), b.GP64()
	b.MOVLQSX(at(g.arc, field), index)
	b.LEAQ(operand.Mem{Base: address, Index: index, Scale: 4}, address)
	return address
}

func (g *vectorWriter) move(yield reg.VecVirtual) {
	tail, head, cost := g.in("price", vectorTail), g.in("price", vectorHead), g.after(g.lanes, 1)
	step := g.after(cost, 2)
	g.overVector("move", func(s stretch) {
		change, flow := s.vector(), s.vector()
		b.VMULPS(s.of(head), s.narrow(yield), change)
		b.VSUBPS(s.of(tail), change, change)
		b.VADDPS(s.of(cost), change, change)
		b.VMULPS(s.of(step), change, change)
		b.VMOVUPS(s.of(g.lanes), flow)
		b.VSUBPS(change, flow, flow)
		b.VMOVUPS(flow, s.of(g.moved))
	})
}

// project leaves the flows within their bounds in the second vector of the scratch.
func (g *vectorWriter) project() {
	lower, upper, projected := g.after(g.lanes, 2), g.in("limits", vectorLimits), g.after(g.moved, 1)
	step, tries := g.after(lower, 1), b.GP64()
	b.MOVQ(operand.U32(tollTries), tries)
	b.Label("try")
	toll, totals, slopes := g.set.vector(), b.YMM(), b.YMM()
	b.VBROADCASTSS(at(g.arc, vectorToll), toll)
	avx2.zero(totals)
	avx2.zero(slopes)
	g.overVector("project", func(s stretch) {
		steps, free, flow := s.vector(), s.vector(), s.vector()
		b.VMOVUPS(s.of(step), steps)
		b.VMULPS(s.narrow(toll), steps, flow)
		b.VMOVUPS(s.of(g.moved), free)
		b.VSUBPS(flow, free, free)
		b.VMAXPS(s.of(lower), free, flow)
		b.VMINPS(s.of(upper), flow, flow)
		b.VMOVUPS(flow, s.of(projected))
		s.keepWhereEqual(flow, free, steps)
		s.addByEights(flow, totals)
		s.addByEights(steps, slopes)
	})
	excess := g.excess(toll.AsX(), foldLanes(totals))
	size := b.XMM()
	b.VXORPS(size, size, size)
	b.VSUBSS(excess, size, size)
	b.VMAXSS(excess, size, size)
	b.VUCOMISS(b.Load(b.Param("accuracy"), b.XMM()), size)
	b.JBE(operand.LabelRef("projected"))
	b.DECQ(tries)
	b.JZ(operand.LabelRef("projected"))
	g.moveToll(toll.AsX(), excess, foldLanes(slopes))
	b.JMP(operand.LabelRef("try"))
	b.Label("projected")
}

// keepWhereEqual clears the lanes of v in which x and y differ. It uses y up.
func (s stretch) keepWhereEqual(x, y, v reg.VecVirtual) {
	const equal = operand.U8(0)
	if s.bytes == avx2.bytes {
		b.VCMPPS(equal, x, y, y)
		b.VANDPS(y, v, v)
		return
	}
	mask := b.K()
	b.VCMPPS(equal, x, y, mask)
	b.VMOVAPS_Z(v, mask, v)
}

// addByEights adds v to a sum of eight lanes, so that both instruction sets round alike.
func (s stretch) addByEights(v, sum reg.VecVirtual) {
	b.VADDPS(v.AsY(), sum, sum)
	if s.bytes > avx2.bytes {
		high := b.YMM()
		b.VEXTRACTF64X4(operand.U8(1), v, high)
		b.VADDPS(high, sum, sum)
	}
}

func foldLanes(v reg.VecVirtual) reg.VecVirtual {
	sum, other := b.XMM(), b.XMM()
	b.VEXTRACTF128(operand.U8(1), v, sum)
	b.VADDPS(v.AsX(), sum, sum)
	b.VMOVHLPS(sum, sum, other)
	b.VADDPS(other, sum, sum)
	b.VMOVSHDUP(sum, other)
	b.VADDSS(other, sum, sum)
	return sum
}

// bySide writes three ways on: for a toll above the arc's Free, for one below it, and for one at it.
func (g *vectorWriter) bySide(label string, toll reg.Register, above, below, level func()) {
	b.VUCOMISS(at(g.arc, vectorFree), toll)
	b.JA(operand.LabelRef(label + "_above"))
	b.JB(operand.LabelRef(label + "_below"))
	level()
	b.JMP(operand.LabelRef(label + "_done"))
	b.Label(label + "_below")
	below()
	b.JMP(operand.LabelRef(label + "_done"))
	b.Label(label + "_above")
	above()
	b.Label(label + "_done")
}

func (g *vectorWriter) excess(toll reg.Register, total reg.VecVirtual) reg.VecVirtual {
	excess := b.XMM()
	g.bySide("excess", toll,
		func() { b.VSUBSS(at(g.arc, vectorCapacity), total, excess) },
		func() { b.VSUBSS(at(g.arc, vectorLower), total, excess) },
		func() {
			b.VMAXSS(at(g.arc, vectorLower), total, excess)
			b.VMINSS(at(g.arc, vectorCapacity), excess, excess)
			b.VSUBSS(excess, total, excess)
		})
	return excess
}

func (g *vectorWriter) moveToll(toll reg.Register, excess, slope reg.VecVirtual) {
	next := b.XMM()
	b.VXORPS(next, next, next)
	b.VUCOMISS(next, slope)
	b.JNE(operand.LabelRef("sloped"))
	b.VMOVSS(at(g.arc, vectorSteps), slope)
	b.Label("sloped")
	b.VDIVSS(slope, excess, next)
	b.VADDSS(toll, next, next)
	g.bySide("toll", toll,
		func() { b.VMAXSS(at(g.arc, vectorFree), next, next) },
		func() { b.VMINSS(at(g.arc, vectorFree), next, next) },
		func() {})
	b.VMOVSS(next, at(g.arc, vectorToll))
}

func (g *vectorWriter) reflect(yield, weight reg.VecVirtual) {
	tail, head, projected := g.in("inflow", vectorTail), g.in("inflow", vectorHead), g.after(g.moved, 1)
	g.overVector("reflect", func(s stretch) {
		reflected, other := s.vector(), s.vector()
		b.VMOVUPS(s.of(projected), reflected)
		b.VADDPS(reflected, reflected, reflected)
		b.VSUBPS(s.of(g.lanes), reflected, reflected)
		b.VMULPS(s.narrow(weight), reflected, other)
		b.VMOVUPS(other, s.of(g.lanes))
		b.VMOVUPS(s.of(tail), other)
		b.VSUBPS(reflected, other, other)
		b.VMOVUPS(other, s.of(tail))
		b.VMULPS(s.narrow(yield), reflected, other)
		b.VADDPS(s.of(head), other, other)
		b.VMOVUPS(other, s.of(head))
	})
}

// vectorPrices writes vectorPricesGo. It only streams, so AVX2 serves both instruction sets.
func vectorPrices() {
	b.TEXT("vectorPricesAVX2", b.NOSPLIT, "func(price, inflow, surplus, steps []float32, weight, flush float32)")
	b.Pragma("noescape")
	price, inflow, surplus, steps := base("price"), base("inflow"), base("surplus"), base("steps")
	weight, flush, zero := broadcast(avx2, "weight"), broadcast(avx2, "flush"), b.YMM()
	avx2.zero(zero)
	s, count := stretch{avx2, b.GP64()}, length("steps")
	b.XORQ(s.offset, s.offset)
	b.SHRQ(operand.U8(3), count)
	times("lanes", count, func() {
		v := b.YMM()
		b.VMOVUPS(s.of(surplus), v)
		b.VADDPS(s.of(inflow), v, v)
		b.VMULPS(s.of(steps), v, v)
		b.VADDPS(v, v, v)
		b.VADDPS(s.of(price), v, v)
		b.VMULPS(weight, v, v)
		b.VADDPS(flush, v, v)
		b.VSUBPS(flush, v, v)
		b.VMOVUPS(v, s.of(price))
		b.VMOVUPS(zero, s.of(inflow))
		b.ADDQ(operand.U8(32), s.offset)
	})
	b.VZEROUPPER()
	b.RET()
}

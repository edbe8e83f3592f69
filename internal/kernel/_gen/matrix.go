package main

import (
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// matrix writes the kernels of matrixSet.
func matrix() {
	charges("fullChargesAVX2", false)
	charges("maskedChargesAVX2", true)
	below()
	lower()
	distances("squaredEuclideanAVX2", square, false)
	distances("euclideanAVX2", square, true)
	distances("cityblockAVX2", magnitude, false)
}

func broadcastFloat(name string) reg.VecVirtual {
	all := b.YMM()
	b.VBROADCASTSD(b.Load(b.Param(name), b.XMM()), all)
	return all
}

// quad addresses the k-th four of the eight-byte elements from i on.
func quad(base, i reg.Register, k int) operand.Mem {
	return operand.Mem{Base: base, Index: i, Scale: 8, Disp: 32 * k}
}

// inBlocks runs body on each whole block of 2^shift elements of a slice, and returns the index after the last.
func inBlocks(slice string, shift uint8, body func(i reg.Register)) reg.Register {
	i, blocks := b.GP64(), length(slice)
	b.XORQ(i, i)
	b.SHRQ(operand.U8(shift), blocks)
	times("block", blocks, func() {
		body(i)
		b.ADDQ(operand.U8(1<<shift), i)
	})
	return i
}

// charges keeps the minima of the 32 groups in eight registers.
func charges(name string, masked bool) {
	b.TEXT(name, b.NOSPLIT,
		"func(bits []int64, forbidden []bool, price, out []float64, least *float64, bias, inf float64) (done int)")
	b.Pragma("noescape")
	bits, forbidden, price, out := base("bits"), base("forbidden"), base("price"), base("out")
	bias, inf := broadcastFloat("bias"), broadcastFloat("inf")
	var least [8]reg.VecVirtual
	for k := range least {
		least[k] = b.YMM()
		b.VMOVAPD(inf, least[k])
	}
	done := inBlocks("bits", 5, func(i reg.Register) {
		for k := range least {
			charge := b.YMM()
			b.VPADDQ(quad(bits, i, k), bias, charge)
			b.VSUBPD(bias, charge, charge)
			if masked {
				mask := b.YMM()
				b.VPMOVZXBQ(operand.Mem{Base: forbidden, Index: i, Scale: 1, Disp: 4 * k}, mask)
				b.VPSLLQ(operand.U8(63), mask, mask)
				b.VBLENDVPD(mask, inf, charge, charge)
			}
			b.VADDPD(quad(price, i, k), charge, charge)
			b.VMOVUPD(charge, quad(out, i, k))
			b.VMINPD(least[k], charge, least[k])
		}
	})
	minima := b.Load(b.Param("least"), b.GP64())
	for k := range least {
		b.VMOVUPD(least[k], at(minima, 32*k))
	}
	b.Store(done, b.Return("done"))
	b.VZEROUPPER()
	b.RET()
}

// below turns 32 comparisons into the bits of a word, and lists those that are set.
func below() {
	const less = 0x11 // ordered, and quiet
	b.TEXT("belowAVX2", b.NOSPLIT, "func(values []float64, limit float64, out []int32) (done, count int)")
	b.Pragma("noescape")
	values, out, room, limit := base("values"), base("out"), length("out"), broadcastFloat("limit")
	count := b.GP64()
	b.XORQ(count, count)
	done := inBlocks("values", 5, func(i reg.Register) {
		word, index := b.GP64(), b.GP64()
		b.XORQ(word, word)
		for k := range 8 {
			lanes, four := b.YMM(), b.GP64()
			b.VMOVUPD(quad(values, i, k), lanes)
			b.VCMPPD(operand.U8(less), limit, lanes, lanes)
			b.VMOVMSKPD(lanes, four.As32())
			b.SHLQ(operand.U8(4*k), four)
			b.ORQ(four, word)
		}
		b.JZ(operand.LabelRef("listed"))
		b.Label("list")
		b.CMPQ(count, room)
		b.JEQ(operand.LabelRef("block_done"))
		b.TZCNTQ(word, index)
		b.ADDQ(i, index)
		b.MOVL(index.As32(), operand.Mem{Base: out, Index: count, Scale: 4})
		b.INCQ(count)
		b.BLSRQ(word, word)
		b.JNZ(operand.LabelRef("list"))
		b.Label("listed")
	})
	b.Store(done, b.Return("done"))
	b.Store(count, b.Return("count"))
	b.VZEROUPPER()
	b.RET()
}

func lower() {
	b.TEXT("lowerAVX2", b.NOSPLIT, "func(least, values []float64, less float64) (done int)")
	b.Pragma("noescape")
	least, values, less := base("least"), base("values"), broadcastFloat("less")
	done := inBlocks("values", 3, func(i reg.Register) {
		for k := range 2 {
			value := b.YMM()
			b.VMOVUPD(quad(values, i, k), value)
			b.VSUBPD(less, value, value)
			b.VMINPD(quad(least, i, k), value, value)
			b.VMOVUPD(value, quad(least, i, k))
		}
	})
	b.Store(done, b.Return("done"))
	b.VZEROUPPER()
	b.RET()
}

func square(v reg.VecVirtual) { b.VMULPD(v, v, v) }

func magnitude(v reg.VecVirtual) {
	b.VPSLLQ(operand.U8(1), v, v)
	b.VPSRLQ(operand.U8(1), v, v)
}

// distances adds up a term for each axis, for 16 points at a time.
func distances(name string, term func(gap reg.VecVirtual), takesRoot bool) {
	const toNearest = 8 // with no exception
	b.TEXT(name, b.NOSPLIT, "func(point, others, out []float64) (done int)")
	b.Pragma("noescape")
	out, stride := base("out"), length("out")
	b.SHLQ(operand.U8(3), stride)
	done := inBlocks("out", 4, func(i reg.Register) {
		var sums [4]reg.VecVirtual
		for k := range sums {
			sums[k] = b.YMM()
			avx2.zero(sums[k])
		}
		point, others := base("point"), base("others")
		times("axis", length("point"), func() {
			x := b.YMM()
			b.VBROADCASTSD(at(point, 0), x)
			for k, sum := range sums {
				gap := b.YMM()
				b.VSUBPD(quad(others, i, k), x, gap)
				term(gap)
				b.VADDPD(gap, sum, sum)
			}
			b.ADDQ(operand.U8(8), point)
			b.ADDQ(stride, others)
		})
		for k, sum := range sums {
			if takesRoot {
				b.VSQRTPD(sum, sum)
			}
			b.VROUNDPD(operand.U8(toNearest), sum, sum)
			b.VMOVUPD(sum, quad(out, i, k))
		}
	})
	b.Store(done, b.Return("done"))
	b.VZEROUPPER()
	b.RET()
}

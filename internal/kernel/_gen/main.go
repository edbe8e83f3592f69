// Command _gen writes the assembly of package kernel. It is its own module so
// that flowd does not depend on avo.
package main

import (
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	b.ConstraintExpr("!purego")
	step(avx512)
	step(avx2)
	cheapest()
	shift()
	cheapestScalar()
	shiftAVX2()
	dots()
	shortArcs()
	interior()
	matrix()
	vectorArcs(avx512)
	vectorArcs(avx2)
	vectorPrices()
	b.Generate()
}

// isa is what differs between the instruction sets.
type isa struct {
	name   string
	bytes  int // in a register
	vector func() reg.VecVirtual
	zero   func(reg.VecVirtual)
	gather func(base reg.Register, indices operand.Mem) reg.VecVirtual // of float32
}

var avx512 = isa{
	name: "AVX512", bytes: 64, vector: b.ZMM,
	zero: func(v reg.VecVirtual) { b.VPXORD(v, v, v) },
	gather: func(base reg.Register, indices operand.Mem) reg.VecVirtual {
		index, mask, values := b.ZMM(), b.K(), b.ZMM()
		b.VMOVUPS(indices, index)
		b.KXNORW(reg.K0, reg.K0, mask)
		b.VPXORD(values, values, values)
		b.VGATHERDPS(operand.Mem{Base: base, Index: index, Scale: 4}, mask, values)
		return values
	},
}

var avx2 = isa{
	name: "AVX2", bytes: 32, vector: b.YMM,
	zero: func(v reg.VecVirtual) { b.VPXOR(v, v, v) },
	gather: func(base reg.Register, indices operand.Mem) reg.VecVirtual {
		index, mask, values := b.YMM(), b.YMM(), b.YMM()
		b.VMOVUPS(indices, index)
		b.VPCMPEQD(mask, mask, mask)
		b.VPXOR(values, values, values)
		b.VGATHERDPS(mask, operand.Mem{Base: base, Index: index, Scale: 4}, values)
		return values
	},
}

func base(slice string) reg.Register   { return b.Load(b.Param(slice).Base(), b.GP64()) }
func length(slice string) reg.Register { return b.Load(b.Param(slice).Len(), b.GP64()) }

func at(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

// times runs body as often as count says, and uses count up.
func times(label string, count reg.Register, body func()) {
	b.TESTQ(count, count)
	b.JZ(operand.LabelRef(label + "_done"))
	b.Label(label)
	body()
	b.DECQ(count)
	b.JNZ(operand.LabelRef(label))
	b.Label(label + "_done")
}

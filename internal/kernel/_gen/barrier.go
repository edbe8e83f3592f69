package main

import (
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The columns of kernel.Interior.
const (
	colX = iota
	colS
	colZ
	colW
	colWeight
	colReduced
	colStep
	colGoalZ
	colGoalW
)

// arithmetic turns an instruction on eight float32 into a function, so that a formula reads as its twin does.
func arithmetic(instruction func(...operand.Op)) func(x, y operand.Op) operand.Op {
	return func(x, y operand.Op) operand.Op {
		result := b.YMM()
		instruction(y, x, result)
		return result
	}
}

var (
	plus, minus     = arithmetic(b.VADDPS), arithmetic(b.VSUBPS)
	product, over   = arithmetic(b.VMULPS), arithmetic(b.VDIVPS)
	lesser, greater = arithmetic(b.VMINPS), arithmetic(b.VMAXPS)
)

// pass is a loop over the arcs of an Interior.
type pass struct {
	arc       reg.Register
	zero, one operand.Op
}

func newPass(name, moreParameters string) *pass {
	b.TEXT(name+"AVX2", b.NOSPLIT, "func(columns *[9][]float32, arcs int, "+moreParameters+")")
	b.Pragma("noescape")
	zero, one, bits := b.YMM(), b.YMM(), b.GP32()
	b.VPXOR(zero, zero, zero)
	b.MOVL(operand.U32(0x3f800000), bits)
	b.VMOVD(bits, one.AsX())
	b.VBROADCASTSS(one.AsX(), one)
	return &pass{arc: b.GP64(), zero: zero, one: one}
}

func (p *pass) slice(name string) operand.Mem {
	return operand.Mem{Base: base(name), Index: p.arc, Scale: 4}
}

func (p *pass) scalar(name string) operand.Op {
	all := b.YMM()
	address, _ := b.Param(name).Resolve()
	b.VBROADCASTSS(address.Addr, all)
	return all
}

// each runs body on eight arcs at a time.
func (p *pass) each(body func(c [9]operand.Mem)) {
	var columns [9]operand.Mem
	array := b.Dereference(b.Param("columns"))
	for i := range columns {
		columns[i] = operand.Mem{Base: b.Load(array.Index(i).Base(), b.GP64()), Index: p.arc, Scale: 4}
	}
	b.XORQ(p.arc, p.arc)
	arcs, _ := b.Param("arcs").Resolve()
	b.Label("next")
	b.CMPQ(p.arc, arcs.Addr)
	b.JGE(operand.LabelRef("done"))
	body(columns)
	b.ADDQ(operand.U8(8), p.arc)
	b.JMP(operand.LabelRef("next"))
	b.Label("done")
	b.VZEROUPPER()
	b.RET()
}

func loaded(from operand.Mem) operand.Op {
	value := b.YMM()
	b.VMOVUPS(from, value)
	return value
}

// interior writes the twins of kernel/barrier.go.
func interior() {
	weigh()
	direct()
	centre()
	advance()
}

func weigh() {
	p := newPass("weigh", "flow, gap []float32, most float32")
	flow, gap, most := p.slice("flow"), p.slice("gap"), p.scalar("most")
	p.each(func(c [9]operand.Mem) {
		x, s, z, w := loaded(c[colX]), loaded(c[colS]), loaded(c[colZ]), loaded(c[colW])
		weight := lesser(over(p.one, lesser(plus(over(z, x), over(w, s)), most)), most)
		b.VMOVUPS(weight, c[colWeight])
		b.VMOVUPS(p.zero, c[colGoalZ])
		b.VMOVUPS(p.zero, c[colGoalW])
		b.VMOVUPS(minus(x, product(weight, c[colReduced])), flow)
		b.VMOVUPS(plus(product(x, z), product(s, w)), gap)
	})
}

func direct() {
	p := newPass("direct", "drop, primal, dual []float32")
	drop, primal, dual := p.slice("drop"), p.slice("primal"), p.slice("dual")
	p.each(func(c [9]operand.Mem) {
		goalZ, goalW := loaded(c[colGoalZ]), loaded(c[colGoalW])
		step := product(plus(minus(loaded(drop), c[colReduced]), minus(goalZ, goalW)), c[colWeight])
		b.VMOVUPS(step, c[colStep])
		ofX, ofS := over(step, c[colX]), over(step, c[colS])
		b.VMOVUPS(greater(minus(p.zero, ofX), ofS), primal)
		ofZ, ofW := minus(ofX, over(goalZ, c[colZ])), minus(minus(p.zero, ofS), over(goalW, c[colW]))
		b.VMOVUPS(plus(p.one, greater(ofZ, ofW)), dual)
	})
}

func centre() {
	p := newPass("centre", "flow []float32, mu, trust, most float32")
	flow, mu, trust, most := p.slice("flow"), p.scalar("mu"), p.scalar("trust"), p.scalar("most")
	p.each(func(c [9]operand.Mem) {
		step := loaded(c[colStep])
		ofX, ofS := over(step, c[colX]), over(step, c[colS])
		goalZ := plus(over(mu, c[colX]), product(product(product(trust, c[colZ]), ofX), plus(ofX, p.one)))
		goalW := plus(over(mu, c[colS]), product(product(product(trust, c[colW]), ofS), minus(ofS, p.one)))
		goalZ, goalW = lesser(goalZ, over(most, c[colX])), lesser(goalW, over(most, c[colS]))
		b.VMOVUPS(goalZ, c[colGoalZ])
		b.VMOVUPS(goalW, c[colGoalW])
		b.VMOVUPS(product(minus(goalZ, goalW), c[colWeight]), flow)
	})
}

func advance() {
	p := newPass("advance", "primal, dual, least, most, growth float32")
	primal, dual := p.scalar("primal"), p.scalar("dual")
	least, most, growth := p.scalar("least"), p.scalar("most"), p.scalar("growth")
	p.each(func(c [9]operand.Mem) {
		// There are only sixteen registers, so the duals are loaded each time that they are needed.
		step, x, s := loaded(c[colStep]), loaded(c[colX]), loaded(c[colS])
		z, w := func() operand.Op { return loaded(c[colZ]) }, func() operand.Op { return loaded(c[colW]) }
		step = greater(lesser(step, product(growth, x)), minus(p.zero, product(growth, s)))
		newZ := plus(z(), product(dual, minus(loaded(c[colGoalZ]), product(z(), plus(p.one, over(step, x))))))
		newW := plus(w(), product(dual, minus(loaded(c[colGoalW]), product(w(), minus(p.one, over(step, s))))))
		leastX := lesser(x, over(least, greater(z(), newZ)))
		leastS := lesser(s, over(least, greater(w(), newW)))
		move := lesser(greater(product(primal, step), minus(leastX, x)), minus(s, leastS))
		x, s = greater(plus(x, move), leastX), greater(minus(s, move), leastS)
		b.VMOVUPS(x, c[colX])
		b.VMOVUPS(s, c[colS])
		b.VMOVUPS(lesser(greater(newZ, lesser(z(), over(least, x))), over(most, x)), c[colZ])
		b.VMOVUPS(lesser(greater(newW, lesser(w(), over(least, s))), over(most, s)), c[colW])
	})
}

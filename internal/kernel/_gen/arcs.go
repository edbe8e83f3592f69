package main

import (
	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const stop = operand.LabelRef("stop")

// shortArcs writes arcsGo for numbers of up to eight digits. One mask finds all of a
// line's fields, and one vector converts its four numbers.
func shortArcs() {
	b.TEXT("shortArcsAVX2", b.NOSPLIT,
		"func(text []byte, nodes int, tails, heads []int32, uppers, costs []int64) (size, count int)")
	b.Pragma("noescape")
	l, end, count := line{start: base("text"), others: b.GP64()}, length("text"), b.GP64()
	b.ADDQ(l.start, end)
	b.XORQ(count, count)
	belowZero, aboveNine, convert := repeated(0x2f2f2f2f), repeated(0x3a3a3a3a), converter()

	b.Label("line")
	b.CMPQ(l.start, end)
	b.JAE(stop)
	b.CMPQ(count, length("tails"))
	b.JAE(stop)
	l.markOthers(belowZero, aboveNine)
	position, negative, ends, amounts := b.GP64(), b.GP64(), b.XMM(), b.XMM()
	b.XORQ(position, position)
	l.expect(position, "a ")
	b.VMOVQ(l.digits(position), ends)
	l.expect(position, " ")
	b.VPINSRQ(operand.U8(1), l.digits(position), ends, ends)
	l.expect(position, " 0 ")
	b.VMOVQ(l.digits(position), amounts)
	l.expect(position, " ")
	b.XORQ(negative, negative)
	b.CMPB(l.at(position), operand.U8('-'))
	b.SETEQ(negative.As8())
	b.ADDQ(negative, position)
	b.VPINSRQ(operand.U8(1), l.digits(position), amounts, amounts)
	l.expect(position, "\n")

	numbers, number := convert(ends, amounts), b.GP64()
	for lane, column := range []string{"tails", "heads", "uppers", "costs"} {
		b.VPEXTRD(operand.U8(lane), numbers, number.As32())
		switch column {
		case "tails", "heads":
			b.DECQ(number)
			b.CMPQ(number, b.Load(b.Param("nodes"), b.GP64()))
			b.JAE(stop)
			b.MOVL(number.As32(), operand.Mem{Base: base(column), Index: count, Scale: 4})
			continue
		case "costs": // (x − 1) XOR −1 is −x
			b.NEGQ(negative)
			b.ADDQ(negative, number)
			b.XORQ(negative, number)
		}
		b.MOVQ(number, operand.Mem{Base: base(column), Index: count, Scale: 8})
	}
	b.ADDQ(position, l.start)
	b.INCQ(count)
	b.JMP(operand.LabelRef("line"))

	b.Label(string(stop))
	b.SUBQ(base("text"), l.start)
	b.Store(l.start, b.Return("size"))
	b.Store(count, b.Return("count"))
	b.VZEROUPPER()
	b.RET()
}

// line is the 64 bytes from the start of a line. Its methods jump to stop if the line is not as they expect.
type line struct {
	start  reg.Register
	others reg.GPVirtual // a bit for each byte that is no digit
}

func (l line) at(position reg.Register) operand.Mem {
	return operand.Mem{Base: l.start, Index: position, Scale: 1}
}

func (l line) markOthers(belowZero, aboveNine reg.VecVirtual) {
	high := b.GP64()
	for i, mask := range []reg.GPVirtual{l.others, high} {
		bytes, above, below := b.YMM(), b.YMM(), b.YMM()
		b.VMOVDQU(at(l.start, 32*i), bytes)
		b.VPCMPGTB(belowZero, bytes, above)
		b.VPCMPGTB(bytes, aboveNine, below)
		b.VPAND(above, below, bytes)
		b.VPMOVMSKB(bytes, mask.As32())
	}
	b.SHLQ(operand.U8(32), high)
	b.ORQ(high, l.others)
	b.NOTQ(l.others)
}

// expect moves past some text.
func (l line) expect(position reg.Register, text string) {
	for i, c := range []byte(text) {
		b.CMPB(l.at(position).Offset(i), operand.U8(c))
		b.JNE(stop)
	}
	b.ADDQ(operand.U8(len(text)), position)
}

// digits moves past one to eight digits, and returns them at the top of a word of zeros.
func (l line) digits(position reg.Register) reg.Register {
	count, shift, word := b.GP64(), b.GP64(), b.GP64()
	b.SHRXQ(position, l.others, count)
	b.TZCNTQ(count, count)
	b.IMUL3Q(operand.I8(-8), count, shift)
	b.ADDQ(operand.U8(64), shift)
	b.CMPQ(shift, operand.U8(64))
	b.JAE(stop)
	b.SHLXQ(shift, l.at(position), word)
	b.ADDQ(count, position)
	return word
}

// converter returns what turns two pairs of words of digits into four int32, by summing neighbours three times.
func converter() func(low, high reg.VecVirtual) reg.VecVirtual {
	nibbles, tens, hundreds, myriads := repeated(0x0f0f0f0f), repeated(0x010a010a), repeated(1<<16|100), repeated(1<<16|10000)
	return func(low, high reg.VecVirtual) reg.VecVirtual {
		for _, v := range []reg.VecVirtual{low, high} {
			b.VPAND(nibbles.AsX(), v, v)
			b.VPMADDUBSW(tens.AsX(), v, v)
			b.VPMADDWD(hundreds.AsX(), v, v)
		}
		b.VPACKUSDW(high, low, low)
		b.VPMADDWD(myriads.AsX(), low, low)
		return low
	}
}

func repeated(pattern uint32) reg.VecVirtual {
	word, v := b.GP32(), b.YMM()
	b.MOVL(operand.U32(pattern), word)
	b.VMOVD(word, v.AsX())
	b.VPBROADCASTD(v.AsX(), v)
	return v
}

package bridge

import (
	"encoding/binary"
	"math/bits"

	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// plainLines reads for as long as the lines are the kind that programs write: "a" or "n",
// then whole numbers after single spaces. It leaves any other line, and so every
// error, to the general reader.
func (r *dimacsReader) plainLines() {
	for more := true; more; {
		lines := r.Buffered()
		padded, size, count := lines[:len(lines)+text.Padding], 0, 0
		if len(lines) > 0 && lines[0] == 'n' {
			size, count = r.plainNodes(padded)
		} else if !r.wide {
			size, count = r.plainArcs(padded)
		}
		r.Skip(size, count)
		more = size > 0
	}
}

// plainNodes takes nodes that have no supply yet, and returns the bytes and the lines that it has read.
func (r *dimacsReader) plainNodes(padded []byte) (at, count int) {
	for at < len(padded)-text.Padding && padded[at] == 'n' && padded[at+1] == ' ' {
		v, i := plainNumber(padded, at+2, ' ')
		sign, i := plainSign(padded, i)
		supply, i := plainNumber(padded, i, '\n')
		if i == 0 || v-1 >= uint64(len(r.listed)) || r.listed[v-1] != 0 {
			break
		}
		at, count = i, count+1
		r.n.Supply.Set(int(v-1), network.NewDecimal(sign*int64(supply), 0))
		r.listed[v-1] = r.Number() + count
	}
	return at, count
}

// plainArcs takes arcs with a lower bound of 0, while all before them are as plain.
func (r *dimacsReader) plainArcs(padded []byte) (at, count int) {
	n, nodes := r.n, uint64(r.n.Nodes())
	if r.wide = n.Uncapacitated != nil || !n.Lower.AllZero() || n.Upper.Scale()+n.Cost.Scale() > 0; r.wide {
		return 0, 0
	}
	uppers, uppersFit := n.Upper.Units(0)
	costs, costsFit := n.Cost.Units(0)
	if r.wide = !uppersFit || !costsFit; r.wide {
		return 0, 0
	}
	tails, heads := n.Tail, n.Head
	for at < len(padded)-text.Padding && padded[at] == 'a' && padded[at+1] == ' ' {
		tail, i := plainNumber(padded, at+2, ' ')
		head, i := plainNumber(padded, i, ' ')
		if i == 0 || tail-1 >= nodes || head-1 >= nodes || padded[i] != '0' || padded[i+1] != ' ' {
			break
		}
		upper, i := plainNumber(padded, i+2, ' ')
		sign, i := plainSign(padded, i)
		cost, i := plainNumber(padded, i, '\n')
		if i == 0 {
			break
		}
		tails, heads, at, count = append(tails, int32(tail-1)), append(heads, int32(head-1)), i, count+1
		uppers, costs = append(uppers, int64(upper)), append(costs, sign*int64(cost))
	}
	n.Tail, n.Head, n.Lower, n.Upper, n.Cost = tails, heads, network.Zeros(len(tails)), network.Ints(uppers, 0), network.Ints(costs, 0)
	return at, count
}

func plainSign(padded []byte, at int) (sign int64, next int) {
	if at != 0 && padded[at] == '-' {
		return -1, at + 1
	}
	return 1, at
}

// plainNumber reads up to 18 digits and the byte that must end them, and returns
// where the next field starts. That is 0 if it fails, or if at was.
func plainNumber(padded []byte, at int, end byte) (value uint64, next int) {
	const ones = 0x0101010101010101
	// Eight bytes at once: find the first that is no digit, and sum the others in pairs.
	word := binary.LittleEndian.Uint64(padded[at:]) ^ '0'*ones
	digits := bits.TrailingZeros64((word|(word+6*ones))&(0xf0*ones)) / 8
	word <<= uint(64-8*digits) & 63
	word = word * (1 + 10<<8) >> 8 & 0x00ff00ff00ff00ff
	word = word * (1 + 100<<16) >> 16 & 0x0000ffff0000ffff
	value, next = word*(1+10000<<32)>>32, at+digits
	for ; padded[next] != end; next++ {
		if padded[next]-'0' > 9 || next-at == plainDigits {
			return 0, 0
		}
		value = 10*value + uint64(padded[next]-'0')
	}
	if at == 0 || digits == 0 {
		return 0, 0
	}
	return value, next + 1
}

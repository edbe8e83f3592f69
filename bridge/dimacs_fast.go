package bridge

import (
	"encoding/binary"
	"math/bits"

	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// plainArcs reads for as long as the lines are the kind that programs write: "a",
// then whole numbers after single spaces, with a lower bound of 0. It leaves any
// other line, and so every error, to the general reader.
func (r *dimacsReader) plainArcs() {
	n, nodes := r.n, uint64(r.n.Nodes())
	if n.Uncapacitated != nil || !n.Lower.AllZero() {
		return
	}
	for more := true; more; {
		lines := r.Buffered()
		padded, at, before := lines[:len(lines)+text.Padding], 0, n.Arcs()
		for at < len(lines) && padded[at] == 'a' && padded[at+1] == ' ' {
			tail, i := plainNumber(padded, at+2, ' ')
			head, i := plainNumber(padded, i, ' ')
			if i == 0 || tail-1 >= nodes || head-1 >= nodes || padded[i] != '0' || padded[i+1] != ' ' {
				break
			}
			upper, i := plainNumber(padded, i+2, ' ')
			sign := int64(1)
			if i != 0 && padded[i] == '-' {
				sign, i = -1, i+1
			}
			cost, i := plainNumber(padded, i, '\n')
			if i == 0 {
				break
			}
			n.Tail, n.Head, at = append(n.Tail, int32(tail-1)), append(n.Head, int32(head-1)), i
			n.Upper.Append(network.NewDecimal(int64(upper), 0))
			n.Cost.Append(network.NewDecimal(sign*int64(cost), 0))
		}
		r.Skip(at, n.Arcs()-before)
		more = at > 0 && at == len(lines)
	}
	n.Lower = network.Zeros(n.Arcs())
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

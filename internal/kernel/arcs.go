package kernel

import (
	"encoding/binary"
	"math/bits"
)

const (
	// Padding is how many bytes of any value must follow the text that [ReadArcs] and [Integer] read.
	Padding = 64
	// MostDigits always fit an int64. A longer number is not read.
	MostDigits = 18
)

// Arcs is room for arcs, in columns of one length. Nodes count from 0.
type Arcs struct {
	Tails, Heads  []int32
	Uppers, Costs []int64
}

// ReadArcs reads lines of the form "a TAIL HEAD 0 UPPER COST", with single spaces,
// until one differs or the room is full. It returns the bytes and the lines read.
// The text before the padding must be whole lines.
func ReadArcs(padded []byte, nodes int, room Arcs) (size, count int) {
	return active.arcs(padded, nodes, room)
}

type arcsFunc func(padded []byte, nodes int, room Arcs) (size, count int)

func arcsGo(padded []byte, nodes int, room Arcs) (at, count int) {
	for ; count < len(room.Tails) && at < len(padded)-Padding && padded[at] == 'a' && padded[at+1] == ' '; count++ {
		tail, i := natural(padded, at+2, ' ')
		head, i := natural(padded, i, ' ')
		if i == 0 || tail-1 >= uint64(nodes) || head-1 >= uint64(nodes) || padded[i] != '0' || padded[i+1] != ' ' {
			break
		}
		upper, i := natural(padded, i+2, ' ')
		sign, i := signAt(padded, i)
		cost, i := natural(padded, i, '\n')
		if i == 0 {
			break
		}
		room.Tails[count] = int32(tail - 1)
		room.Heads[count] = int32(head - 1)
		room.Uppers[count] = int64(upper)
		room.Costs[count] = sign * int64(cost)
		at = i
	}
	return at, count
}

// Integer reads a minus sign if there is one, digits, and the byte that must
// end them. It returns where the next field starts, or 0 if it fails. It also fails if at
// is 0, so a chain of calls needs only one test at its end.
func Integer(padded []byte, at int, end byte) (value int64, next int) {
	sign, at := signAt(padded, at)
	size, next := natural(padded, at, end)
	return sign * int64(size), next
}

func signAt(padded []byte, at int) (sign int64, next int) {
	if at != 0 && padded[at] == '-' {
		return -1, at + 1
	}
	return 1, at
}

// natural is [Integer] without the sign.
func natural(padded []byte, at int, end byte) (value uint64, next int) {
	const ones = 0x0101010101010101
	// Eight bytes at once: find the first that is no digit, and sum the others in pairs.
	word := binary.LittleEndian.Uint64(padded[at:]) ^ '0'*ones
	digits := bits.TrailingZeros64((word|(word+6*ones))&(0xf0*ones)) / 8
	word <<= uint(64-8*digits) & 63
	word = word * (1 + 10<<8) >> 8 & 0x00ff00ff00ff00ff
	word = word * (1 + 100<<16) >> 16 & 0x0000ffff0000ffff
	value, next = word*(1+10000<<32)>>32, at+digits
	for ; padded[next] != end; next++ {
		if padded[next]-'0' > 9 || next-at == MostDigits {
			return 0, 0
		}
		value = 10*value + uint64(padded[next]-'0')
	}
	if at == 0 || digits == 0 {
		return 0, 0
	}
	return value, next + 1
}

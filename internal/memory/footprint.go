package memory

import (
	"cmp"
	"os"
	"sync"
)

// Footprint estimates the bytes that it takes to read and solve a problem with so
// many nodes or rows, and so many arcs or coefficients.
func Footprint(nodes, arcs int64) int64 {
	const most = 1 << 50 // far past any machine, and far from overflow
	return bytesPerNode*min(nodes, most) + bytesPerArc*min(arcs, most)
}

// Copy estimates the bytes of one more copy of a network.
func Copy(nodes, arcs int) int64 { return bytesPerCopy * int64(nodes+arcs) }

// Elements estimates what it adds to give each node and each arc an actor.
func Elements(nodes, arcs int) int64 { return bytesPerElement * int64(nodes+arcs) }

// Program estimates what it adds to solve a network of so many arcs as a general program.
func Program(arcs int) int64 { return bytesPerColumn * int64(arcs) }

// Total returns the bytes that this process may use: the machine's memory, or the limit of its
// control group if that is less. It guesses where the system does not say.
func Total() int64 { return total() }

var total = sync.OnceValue(func() int64 {
	return min(cmp.Or(physical(), assumedTotal), groupLimit(os.DirFS("/")))
})

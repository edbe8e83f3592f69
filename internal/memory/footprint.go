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

// Total returns the bytes that this process may use: the machine's memory, or the limit of its
// control group if that is less. It guesses where the system does not say.
func Total() int64 { return total() }

var total = sync.OnceValue(func() int64 {
	return min(cmp.Or(physical(), assumedTotal), groupLimit(os.DirFS("/")))
})

package memory

// Footprint estimates the bytes that it takes to read and solve a problem with so
// many nodes or rows, and so many arcs or coefficients.
func Footprint(nodes, arcs int64) int64 {
	const most = 1 << 50 // far past any machine, and far from overflow
	return bytesPerNode*min(nodes, most) + bytesPerArc*min(arcs, most)
}

// Total returns the machine's memory in bytes, or a guess where the system does not say.
func Total() int64 {
	if total := physical(); total > 0 {
		return total
	}
	return assumedTotal
}

package memory

const (
	// bytesPerNode and bytesPerArc estimate a problem together with its solver's arrays.
	bytesPerNode, bytesPerArc = 400, 100
	// These are the growth of the peak on a random network of half a million arcs, rounded up.
	bytesPerCopy, bytesPerElement, bytesPerColumn = 100, 900, 550
	// assumedTotal is large, so that a system that hides its memory does not refuse ordinary problems.
	assumedTotal = 64 << 30
	// From a footprint of leastToCollectEarly, the heap may grow by earlyPercent between collections.
	leastToCollectEarly, earlyPercent = 25 << 20, 20
	// Dropped bytes are worth a forced collection from leastToReuse, and go back to the system from leastToRelease.
	leastToReuse, leastToRelease = 8 << 20, 128 << 20
)

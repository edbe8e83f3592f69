package live

const (
	// A repair may spend one coldShare-th of the work of a cold solve. So a batch that it cannot
	// finish takes at most one and a half cold solves.
	coldShare = 2
	// leastWorkPerArc is about what it takes to check a whole network and mirror it, which any other way would have to.
	leastWorkPerArc = 64
	// leastWork is about a tenth of a millisecond, which it takes to start a solve of any size.
	leastWork = 1 << 16
	// These add up the arrays of the table and the mirror, with a name for each node and room to grow.
	bytesPerNode, bytesPerArc = 300, 170
	// spareShare leaves room for one more number in so many, so that the first to be added does not copy all the others.
	spareShare = 16
)

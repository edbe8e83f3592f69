package live

const (
	// repairWork is what the searches may spend for each node and arc. It is about what it takes to hand the network
	// to the simplex and back. Searches that need more are crossing a large tree again and again, which the simplex
	// does about seven times faster (transport) or as fast (sparse).
	repairWork = 8
	// The simplex may spend one coldShare-th of the work of a cold solve, so a batch that it cannot finish takes about one
	// and a half cold solves. It may always spend leastSimplexWork for each node and arc, as any solve would.
	coldShare, leastSimplexWork = 2, 64
	// leastWork is about a tenth of a millisecond, which it takes to start a solve of any size.
	leastWork = 1 << 16
	// These add up the arrays of the table and the mirror, with a name for each node and room to grow.
	bytesPerNode, bytesPerArc = 300, 170
	// spareShare leaves room for one more number in so many, so that the first to be added does not copy all the others.
	spareShare = 16
)

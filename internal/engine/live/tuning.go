package live

const (
	// The simplex may spend one coldShare-th of the work of a cold solve, or leastSimplexWork for each node and arc if
	// that is more. The second serves where the cold solve was mostly an iteration, whose work is not counted (sparse).
	coldShare, leastSimplexWork = 2, 300
	// These add up the arrays of the table and the mirror, with a name for each node and room to grow.
	bytesPerNode, bytesPerArc = 300, 170
	// spareShare leaves room for one more number in so many, so that the first to be added does not copy all the others.
	spareShare = 16
)

package live

const (
	// The simplex may spend the work of a cold solve over coldDivisor, or leastSimplexWork for each node and arc if
	// that is more. The second serves where the cold solve was mostly an iteration, whose work is not counted (sparse).
	coldDivisor, leastSimplexWork = 2, 300
	// A batch is solved afresh if it changes over one arc in repairedDivisor, or over repairedPerNode for each node.
	// The second serves a matrix, whose searches each scan many arcs. Up to leastRepaired are always repaired.
	repairedDivisor, repairedPerNode, leastRepaired = 32, 1, 1 << 10
	// These add up the arrays of the table and the mirror, with a name for each node and room to grow.
	bytesPerNode, bytesPerArc = 300, 170
	// spareDivisor leaves room for one more number in so many, so that the first to be added does not copy all the others.
	spareDivisor = 16
)

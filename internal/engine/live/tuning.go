package live

const (
	// The simplex may spend the work of a cold solve over coldDivisor, or leastSimplexWork for each node and arc if
	// that is more. The second serves where the cold solve was mostly an iteration, whose work is not counted (sparse).
	coldDivisor, leastSimplexWork = 2, 300
	// A batch that changes over one arc in repairedDivisor, and over leastRepaired, is solved afresh.
	repairedDivisor, leastRepaired = 32, 1 << 10
	// These add up the arrays of the table and the mirror, with a name for each node and room to grow.
	bytesPerNode, bytesPerArc = 300, 170
	// spareDivisor leaves room for one more number in so many, so that the first to be added does not copy all the others.
	spareDivisor = 16
)

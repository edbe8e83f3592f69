package laplace

// These values gave the least work for the barrier method, on the shapes of `go run ./bench shapes` that are not held out.
const (
	// A preconditioner may take so many iterations on one system, before the next one takes over.
	mostAggregated int = 32
	mostThin       int = 25
	mostFactored   int = 40

	// Whatever the goal, the energy that is left need not be below leastLeft of the whole, and may not be above mostLeft.
	leastLeft float64 = 1e-6
	mostLeft  float64 = 0.149

	// A node with more than thinAbove neighbours keeps about thinTo of them.
	thinAbove int     = 24
	thinTo    float32 = 16
)

// bucketBits makes about 512 buckets, whose last chunks together fit the second cache.
const bucketBits = 9

// leastWeight keeps a sampled edge from underflowing to zero.
const leastWeight = 1e-35

// The work of building a preconditioner, as profiles apportion it.
const (
	workPerCoarseEdge, workPerMember = 2, 6
	workPerEdge, workPerNode         = 4, 12
	workPerEntry, workPerLink        = 10, 2
)

package laplace

// These values gave the least work for the barrier method, on the shapes of `go run ./bench shapes` that are not held out.
const (
	// A preconditioner may take so many iterations on one system, before the next one takes over.
	mostAggregated int = 32
	mostThin       int = 25
	mostFactored   int = 40

	// After leastToJudge iterations, the aggregates give way at once if they are on course for hopelessFactor times as many.
	leastToJudge   int     = 10
	hopelessFactor float64 = 2

	// Whatever the goal, the energy that is left need not be below leastLeft of the whole, and may not be above mostLeft.
	leastLeft float64 = 1e-6
	mostLeft  float64 = 0.149

	// A node with more than thinAbove neighbours keeps about thinTo of them.
	thinAbove int     = 64
	thinTo    float32 = 32
)

// hubDegree is how many times the mean degree makes a node a hub, for the bisection.
const hubDegree = 32

// bucketBits makes about 512 buckets, whose last chunks together fit the second cache.
const bucketBits = 9

// leastWeight keeps a sampled edge from underflowing to zero.
const leastWeight = 1e-35

// The work of building a preconditioner, as profiles apportion it.
const (
	workPerCoarseEdge, workPerMember = 2, 6
	workPerReport                    = 1 << 21
	workPerEdge, workPerNode         = 4, 12
	workPerEntry, workPerLink        = 10, 2
)

package altstep

// The classic method's settings are those of §7.2 of the thesis.
const (
	// classicTheta is λ over the largest cost.
	classicTheta = 0.1
	// classicTestEvery is the number of iterations between tests for convergence.
	classicTestEvery = 10

	// The twin λ heuristic starts the flow's λ and the price's this factor below and above λ.
	twinSpread = 10
	// Each then moves towards λ by its factor, once in so many iterations.
	twinFlowFactor, twinFlowEvery   = 1.05, 10
	twinPriceFactor, twinPriceEvery = 0.9, 5
	// classicEpoch is the longest stretch in which neither λ changes and no test is due.
	classicEpoch = 5
)

// The restarted method's epochs. Apart from epochShare, these and all the values below are
// judgements, with no recorded benchmark. Each changes the iterates or the speed that ./bench reports.
const (
	// epochShare is an epoch's length over the iterations so far. PDLP restarts at the same share.
	epochShare = 0.36
	// shortestEpoch repays a rebuild of the working set.
	shortestEpoch = 20
	// longestEpoch is the first limit on an epoch. After epochsBeforeGrowth such epochs,
	// the limit grows by epochGrowth whenever an epoch fails to halve the size of a step.
	longestEpoch       = 200
	epochsBeforeGrowth = 10
	epochGrowth        = 1.2
)

// The restarted method's λ.
const (
	// firstLambdaShare is the first λ over the ratio of a typical cost to a typical supply.
	// Too large a λ is the worse error: prices then outrun the working set.
	firstLambdaShare = 0.25
	// warmLambdaFactor raises the first λ for a start near the optimum, where λ tends to end about this much higher.
	warmLambdaFactor = 20
	// earlyLambdaPower is how much of its error λ corrects at once while it is only a guess. Later it corrects half.
	earlyLambdaPower = 0.9
	// largestLambdaChange bounds the factor by which one epoch changes λ.
	largestLambdaChange = 8
	// primalLead is the ratio of the primal residual to the others below which the flows' movement is only rounding.
	primalLead = 1e-4
)

// The working set and its layout.
const (
	// highDegree is the degree past which few halves beat a node's third best, so that a branch is well predicted.
	highDegree = 64
	// readAhead is how many far prices are fetched in one loop. At 16 KiB they stay in the first-level cache.
	readAhead = 2048
	// laneDepth is the most halves in one vector lane. A hub takes several lanes, since it
	// would otherwise pad its fifteen neighbours in the slice to its own degree.
	laneDepth = 32
	// window is how many nodes are sorted by degree together: enough for slices
	// of equal degrees, few enough to stay in the first-level cache.
	window = 512
)

// The work of an epoch, as profiles apportion it. A step takes a node's few arcs of the working set with it.
const workToStep, workToStepNode, workToPickNode, workToPriceArc = 1500, 4, 100, 5

// The work of laying a network out.
const workToLayNode, workToLayArc = 20, 10

// nodesPerShard is the least work that repays a shard's exchange of messages.
// Most arcs are outside the working set, so arcsPerNode of them count as one node.
const nodesPerShard, arcsPerNode = 1 << 10, 64

package maxflow

// These values are judged by the families of package cuts that are not held out. A pass is the
// work of scanning every node and half once.
const (
	// workPerNode is about the time to reach a node, in halves scanned.
	workPerNode = 6
	// workPerTurn takes about 10 ms, which is long enough to repay waking a second core.
	workPerTurn = 1 << 20
	// fetchBatch is a little more than the reads that a core can have under way.
	fetchBatch = 32
	// mostLayoutRuns bounds the memory of the layout, in which each run counts for every node.
	mostLayoutRuns = 4

	// leastToDivide is the fewest halves for which two regions repay the search that joins them.
	leastToDivide = 1 << 16
	// arcsPerCrossing admits a volume 16 voxels deep, and turns away any random network.
	arcsPerCrossing = 32

	// The trees start with a quarter of a pass of credit, and each path earns creditPerPath. Where they
	// beat pseudoflow (photo, stereo, community) a path costs 30 to 150. Where they lose it costs 200 to 100,000.
	firstCreditDivisor, creditPerPath = 4, 150
	// mostTreePasses is about what pseudoflow needs on an easy network.
	mostTreePasses = 8
	// firstRoundPasses lets pseudoflow end in one round on most families, which take 5 to 20 passes.
	// Rounds of 3 passes doubled the work on those, since each round loses the trees of the last.
	firstRoundPasses = 24
)

package scaling

// These values gave the least work from cold, on the networks of `go run ./bench` that are not held out.
const (
	// Each phase divides ε by 2^logAlpha.
	logAlpha int = 4
	// longestPath is the most halves in one partial augmentation.
	longestPath = 4
	// A global update follows so many relabellings of each node.
	relabelsPerUpdate int = 2

	// A phase lists the arcs whose reduced cost is within firstReach times ε. Where
	// that proves too few, the reach grows by a factor, for all later phases too.
	firstReach  int64 = 256
	reachGrowth int64 = 4

	// mostRefiningScans is how often price refinement may scan each half, before another phase is the better buy.
	mostRefiningScans int = 3
)

// The work of each part, as a regression of the time gives it. The meter hears of it in lots of workPerReport.
const (
	workPerScan, workPerVisit     = 1, 15
	workPerRank, workPerPriceScan = 90, 3
	workToSelect, workToList      = 2, 12
	workPerReport                 = 1 << 14
)

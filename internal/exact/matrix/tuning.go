package matrix

// These values were chosen by `go run ./bench matrix`, on the families named beside them and none that is held out.
const (
	// A shortlist has room for one column in columnsPerListed, from shortestList to longestList (plane, depots).
	// longestList must be a power of two.
	shortestList, longestList, columnsPerListed = 8, 32, 16
	// A row is scanned again when its list charges staleness × ε more than another column might (clouds, grades).
	staleness = 2
	// largestRaise bounds a bid, in units of ε, so that a huge cost for the second choice does not enter the prices.
	largestRaise = 32

	// The trial's ε is this share of the gap, and it has trialBids for each node. It has
	// failed if over trialLeft of the supply is then still to place (uniform, tariffs).
	trialEpsilon, trialBids, trialLeft = 0.25, 2, 0.02
	// After a failed trial, ε is this share of the spread (plane, plume).
	coarseEpsilon = 0.1
	// ε shrinks by epsilonFactor in each phase, down to lastEpsilon of the gap (clouds, product).
	epsilonFactor, lastEpsilon = 5, 1.0 / 64
	// wholeEpsilon is the least ε for whole costs. At 0.3, grades takes six times as long.
	wholeEpsilon = 0.125
	// mostPhases takes ε through twelve orders of magnitude.
	mostPhases = 18

	// A phase ends with leastLeft of the supply to place, or with someLeft after phaseBids for each node,
	// or after mostBids for each node. What a coarse phase leaves, no later one mends (plane, product).
	leastLeft, someLeft, phaseBids, mostBids = 0.0005, 0.002, 4, 32

	// The finish starts with up to cellsOffered of each row, and all that are within horizon × ε of its best (plane, grades).
	cellsOffered, horizon = 5, 4
	// Each round adds up to cellsAdded of each row (plane, line).
	cellsAdded = 8
	// mostRounds is several times what any family needs. A list that still grows is no better than all arcs.
	mostRounds = 60

	// A matrix with over widest columns for each row is transposed (depots).
	widest = 2
	// A network counts as a matrix from leastArcs on, if at least one cell in cellsPerArc is an arc.
	leastArcs, cellsPerArc = 1 << 12, 3

	// rowsSampled is enough for a median.
	rowsSampled = 15
	// finestAmount is the most units into which the auction divides a supply.
	finestAmount = 1 << 32
	// Work is counted in cells scanned. A bid takes as long as cellsPerBid.
	// Renewing a list takes cellsPerRefill more than its scan.
	cellsPerBid, cellsPerRefill = 120, 800
	// workBetweenWatches takes about a millisecond.
	workBetweenWatches = 1 << 20
	// cellsPerItem is how many cells a kernel scans in the time of one step of a plain loop.
	cellsPerItem = 8
)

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

	// The paths may have firstPasses over the cells from the start, and lastPasses more by the last row. Half of those
	// come with the last steepShare of the rows. So plane is given up after half a pass, and uniform is finished.
	firstPasses, lastPasses, steepShare = 0.1, 8, 0.01
	// They get mostPatience times as much where the steps from one column's charge to the
	// next differ by a factor of manyScales, between the cheapest columns and the rest (skills).
	manyScales, mostPatience = 64, 16
	// A step of a search takes as long as scanning cellsPerStep, and a look at one column as cellsPerListed.
	cellsPerStep, cellsPerListed = 120, 4
	// mostTries bounds the searches for one row, so that two cannot leave each other out for ever.
	mostTries = 4

	// A staircase is built if mongeSamples pairs of shipments do not gain by crossing. It is
	// finished if no reduced cost in a few rows is below zero by mongeError of the largest price.
	mongeSamples, mongeError = 64, 1e-3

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

// These values are judgements, tried on matrices of floats such as those of bench/race_python.py.
const (
	// Each round of the finish adds up to wideCellsAdded of each row. From 8 to 128 it matters little.
	wideCellsAdded = 32
	// mostWideRounds is far more than mostRounds, since a general solver is slow on all arcs with so many digits.
	mostWideRounds = 500
	// A pivot prices leastBlock candidates, and blockPerTouch more for each node that the last effortSpan
	// pivots touched on average.
	leastBlock, blockPerTouch, effortSpan = 64, 4, 16
	// The penalty's factor doubles after every raisesPerDoubling raises.
	raisesPerDoubling = 4
	// These count work in steps of a plain loop.
	workPerTouch, workPerExactPrice, workPerReducedCost = 4, 32, 8

	// Empty rows and columns are left out if no more than mostOccupied of the cells then remain. That pays for the copy.
	mostOccupied = 0.75
	// A cost is huge from hugeRatio times its ceiling on. Below that, floats have enough digits left.
	hugeRatio = 1000
)

// These values are for [Assign], and were chosen on the assignments of bench/race_python.py.
const (
	// Up to mostPlainCells, lists and a heap cost more than they save.
	mostPlainCells = 1 << 12
	// The paths get assignPatience times their usual budget, since they then need no finish.
	// They may always start with leastAssignWork, which is a fraction of what the finish of a small matrix takes.
	assignPatience, leastAssignWork = 2, 1 << 18
	// A cost that is below leastDigits of another may be lost in the rounding of their sum.
	leastDigits = 0x1p-30

	// proofMargin is some hundred roundings, so that the cells that a solver leaves tight are within it.
	proofMargin = 0x1p-44
	// A proof adds rivals mostProofRounds times. It sweeps them leastSweeps times, and once more for each rowsPerSweep.
	mostProofRounds, leastSweeps, rowsPerSweep = 40, 32, 8
)

// StaircaseGap is the relative gap within which [StaircaseCost] must prove its cost.
const StaircaseGap = 1e-10

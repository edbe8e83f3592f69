package paths

// The rounds. These values are judged by the real networks of docs/performance.md on which the method wins.
const (
	// A search of the first round may scan firstScans arcs, and one of each later round scansGrowth times more.
	firstScans, scansGrowth = 256, 4
	// Searches go backwards from the round in which they may scan so many.
	firstScansBackwards = 4096
	// The nodes of one sign do not search if the others are over mostOutnumbered
	// times as many, until a search may scan one arc in longSearchShare.
	mostOutnumbered, longSearchShare = 8, 16
)

// A hub has leastHubArcs, and hubFactor times the arcs of the mean node. A search takes hubBatch of them at a time.
const leastHubArcs, hubFactor, hubBatch = 512, 8, 4

// The work, as a regression of the time on these counts gives it.
const (
	workPerScan, workToReach, workToSettle, workToSearch = 1, 12, 40, 40
	// An arc that has flow, and a step along a path, count as so many scans.
	scansPerUsedArc, scansPerStep = 2, 4
	// So do an arc that enters a hub's heap, and one that leaves it.
	scansToQueue, scansToTake = 6, 20
	// These are for each arc, when the arcs are listed by node.
	workToIndex, workToSort = 4, 3
)

// fewPaths are cheap, however few nodes have a supply.
const fewPaths = 16

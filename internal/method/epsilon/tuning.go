package epsilon

import "time"

// These values gave about the least time for two shards, on NETGEN's sparse networks and on street grids.
const (
	// Each phase divides ε by 2^logAlpha.
	logAlpha = 4
	// longestPath is the most halves in one partial augmentation.
	longestPath = 4
	// workPerTurn is how many halves a shard scans before it sends its news and reads its mail.
	// A visit to a node counts as workPerVisit more.
	workPerTurn, workPerVisit = 1 << 15, 10

	// A survey follows an effort of so many relabellings of each node.
	effortPerSurvey = 3
	// A turn counts as a relabelling of one node in nodesPerTurn. Late in a phase, time goes on messages and not on work.
	nodesPerTurn = 128
	// A survey's horizon moves by a part in horizonSteps of itself, or of the last survey's level.
	horizonSteps = 4
	// mostRefiningScans is how often the search for exact prices may scan each half, before another phase is the better buy.
	mostRefiningScans = 4
)

// These values are judgements.
const (
	// longestSilence is how long surpluses wait for a survey of which nothing is heard. It is well above a busy machine's
	// delays, since never to wait took four times the surveys on a sparse network.
	longestSilence = 250 * time.Millisecond
	// A busy shard reports so many times in the effort that earns a survey.
	reportsPerSurvey = 8
	// The wait for a survey grows by its first length after so many surveys that left no less surplus.
	patience = 4
)

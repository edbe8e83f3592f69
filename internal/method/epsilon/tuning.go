package epsilon

import "time"

// These values were the fastest of those tried for two shards in one process, and for four over NATS, on NETGEN's
// networks and on the shapes of `go run ./bench shapes`.
const (
	// Each phase divides ε by 2^logAlpha.
	logAlpha = 4
	// longestPath is the most halves in one partial augmentation.
	longestPath = 4
	// workPerTurn is how many halves a shard scans before it sends its news and reads its mail.
	workPerTurn = 1 << 12
	// A visit to a node counts as so many halves.
	workPerVisit = 10

	// A survey follows an effort of so many relabellings of each node.
	effortPerSurvey = 2
	// A turn counts as a relabelling of one node in nodesPerTurn. Late in a phase, time goes on messages and not on work.
	nodesPerTurn = 128
	// A survey's horizon moves by a part in horizonSteps of itself, or of the last survey's level.
	horizonSteps = 4
	// A survey lists the halves up to reachPerHorizon times its horizon, or up to leastReach.
	reachPerHorizon = 8
	leastReach      = 16
	// The band is so many times a survey's reach, so that a node need not be sorted for each survey.
	bandPerReach = 2
	// mostRefiningScans is how often the search for exact prices may scan its list, before another phase is the better buy.
	mostRefiningScans = 4

	// A link sends a short message only while fewer than window of its stream are unacknowledged.
	window = 2
	// A message of so many entries is worth sending at once.
	fullMessage = 256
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
	// A loop fetches the data of the node that comes lookAhead later. A survey fetches that of nodesPerBatch at once.
	lookAhead, nodesPerBatch = 6, 64
)

package mincost

import "github.com/flowd-engine/flowd/internal/engine/job"

// These values are judged by the families of docs/performance.md.
const (
	// nodesPerShard is the least work that repays a shard's exchange of messages.
	// Most arcs are outside the working set, so arcsPerNode of them count as one node.
	nodesPerShard, arcsPerNode = 1 << 10, 64

	// Under "auto" the iteration has no turn below fewArcs, where the exact solvers are done before it is laid out.
	// Below manyArcs a failed turn adds a fifth to the time, so it has none if one node has mostShareOfArcs.
	fewArcs, manyArcs, mostShareOfArcs = 1 << 17, 1 << 20, 0.01
	// For its first turnLength iterations, each epoch must divide the primal residual by turnPace.
	// The families on which it wins divide it by 1.9 or more, and all the others soon fall under 1.6.
	turnLength, turnPace = 81, 1.7
	// A turn has a shard for each arcsPerShard, from two to mostShards.
	arcsPerShard, mostShards = 1 << 22, 16

	// Below leastArcsForTiers the simplex mostly wins, and huge costs do not slow it.
	leastArcsForTiers = 1 << 16
	// A lone huge cost, as on the return arc of a circulation, is mostly meant to be weighed against long sums of the others.
	leastHugeArcs = 16

	// The simplex goes on from a warm start alone if at most mostFarFromSlack arcs are far from slackness, for up to nearbyWork
	// for each node and arc. That is about a third of a cold solve (go run ./bench warm).
	mostFarFromSlack, nearbyWork = 64, 160

	// missedPerNode is the most arcs that a shortlist may have missed, for the exact solver to mend.
	missedPerNode = 8
)

var (
	// stuck is when the exact solver takes over from an iteration whose primal residual has stopped falling.
	stuck = job.Patience{Factor: 2, Allowance: 100}
	// hopeless is when rounding is the likely reason that the iteration has stopped improving.
	hopeless = job.Patience{Factor: 16, Allowance: 200_000}
)

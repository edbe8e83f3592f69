package mincost

import "github.com/flowd-engine/flowd/internal/engine/job"

// These values are judged by the families of docs/performance.md.
const (
	// nodesPerShard is the least work that repays a shard's exchange of messages.
	nodesPerShard = 1 << 10

	// Under "auto" the iteration has a turn on a network of manyArcs, or of fewArcs with manyArcsPerNode.
	// On smaller ones it is no quicker than the barrier method where it does best, and elsewhere its turn adds a fifth.
	manyArcs, fewArcs, manyArcsPerNode = 1 << 20, 1 << 17, 32
	// For its first turnLength iterations, the primal residual must stay below (turnPace/iterations)².
	// The families on which it wins do so, and grids and long networks fall behind.
	turnLength, turnPace = 110, 19
	// A turn has a shard for each arcsPerShard, from two to mostShards.
	arcsPerShard, mostShards = 1 << 21, 16

	// workPerPhase is more than an exact solver's turn, so that each phase of ε-relaxation ends one.
	workPerPhase = 1 << 30

	// missedPerNode is the most arcs that a shortlist may have missed, for the exact solver to mend.
	missedPerNode = 8
)

var (
	// stuck is when the exact solver takes over from an iteration whose primal residual has stopped falling.
	stuck = job.Patience{Factor: 2, Allowance: 100}
	// hopeless is when rounding is the likely reason that the iteration has stopped improving.
	hopeless = job.Patience{Factor: 16, Allowance: 200_000}
)

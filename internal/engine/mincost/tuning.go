package mincost

import "github.com/flowd-engine/flowd/internal/engine/job"

// These values are judged by the families of docs/performance.md.
const (
	// nodesPerShard is the least work that repays a shard's exchange of messages.
	nodesPerShard = 1 << 10

	// fewArcs is the size below which the exact solver is done before the iteration has paid for its layout.
	fewArcs = 1 << 16
	// missedPerNode is the most arcs that a shortlist may have missed, for the exact solver to mend.
	missedPerNode = 8
)

var (
	// stuck is when the exact solver takes over from an iteration whose primal residual has stopped falling.
	stuck = job.Patience{Factor: 2, Allowance: 100}
	// hopeless is when rounding is the likely reason that the iteration has stopped improving.
	hopeless = job.Patience{Factor: 16, Allowance: 200_000}
)

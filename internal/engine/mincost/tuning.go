package mincost

import "github.com/flowd-engine/flowd/internal/engine/job"

// These values are judged by the families of docs/performance.md.
const (
	// nodesPerShard is the least work that repays a shard's exchange of messages.
	nodesPerShard = 1 << 10

	// fewArcs is the size below which the exact solver is done before the iteration has paid for its layout.
	fewArcs = 1 << 16
	// farHops is more than a random network of a billion arcs needs to reach an eighth of its nodes.
	farHops = 12
	// missedPerNode is the most arcs that a shortlist may have missed, for the exact solver to mend.
	missedPerNode = 8
	// From a warm start with residuals below these, the exact solver alone is quicker (the benchmark warm).
	slightPrimal, slightGap = 0.05, 0.01
)

var (
	// stuck is when the exact solver takes over from an iteration whose primal residual has stopped falling.
	stuck = job.Patience{Factor: 2, Allowance: 100}
	// hopeless is when rounding is the likely reason that the iteration has stopped improving.
	hopeless = job.Patience{Factor: 16, Allowance: 200_000}
)

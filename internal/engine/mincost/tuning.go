package mincost

import "github.com/flowd-engine/flowd/internal/engine/job"

var (
	// stuck is when the exact solver takes over from an iteration whose primal residual has stopped falling.
	stuck = job.Patience{Factor: 2, Allowance: 100}
	// hopeless is when rounding is the likely reason that the iteration has stopped improving.
	hopeless = job.Patience{Factor: 16, Allowance: 200_000}
)

package commodity

import (
	"math"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/network"
)

// Settings choose the parts of an iteration, and say when it stops.
type Settings struct {
	// Shards is the most to use. Zero asks for the element grain.
	Shards int
	// Daemons is how many share the parts.
	Daemons int
	// From, if set, is where an earlier run stood. One on another problem is not used.
	From *mesh.Checkpoint
	// MaxIterations stops the run, unless it is zero.
	MaxIterations int64
	// Proceed is called after each epoch, and says whether to run another.
	Proceed func(Status) bool
}

// Status is where a method stands at the end of an epoch. Its objective is a cost.
type Status struct {
	Iterations int64
	// Bound is the dual objective.
	Objective, Bound float64
	Residuals        network.Residuals
	// Work is all so far, counted as package intflow counts it.
	Work int64
}

// Gap returns how far apart an objective and its bound are, as the checker counts it.
func Gap(objective, bound float64) float64 {
	return math.Abs(objective-bound) / (1 + min(math.Abs(objective), math.Abs(bound)))
}

package relax

import (
	"math"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

// report is what a block measures of a snapshot x. Reports are combined by
// adding the entries before largestResidual, and by taking the largest of the others.
type report [reportSize]float64

const (
	sumResidual     = iota // Σ (T(x) − x)
	sumLeak                // how far that sum falls as the shift rises by 1
	sumValue               // Σ x
	largestResidual        // ‖T(x) − x‖∞
	largestValue           // ‖x‖∞
	largestModulus         // T's modulus of contraction
	negatedUpdates         // negated, so that the largest is that of the slowest block
	largestDelay           // in updates
	reportSize
)

func totals() mesh.Totals {
	start := report{negatedUpdates: math.Inf(-1)}
	return mesh.Totals{Start: start[:], Largest: reportSize - largestResidual}
}

// updates returns the updates of the block that has done fewest.
func (r *report) updates() int64 { return -int64(r[negatedUpdates]) }

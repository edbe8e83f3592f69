package sample

import (
	"math"

	"github.com/flowd-engine/flowd/network"
)

// Converges calls iterate until the point that it returns solves a program with a known optimum,
// and reports whether that happened within so many calls.
func Converges(lp *network.LP, optimum float64, calls int, iterate func() (x, duals []float64)) bool {
	const tolerance, objectiveTolerance = 1e-6, 1e-3
	for range calls {
		objective, residuals := lp.Measure(iterate())
		if residuals.Max() <= tolerance {
			return math.Abs(objective-optimum) <= objectiveTolerance*(1+math.Abs(optimum))
		}
	}
	return false
}

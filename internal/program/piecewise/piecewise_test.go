package piecewise_test

import (
	"math"
	"testing"

	"github.com/flowd-engine/flowd/internal/program/lpsimplex"
	"github.com/flowd-engine/flowd/internal/program/piecewise"
	"github.com/flowd-engine/flowd/internal/sample"
)

func TestConvexProgramsReachTheirKnownOptimumFromColdAndAgainFromThere(t *testing.T) {
	for seed := range uint64(3000) {
		lp, optimum := sample.LP(seed, true, seed%3 == 0)
		var from *piecewise.Point
		for range 2 {
			s := piecewise.Solve(lp, from, func(int64) bool { return true })
			if s.Status != lpsimplex.Optimal {
				t.Fatalf("seed %d, from %v: the status is %d", seed, from, s.Status)
			}
			objective, residuals := lp.Measure(s.X, s.Duals)
			if !(residuals.Max() <= 1e-6 && math.Abs(objective-optimum) <= 1e-6*(1+math.Abs(optimum))) {
				t.Fatalf("seed %d, from %v: got %v with %+v, want %v", seed, from, objective, residuals, optimum)
			}
			from = &s.Point
		}
	}
}

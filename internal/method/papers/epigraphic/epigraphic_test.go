package epigraphic

import (
	"testing"

	"github.com/flowd-engine/flowd/internal/program"
	"github.com/flowd-engine/flowd/internal/sample"
)

func TestConvergesToAKnownOptimum(t *testing.T) {
	for seed := range uint64(100) {
		lp, optimum := sample.LP(seed, seed%2 == 0, seed%3 == 0)
		if !sample.Converges(lp, optimum, program.Form{}, New) {
			t.Errorf("seed %d: did not reach the optimum %v", seed, optimum)
		}
	}
}

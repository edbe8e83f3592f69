package projections

import (
	"testing"

	"github.com/flowd-engine/flowd/internal/program"
	"github.com/flowd-engine/flowd/internal/sample"
)

func TestConvergesToAKnownOptimum(t *testing.T) {
	for seed := range uint64(100) {
		lp, optimum := sample.LP(seed, false, false)
		start := func(p *program.Program) program.Method { return New(p, 1e-6) }
		if !sample.Converges(lp, optimum, program.Form{}, start) {
			t.Errorf("seed %d: did not reach the optimum %v", seed, optimum)
		}
	}
}

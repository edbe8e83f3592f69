package projections

import (
	"testing"

	"github.com/flowd-engine/flowd/internal/program"
	"github.com/flowd-engine/flowd/internal/sample"
)

func TestConvergesToAKnownOptimum(t *testing.T) {
	for seed := range uint64(100) {
		lp, optimum := sample.LP(seed, false, false)
		p := sample.Prepare(lp, program.Form{})
		m := New(&p.Program, 1e-6)
		iterate := func() (_, _ []float64) {
			for range 100 {
				m.Step()
			}
			x, y := m.Point()
			return p.Restore(x, y)
		}
		if !sample.Converges(lp, optimum, 10_000, iterate) {
			t.Errorf("seed %d: did not reach the optimum %v", seed, optimum)
		}
	}
}

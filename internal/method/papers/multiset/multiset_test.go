package multiset

import (
	"testing"

	"github.com/flowd-engine/flowd/internal/program"
	"github.com/flowd-engine/flowd/internal/sample"
)

func TestConvergesToAKnownOptimum(t *testing.T) {
	for seed := range uint64(100) {
		lp, optimum := sample.LP(seed, seed%2 == 0, seed%3 == 0)
		p := sample.Prepare(lp, program.Form{})
		m := New(&p.Program)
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

package lpstep

import (
	"math"
	"testing"

	"github.com/flowd-engine/flowd/internal/method/lpshard"
	"github.com/flowd-engine/flowd/internal/program"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

func TestReachesTheKnownOptimumAtEveryGrain(t *testing.T) {
	const tolerance = 1e-6
	for seed := range uint64(12) {
		lp, optimum := sample.LP(seed, seed%2 == 0, false)
		for method, form := range map[lpshard.Method]program.Form{
			Restarted(0): {Contractive: true}, Classic(0): {Equations: true}, Classic(1.5): {Equations: true},
		} {
			p := sample.Prepare(lp, form)
			if len(p.Cost)+len(p.RowLower) == 0 {
				continue // presolve has solved it
			}
			for _, shards := range []int{0, 1, 3} {
				var objective float64
				var residuals network.Residuals
				proceed := func(_ int64, x, y []float64) bool {
					objective, residuals = lp.Measure(p.Restore(x, y))
					return residuals.Max() > tolerance
				}
				r := lpshard.New(&p.Program, method, lpshard.Settings{Shards: shards, MaxIterations: 200_000, Proceed: proceed})
				mesh.Simulate(mesh.Parts(r.Coordinator, r.Specs), seed)
				if !(residuals.Max() <= tolerance && math.Abs(objective-optimum) <= 100*tolerance*(1+math.Abs(optimum))) {
					t.Errorf("%T(%[1]v), seed %d, %d shards: got %v with %+v, want %v",
						method, seed, shards, objective, residuals, optimum)
				}
			}
		}
	}
}

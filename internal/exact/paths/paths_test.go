package paths

import (
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/netgen"
)

func TestSlacknessHoldsAfterEverySearch(t *testing.T) {
	for seed := range int64(8) {
		p := exact.Instance(netgen.Streets(12, seed))
		run := intflow.Begin(New(p, p.FlowsAt(nil), nil, 1e6))
		for ended := false; !ended; {
			ended = run.Continue(1)
			price := run.Prices()
			for a, flow := range run.Flows() {
				if reduced := p.ReducedCost(a, price); reduced < 0 && flow < p.Capacity[a] || reduced > 0 && flow > 0 {
					t.Fatalf("seed %d: arc %d has the flow %d at a reduced cost of %d", seed, a, flow, reduced)
				}
			}
		}
		if slices.Max(p.Surpluses(run.Flows())) != 0 || run.Progress().Augmentations == 0 {
			t.Errorf("seed %d: %+v after %+v", seed, run.Outcome(), run.Progress())
		}
		run.Close()
	}
}

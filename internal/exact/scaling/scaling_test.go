package scaling

import (
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/sample/shape"
)

func TestEpsilonSlacknessHoldsUntilTheOptimum(t *testing.T) {
	for _, shape := range shape.All {
		p := exact.Instance(shape.Network(10, 2))
		s := New(p, nil).(*solver)
		run := intflow.Begin(s)
		for !run.Continue(1) {
			for v := range s.nodes {
				for _, h := range s.halves[s.first[v]:s.first[v+1]] {
					if reduced := h.cost - s.price[v] + s.price[h.to]; h.room > 0 && reduced < -s.epsilon() {
						t.Fatalf("%s: a reduced cost of %d at ε = %d", shape.Name, reduced, s.epsilon())
					}
				}
			}
		}
		if !run.Outcome().Proved() || slices.Max(p.Surpluses(run.Flows())) != 0 || !p.Proves(run.Flows(), run.Prices()) {
			t.Errorf("%s: %+v", shape.Name, run.Outcome())
		}
	}
}

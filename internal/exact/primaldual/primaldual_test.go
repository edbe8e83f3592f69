package primaldual

import (
	"math"
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/internal/sample/shape"
)

func runToEnd(s intflow.Solver) *intflow.Run {
	run := intflow.Begin(s)
	run.Continue(math.MaxInt64 / 2)
	return run
}

func TestItFinishesFromOptimalPricesAndFromWrongOnes(t *testing.T) {
	for _, s := range shape.All {
		p := exact.Instance(s.Network(10, 1))
		optimum := runToEnd(simplex.New(p, nil))
		for _, wrong := range []int64{0, 3} {
			flow, price := optimum.Flows(), optimum.Prices()
			for a := range flow {
				if p.ReducedCost(a, price) == 0 {
					flow[a] /= 2
				}
			}
			price[p.Nodes()/2] += wrong
			run := runToEnd(Finish(p, p.StartAt(flow, price)))
			if !run.Outcome().Proved() || slices.Max(p.Surpluses(run.Flows())) != 0 || !p.Proves(run.Flows(), run.Prices()) {
				t.Errorf("%s, with a price off by %d: %+v", s.Name, wrong, run.Outcome())
			}
		}
	}
}

func TestPhasesEndAtAnOptimumOrKeepSlackness(t *testing.T) {
	ended := 0
	for _, s := range shape.All {
		p := exact.Instance(s.Network(11, 1))
		for a, cost := range p.Cost {
			p.Cost[a] = min(max(cost, -1), 1)
		}
		run := runToEnd(Phases(p, nil))
		routed := slices.Max(p.Surpluses(run.Flows())) == 0
		if !Suits(p) || !p.Proves(run.Flows(), run.Prices()) || routed != run.Outcome().Proved() {
			t.Errorf("%s: routed %v, %+v", s.Name, routed, run.Outcome())
		}
		if routed {
			ended++
		}
	}
	if ended < len(shape.All)/2 {
		t.Errorf("phases ended only %d shapes", ended)
	}
}

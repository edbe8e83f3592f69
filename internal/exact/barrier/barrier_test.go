package barrier

import (
	"math"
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

func TestThePointSavesMostPivots(t *testing.T) {
	for _, s := range shape.All {
		p := exact.Instance(s.Network(12, 1))
		b := New(p, nil)
		runToEnd(b)
		cold, warm := runToEnd(simplex.New(p, nil)), runToEnd(simplex.New(p, b.Start()))
		if !warm.Outcome().Proved() || 3*warm.Progress().Pivots > cold.Progress().Pivots {
			t.Errorf("%s: %+v from a gap of %g, and %+v from cold", s.Name, warm.Progress(), b.Gap(), cold.Progress())
		}
	}
}

func TestAnInfeasibleNetworkEndsWithFlowsInTheirBounds(t *testing.T) {
	for _, s := range shape.All {
		p := exact.Instance(s.Network(12, 1))
		// The last arc's tail is left with no way out.
		trapped := p.Tail[p.Arcs()-1]
		for a, tail := range p.Tail {
			if tail == trapped {
				p.Capacity[a] = 0
			}
		}
		p.Supply[trapped] += 1e9
		p.Supply[p.Head[p.Arcs()-1]] -= 1e9
		b := New(p, nil)
		for a, flow := range runToEnd(b).Flows() {
			if flow < 0 || flow > p.Capacity[a] {
				t.Fatalf("%s: arc %d has the flow %d", s.Name, a, flow)
			}
		}
	}
}

func TestAFewWildArcsDoNotShortenAStep(t *testing.T) {
	var u usage
	for range 1000 {
		u.add(0.9)
	}
	u.add(1e9)
	if length := u.longestStep(2 * mostSquare); length != 1 {
		t.Errorf("with one wild arc, the step is %g", length)
	}
	for range 1000 {
		u.add(4)
	}
	if length := u.longestStep(2 * mostSquare); length < 0.2 || length > 0.3 {
		t.Errorf("with many arcs that a quarter step uses up, the step is %g", length)
	}
}

package primaldual

import (
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/paths"
)

// Phases is an [intflow.Method]. Each phase makes shortest paths tight, and sends a maximum flow along all of them at once.
// That pays while many paths tie, so it stops with no verdict after a phase that leaves over half of what it found unrouted.
func Phases(p *intflow.Instance, start *intflow.Start) intflow.Solver {
	return paths.Driven(p, start, runPhases)
}

func runPhases(s *paths.Solver, m *intflow.Meter) intflow.Outcome {
	for phase := 0; s.Unrouted() > 0; phase++ {
		before := s.Unrouted()
		// A search from one side leaves most nodes of that side with no tight path, so the sides take turns.
		if outcome, ended := s.Tighten(phase%2 == 1, m); ended {
			return outcome
		}
		at := step{Instance: s.Instance, flow: s.Flows(), price: s.Prices()}
		arcs, flows := at.route(m)
		for i, flow := range flows {
			s.SetFlow(arcs[i], flow)
		}
		m.Iterations++
		proceed := m.Spend(0)
		if fellBehind := phase > 0 && 2*s.Unrouted() > before; fellBehind || !proceed {
			return intflow.Stopped()
		}
	}
	return intflow.Optimal()
}

// Suits estimates whether an instance has so few distinct costs that many paths will tie.
func Suits(p *intflow.Instance) bool {
	costs := map[int64]bool{}
	for a := range p.SampleArcs {
		costs[p.Cost[a]] = true
		if len(costs) > mostCosts {
			return false
		}
	}
	return true
}

package simplex

import (
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// The work allowed to shortest paths before the simplex takes over, in arcs
// scanned for each arc of the instance.
const coldBudget, detourBudget = 32, 0.25

// maxDetours is how often the simplex breaks off for shortest paths. Each detour
// costs a new tree.
const maxDetours = 2

// solve solves an instance whose supplies balance.
func solve(p *instance, g *guess, m *meter) answer {
	r := &router{instance: p, meter: m}
	if g == nil && p.light() {
		if a, done := r.route(make([]int64, len(p.tail)), nil, coldBudget); done {
			return a
		}
		g = r.guess()
	}
	s := newSolver(p, g, 0, m)
	for detours := 0; ; {
		// The last surpluses are mostly behind dear arcs. A penalty large enough to pass
		// those would pivot every idle node into the tree, so shortest paths go first.
		detour := func(stranded, idle int) bool {
			return detours < maxDetours && idle > len(p.supply)/2 && stranded < idle/32
		}
		status := s.optimiseAll(func(stranded, idle int) bool {
			return stranded == 0 || s.penalty == p.lastPenalty() || detour(stranded, idle)
		})
		stranded, idle := s.census()
		switch {
		case status == network.StatusLimit:
			return answer{status: status}
		case status == network.StatusUnbounded && !s.cycleIsArtificial():
			return unboundedIfFeasible(p, s.cycleArcs(), m)
		case status == network.StatusOptimal && stranded == 0:
			return optimum(s)
		case s.penalty == p.lastPenalty():
			return answer{status: network.StatusInfeasible, cut: p.cut(s.flows())}
		case status == network.StatusOptimal && detour(stranded, idle):
			flow, price, penalty := s.flows(), s.prices(), s.nextPenalty()
			s = nil
			memory.Release(32 * len(p.tail))
			if a, done := r.route(flow, price, detourBudget); done {
				return a
			}
			s, detours = newSolver(p, r.guess(), penalty, m), detours+1
		default:
			s.raisePenalty(s.nextPenalty())
		}
	}
}

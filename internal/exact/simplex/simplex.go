package simplex

import (
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/paths"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// stages is the whole method: pivots under a growing penalty, with shortest paths
// between them where those are quicker.
type stages struct {
	// Point is the solver that is at work.
	intflow.Point
	instance *intflow.Instance
	start    *intflow.Start
	meter    *intflow.Meter
	detours  int
	// firstPenalty is zero for one that suits the start.
	firstPenalty int64
}

// New is an [intflow.Method].
func New(p *intflow.Instance, start *intflow.Start) intflow.Solver {
	return &stages{instance: p, start: start}
}

func (st *stages) Solve(m *intflow.Meter) intflow.Outcome {
	st.meter = m
	p := st.instance
	for s := st.newTree(st.firstPenalty); ; {
		before := m.Pivots
		status := s.optimiseAll(func() bool { return st.stageDecides(s) })
		unrouted, _ := s.countRoots()
		switch {
		case status == network.StatusLimit:
			return intflow.Stopped()
		case status == network.StatusUnbounded && !s.cycleIsArtificial():
			return intflow.Unbounded(s.cycleArcs())
		case status == network.StatusOptimal && unrouted == 0:
			return intflow.Optimal()
		case s.penalty == lastPenalty(p):
			return intflow.Infeasible(p.Cut(s.Flows()))
		case status == network.StatusOptimal && st.detourPays(s):
			st.detours++
			flow, price, penalty := s.Flows(), s.Prices(), s.nextPenalty(m.Pivots-before)
			if outcome := st.detour(flow, price); outcome.Proved() {
				return outcome
			}
			s = st.newTree(penalty)
		default:
			s.raisePenalty(s.nextPenalty(m.Pivots - before))
		}
	}
}

// Unrouted returns the flow that has yet to find a way on the instance's own arcs.
func (st *stages) Unrouted() int64 { return st.Point.(intflow.Router).Unrouted() }

// newTree builds a tree from the start, which it uses up.
func (st *stages) newTree(penalty int64) *solver {
	s := newSolver(st.instance, st.start, penalty, st.meter)
	st.Point, st.start = s, nil
	st.meter.Work += int64(workToHang*st.instance.Nodes() + workToStartArc*st.instance.Arcs())
	return s
}

// detour runs shortest paths. If they give up, the point that they reached becomes the start.
func (st *stages) detour(flow, price []int64) intflow.Outcome {
	st.Point = nil
	memory.Release(32 * st.instance.Arcs())
	router := paths.New(st.instance, flow, price, detourWork)
	st.Point = router
	outcome := router.Solve(st.meter)
	if !outcome.Proved() {
		st.start = st.instance.StartAt(router.Flows(), router.Prices())
	}
	return outcome
}

// stageDecides reports whether the present stage may be the last with this tree. Its
// optimum must then hold on all arcs, and not only on the candidates.
func (st *stages) stageDecides(s *solver) bool {
	unrouted, _ := s.countRoots()
	return unrouted == 0 || s.penalty == lastPenalty(st.instance) || st.detourPays(s)
}

// detourPays reports whether shortest paths should route the last surpluses. Those are mostly
// behind dear arcs, and a penalty large enough to pass them would pivot every idle node into the tree.
func (st *stages) detourPays(s *solver) bool {
	unrouted, idle := s.countRoots()
	return st.detours < maxDetours && idle > st.instance.Nodes()/2 && unrouted < idle/idlePerUnrouted
}

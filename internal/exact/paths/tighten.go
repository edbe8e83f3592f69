package paths

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
)

// Tighten moves the prices so that a path with no reduced cost reaches each deficit from some surplus. In reverse,
// one leads from each surplus to some deficit. It reports that the solver has ended if there is no such path.
func (s *Solver) Tighten(reverse bool, m *intflow.Meter) (_ intflow.Outcome, ended bool) {
	direction, sign := forwards, int64(1)
	if reverse {
		direction, sign = backwards, -1
	}
	s.beginSearch()
	sought := 0
	for v, surplus := range s.surplus {
		if surplus*sign > 0 {
			s.reach(int32(v), 0, 0)
		} else if surplus != 0 {
			sought++
		}
	}
	for sought > 0 {
		v, found := s.settleNext()
		if !found {
			return intflow.Infeasible(slices.Sorted(slices.Values(s.settled))), true
		}
		if s.surplus[v]*sign < 0 {
			sought--
		}
		before := s.scansLeft
		s.scan(v, direction, sign)
		if proceed := m.Spend(workPerScan * (before - s.scansLeft)); !proceed {
			return intflow.Stopped(), true
		}
	}
	s.movePrices(sign)
	return intflow.Stopped(), slices.ContainsFunc(s.labels, label.isPastLimit)
}

// SetFlow changes the flow of an arc with no reduced cost.
func (s *Solver) SetFlow(a int32, flow int64) {
	change := flow - s.flow[a]
	if change == 0 {
		return
	}
	s.flow[a] = flow
	s.receive(s.Tail[a], -change)
	s.receive(s.Head[a], change)
}

func (s *Solver) receive(v int32, amount int64) {
	s.unrouted += max(s.surplus[v]+amount, 0) - max(s.surplus[v], 0)
	s.surplus[v] += amount
	s.carries[v] = true
}

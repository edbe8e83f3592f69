package simplex

import (
	"math"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
)

// Each tree of the starting forest hangs from the root by an artificial arc, which
// carries its surplus or deficit and never returns once it has left. The arc costs
// the node's starting price plus or minus a penalty. While the penalty is small,
// prices stay near their start and most arcs need no pricing.

// artificial is the slot of an artificial arc, which is not a candidate.
const artificial = -1

// lastPenalty is so large that flow takes any path before an artificial arc,
// whatever the starting prices.
func lastPenalty(p *intflow.Instance) int64 { return 2 * p.LongestPath() }

// nextPenalty follows a stage of so many pivots. A quiet stage shows a gap in the costs, which is no place to go gently.
func (s *solver) nextPenalty(pivots int64) int64 {
	growth := s.growth
	if pivots*nodesPerQuietPivot < int64(s.Nodes()) {
		growth = max(growth, coldGrowth)
	}
	next, last := growth*float64(s.penalty), lastPenalty(s.Instance)
	if next >= float64(last) {
		return last
	}
	return min(int64(math.Ceil(next)), last)
}

// raisePenalty moves the prices of each subtree of the root: up for a surplus, and down for a deficit.
func (s *solver) raisePenalty(to int64) {
	var by int64
	for v := s.next[root]; v != root; v = s.next[v] {
		if s.nodes[v].parent == root {
			by = to - s.penalty
			if deficit := s.edges[v].up < s.edges[v].down; deficit {
				by = -by
			}
		}
		s.price[v] += by
	}
	s.penalty = to
}

// countRoots counts the artificial arcs that carry flow, and the idle nodes, which hang
// alone from one that does not.
func (s *solver) countRoots() (unrouted, idle int) {
	for v := s.next[root]; v != root; v = s.next[s.last[v]] {
		if s.edges[v].down != 0 {
			unrouted++
		} else if s.nodes[v].size == 1 {
			idle++
		}
	}
	return unrouted, idle
}

// Unrouted returns the sum of the surpluses that the artificial arcs carry.
func (s *solver) Unrouted() (total int64) {
	for v := s.next[root]; v != root; v = s.next[s.last[v]] {
		if e := s.edges[v]; e.down < e.up {
			total += e.down
		}
	}
	return total
}

package simplex

// Each tree of the starting forest hangs from the root by an artificial arc, which
// carries its surplus or deficit and never returns once it has left. The arc costs
// the node's starting price plus or minus a penalty, so while the penalty is small,
// prices stay near their start and most arcs need no pricing.

// artificial is the slot of an artificial arc, which is not listed.
const artificial = -1

// lastPenalty is so large that flow takes any path before an artificial arc,
// whatever the starting prices.
func (p *instance) lastPenalty() int64 { return 2 * p.longestPath() }

func (s *solver) nextPenalty() int64 {
	const growth = 4
	if s.penalty >= s.lastPenalty()/growth {
		return s.lastPenalty()
	}
	return s.penalty * growth
}

func (s *solver) raisePenalty(to int64) {
	var by int64
	for v := s.next[root]; v != root; v = s.next[v] {
		if s.nodes[v].parent == root {
			if by = to - s.penalty; s.edges[v].up < s.edges[v].down {
				by = -by // a deficit
			}
		}
		s.price[v] += by
	}
	s.penalty = to
}

// census counts the artificial arcs that carry flow, and the nodes that hang alone
// from one that does not.
func (s *solver) census() (stranded, idle int) {
	for v := s.next[root]; v != root; v = s.next[s.last[v]] {
		if s.edges[v].down != 0 {
			stranded++
		} else if s.nodes[v].size == 1 {
			idle++
		}
	}
	return stranded, idle
}

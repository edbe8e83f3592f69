package simplex

import "slices"

// cycleIsArtificial reports whether the last pivot's cycle passes the root.
func (s *solver) cycleIsArtificial() bool {
	return slices.ContainsFunc(slices.Concat(s.cycle.tail, s.cycle.head), func(v int32) bool { return s.slot[v] == artificial })
}

// cycleArcs returns the arcs of the last pivot's cycle, in the direction of flow.
func (s *solver) cycleArcs() (arcs []int32) {
	for _, v := range slices.Backward(s.cycle.tail) {
		arcs = append(arcs, s.list.arcAt(s.slot[v]))
	}
	arcs = append(arcs, s.list.arcAt(s.cycle.slot))
	for _, v := range s.cycle.head {
		arcs = append(arcs, s.list.arcAt(s.slot[v]))
	}
	return arcs
}

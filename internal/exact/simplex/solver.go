package simplex

import (
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// solver is the network simplex on one instance.
type solver struct {
	*instance
	basis
	list   list
	listed []bool // by arc; the others have no flow
	cycle  cycle
	meter  *meter

	penalty int64 // on the artificial arcs
	reach   int64 // the most reduced cost for which an arc is listed
	thinned bool  // the last enlist took only the best of the arcs within reach
}

// optimiseAll optimises over the list until no arc outside it is worth entering. It
// skips that test unless the list is thinned, or exactly, given the census, asks for it.
func (s *solver) optimiseAll(exactly func(stranded, idle int) bool) network.Status {
	if s.reach == unlimited {
		s.enlist(unlimited)
		return s.optimise()
	}
	reach := min(2*s.penalty, s.reach)
	s.enlist(reach)
	for {
		if status := s.optimise(); status != network.StatusOptimal || !s.thinned && !exactly(s.census()) || !s.enlist(reach) {
			return status
		}
	}
}

// optimise pivots until no listed arc is worth entering.
func (s *solver) optimise() network.Status {
	// A dear pivot deserves a careful choice, so the block follows a running mean of
	// the nodes and runs that pivots touch. It also spans a few nodes' arcs.
	const span = 64
	effort, least := 0, 16+4*len(s.list.arc)/len(s.nodes)
	for m := s.meter; ; m.pivots++ {
		slot, reduced, priced := s.list.entering(s.price, (least+5*effort/span)&^7)
		if reduced == 0 {
			return network.StatusOptimal
		}
		before := s.scattered
		if !s.pivot(slot, reduced) {
			return network.StatusUnbounded
		}
		touched := s.scattered - before + len(s.cycle.tail) + len(s.cycle.head)
		effort += touched - effort/span
		if s.scattered > len(s.nodes)+len(s.list.arc)/4 { // as much as renumbering costs
			s.list.renumber(s.renumber())
		}
		if !m.spend(priced+8*touched, s) {
			return network.StatusLimit
		}
	}
}

// prices returns the prices by node, against the root's.
func (s *solver) prices() []int64 {
	price := memory.Make[int64](len(s.supply))
	for v := root + 1; v < len(s.nodes); v++ {
		price[s.node[v]] = s.price[v] - s.price[root]
	}
	return price
}

// flows returns the flows by arc. An arc's flow is the room against it.
func (s *solver) flows() []int64 {
	flow, l := memory.Make[int64](len(s.tail)), &s.list
	inTree := make([]bool, len(l.arc))
	for v := int32(root + 1); int(v) < len(s.nodes); v++ {
		slot, against := s.slot[v], s.edges[v].up
		if slot == artificial {
			continue
		}
		inTree[slot] = true
		arc := l.arc[slot]
		if (l.from[slot] == v) == (arc >= 0) {
			against = s.edges[v].down
		}
		flow[max(arc, ^arc)] += against
	}
	for slot, arc := range l.arc {
		if arc < 0 && !inTree[slot] {
			flow[^arc] += l.room[slot]
		}
	}
	return flow
}

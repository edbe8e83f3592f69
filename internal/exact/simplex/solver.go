package simplex

import (
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// solver is one tree on an instance, with the arcs that may enter it.
type solver struct {
	*intflow.Instance
	basis
	list   candidates
	listed []bool // by arc; the others have no flow
	cycle  cycle
	meter  *intflow.Meter

	penalty int64   // on the artificial arcs
	growth  float64 // of the penalty, from one stage to the next
	near    int64   // an arc is a candidate only if its reduced cost is below this
}

// optimiseAll pivots on the candidates, and selects more until no arc is worth entering.
// Unless mustHold asks for that proof, one full selection is taken to be enough.
func (s *solver) optimiseAll(mustHold func() bool) network.Status {
	if s.near == intflow.Unlimited {
		s.selectCandidates(intflow.Unlimited)
		return s.optimise()
	}
	near := min(2*s.penalty, s.near)
	selected := s.selectCandidates(near)
	for {
		if status := s.optimise(); status != network.StatusOptimal {
			return status
		}
		if !selected.thinned && !mustHold() {
			return network.StatusOptimal
		}
		selected = s.selectCandidates(near)
		if !selected.worthEntering {
			return network.StatusOptimal
		}
	}
}

// optimise pivots until no candidate is worth entering.
func (s *solver) optimise() network.Status {
	// A dear pivot deserves a careful choice, so the block grows with what recent pivots touched.
	least := leastBlock + nodesPerBlock*len(s.list.arc)/len(s.nodes)
	for effort := 0; ; {
		block := (least + blockPerTouch*effort/effortSpan) &^ 7
		slot, reduced, priced := s.list.entering(s.price, block)
		if reduced == 0 {
			return network.StatusOptimal
		}
		before := s.scattered
		if bounded := s.pivot(slot, reduced); !bounded {
			return network.StatusUnbounded
		}
		s.meter.Pivots++
		runs, length := s.scattered-before, len(s.cycle.tail)+len(s.cycle.head)
		effort += runs + length - effort/effortSpan
		if renumberingCost := len(s.nodes) + len(s.list.arc)/4; s.scattered > renumberingCost {
			s.list.renumber(s.renumber())
		}
		work := workToPivot + priced + workPerRun*runs + workPerCycleNode*length + workToClimb*s.climbed
		s.climbed = 0
		if proceed := s.meter.Spend(work); !proceed {
			return network.StatusLimit
		}
	}
}

// Prices returns the prices by node, against the root's.
func (s *solver) Prices() []int64 {
	price := memory.Make[int64](s.Nodes())
	for v := root + 1; v < len(s.nodes); v++ {
		price[s.node[v]] = s.price[v] - s.price[root]
	}
	return price
}

// Flows returns the flows by arc. An arc's flow is the room against it.
func (s *solver) Flows() []int64 {
	flow, l := memory.Make[int64](s.Arcs()), &s.list
	inTree := make([]bool, len(l.arc))
	for v := int32(root + 1); int(v) < len(s.nodes); v++ {
		slot := s.slot[v]
		if slot == artificial {
			continue
		}
		inTree[slot] = true
		if pointsUp := (l.from[slot] == v) == (l.arc[slot] >= 0); pointsUp {
			flow[l.arcAt(slot)] += s.edges[v].down
		} else {
			flow[l.arcAt(slot)] += s.edges[v].up
		}
	}
	for slot, arc := range l.arc {
		if arc < 0 && !inTree[slot] {
			flow[^arc] += l.room[slot]
		}
	}
	return flow
}

package simplex

import (
	"fmt"
	"os"
	"time"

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
}

// meter counts the pivots of a whole solve, and lets its caller watch and stop it.
type meter struct {
	pivots  int64
	work    int // since proceed was last asked, in arcs and nodes touched
	proceed func(*solver) bool
}

// workBetweenChecks takes about a millisecond.
const workBetweenChecks = 1 << 19

// solve solves an instance whose supplies balance.
func solve(p *instance, g *guess, m *meter) answer {
	t0 := time.Now()
	s := &solver{instance: p, basis: newBasis(len(p.supply) + 1), listed: make([]bool, len(p.tail)), meter: m}
	centre, width, reach := s.start(g)
	if Debug {
		fmt.Fprintf(os.Stderr, "  start %v reach %d\n", time.Since(t0), reach)
	}
	for {
		s.box(centre, width)
		status := s.optimiseAll(min(2*width, reach))
		if Debug {
			k := 0
			for v := 1; v < len(s.nodes); v++ {
				if s.nodes[v].parent == root && s.artificialFlow(int32(v)) != 0 {
					k++
				}
			}
			StatRuns += int64(s.scattered)
			fmt.Fprintf(os.Stderr, "  width %d: %v pivots %d degen %d listed %d left %d priced %dM path %dM shift %dM runs %dM renum %d\n", width, time.Since(t0), m.pivots, StatDegen, len(s.list.arc), k, StatPriced>>20, StatPath>>20, StatShift>>20, StatRuns>>20, StatRenum)
		}
		switch {
		case status == network.StatusLimit:
			return answer{status: status}
		case status == network.StatusUnbounded && !s.cycleIsArtificial():
			return unboundedIfFeasible(p, s.cycleArcs(), m)
		case status == network.StatusOptimal && s.feasible():
			return s.optimum()
		case width >= p.longestPath():
			return answer{status: network.StatusInfeasible, cut: p.cut(s.flows())}
		}
		centre, width = s.widen(width)
	}
}

// optimiseAll optimises over the list until no arc outside it is worth entering.
func (s *solver) optimiseAll(reach int64) network.Status {
	s.enlist(reach)
	for {
		if status := s.optimise(); status != network.StatusOptimal || !s.enlist(reach) {
			return status
		}
	}
}

// optimise pivots until no listed arc is worth entering.
func (s *solver) optimise() network.Status {
	for m := s.meter; ; m.pivots++ {
		slot, reduced, priced := s.list.entering(s.price)
		StatPriced += int64(priced)
		if reduced == 0 {
			return network.StatusOptimal
		}
		if !s.pivot(slot, reduced) {
			return network.StatusUnbounded
		}
		if float64(s.scattered) > Renum*float64(len(s.nodes)+len(s.list.arc)/4) {
			s.list.renumber(s.renumber())
		}
		if m.work += priced + 8*(len(s.cycle.tail)+len(s.cycle.head)); m.work > workBetweenChecks {
			if m.work = 0; !m.proceed(s) {
				return network.StatusLimit
			}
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
	flow, l := make([]int64, len(s.tail)), &s.list
	inTree := make([]bool, len(l.arc))
	for v := int32(root + 1); int(v) < len(s.nodes); v++ {
		slot, against := s.slot[v], s.edges[v].up
		if inTree[slot] = true; s.nodes[v].parent == root {
			continue
		}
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

func (s *solver) optimum() answer {
	price, least := s.prices(), int64(unlimited)
	for _, p := range price {
		least = min(least, p)
	}
	for v := range price {
		price[v] -= least
	}
	return answer{status: network.StatusOptimal, flow: s.flows(), price: price}
}

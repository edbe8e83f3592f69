// Package hubs is the method of shortest paths for a network in which every arc touches one of a few hubs
// (Tokuyama and Nakano, "Efficient algorithms for the Hitchcock transportation problem", 1995).
// Points that go to clusters, and customers that go to depots, are such networks.
//
// The other nodes are spokes. Each is kept in balance, at its cheapest for the hubs' prices, so only hubs have a surplus.
// A path then goes from hub to hub, by an arc or through a spoke. Each pair of hubs keeps those ways in a heap.
// With k hubs, a search costs O(k²) however many spokes there are.
//
// It departs from the paper in three ways:
//
//   - The first prices come from a sample of the spokes, which is solved in the same way.
//   - Hubs may have arcs to one another, and spokes may have arcs both in and out.
//   - A way that has closed stays in its heap until a search would take it.
package hubs

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
)

// link is an arc, or as its complement the way back along one.
type link int32

func (l link) arc() link { return max(l, ^l) }

// none stands for no hub, and noLink for no link.
const none, noLink = -1, link(math.MaxInt32)

// far is the cost of a way that does not exist. Prices can be added to it.
const far = math.MaxInt64 / 2

type solver struct {
	*intflow.Instance
	layout
	meter *intflow.Meter
	flow  []int64
	// These go by hub.
	surplus, price []int64
	// These go by pair of hubs. No open way is cheaper than cheapest, though the one that set it may have closed.
	ways     []ways
	cheapest []int64
	search   search
}

// Method is an [intflow.Method] that takes no start. It stops with no verdict if the hubs or the
// ways are many, or there is a gain without limit on one arc or through one spoke.
func Method(p *intflow.Instance, _ *intflow.Start) intflow.Solver { return &solver{Instance: p} }

func (s *solver) Solve(m *intflow.Meter) intflow.Outcome {
	s.meter = m
	m.Work += int64(workToLayOut * s.Arcs())
	if few := s.layOut(s.Instance); !few {
		return intflow.Stopped()
	}
	if outcome, ended := s.begin(); ended {
		return outcome
	}
	for h := range s.hubs {
		for s.surplus[h] > 0 {
			if routed := s.route(h); !routed {
				return intflow.Infeasible(s.cut())
			}
			if proceed := m.Spend(0); !proceed {
				return intflow.Stopped()
			}
		}
	}
	return intflow.Optimal()
}

func (s *solver) room(l link) int64 {
	if l < 0 {
		return s.flow[^l]
	}
	return s.Capacity[l] - s.flow[l]
}

func (s *solver) cost(l link) int64 {
	if l < 0 {
		return -s.Cost[^l]
	}
	return s.Cost[l]
}

func (s *solver) push(l link, amount int64) {
	if l < 0 {
		amount = -amount
	}
	s.flow[l.arc()] += amount
}

// cut returns the hubs that the last search settled, with the spokes that can be entered from them.
func (s *solver) cut() (nodes []int32) {
	inside := make([]bool, len(s.hubs))
	for _, h := range s.search.settled {
		inside[h] = true
	}
	for v, h := range s.hubOf {
		entered := func(x exit) bool { return inside[x.hub] && s.room(^x.link) > 0 }
		if h != none && inside[h] || slices.ContainsFunc(s.exitsOf(int32(v)), entered) {
			nodes = append(nodes, int32(v))
		}
	}
	return nodes
}

func (s *solver) Flows() []int64 {
	if s.flow == nil {
		return s.FlowsAt(nil)
	}
	return s.flow
}

// Prices gives a spoke the price of its cheapest way out, or if it has none, of its dearest way in.
func (s *solver) Prices() []int64 {
	price := make([]int64, s.Nodes())
	if s.flow == nil {
		return price
	}
	for v, h := range s.hubOf {
		if h != none {
			price[v] = s.price[h]
			continue
		}
		least, most := int64(far), int64(-far)
		for _, x := range s.exitsOf(int32(v)) {
			even := s.cost(x.link) + s.price[x.hub]
			if even < least && s.room(x.link) > 0 {
				least = even
			}
			most = max(most, even)
		}
		if most > -far {
			price[v] = min(least, most)
		}
	}
	return price
}

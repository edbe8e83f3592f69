// Package paths is the method of successive shortest paths (Ahuja, Magnanti and Orlin,
// "Network Flows", §9.7). It sends surpluses to deficits along paths of least reduced cost.
//
// Its invariant is complementary slackness: no arc with room has a negative reduced cost.
// A search costs O(m + n log C) at worst, and there may be one for each unit of supply. So
// it is quick where surpluses find their deficits nearby, and slow elsewhere.
//
// It departs from the book in four ways:
//
//   - A search stops at the nearest deficit, and moves only the prices of the nodes that it settled.
//   - Searches also run backwards, from deficits.
//   - It works in rounds of longer and longer searches. A node behind dear arcs then finds its
//     own way out, before a search from elsewhere crosses the whole network to reach it.
//   - A search takes only the nearest arcs of a node that has very many, such as a common source (hub.go).
package paths

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/radix"
	"github.com/flowd-engine/flowd/internal/memory"
)

// Solver is the method on one instance.
type Solver struct {
	*intflow.Instance
	stars         [2]*star // each nil until a search goes that way
	flow, surplus []int64
	labels        []label
	// full marks the arcs with no room, and terminal the nodes that may have a surplus or a deficit. They stay in the cache.
	full, terminal bitset
	meter          *intflow.Meter
	// unrouted is the sum of the positive surpluses.
	unrouted int64
	// mostWork is how much it may do before it gives up.
	mostWork int64

	// These belong to the search under way.
	heap             radix.Heap
	links            []int32
	reached, settled []int32
}

// New returns a solver that starts from flows and prices that satisfy complementary slackness.
// Nil prices are zero. It keeps the flows, and gives up after so much work for each arc.
func New(p *intflow.Instance, flow, price []int64, workPerArc float64) *Solver {
	s := &Solver{
		Instance: p, flow: flow, surplus: p.Surpluses(flow), mostWork: int64(workPerArc * float64(p.Arcs())),
		labels: memory.Make[label](p.Nodes()), links: memory.Make[int32](p.Nodes()),
	}
	for v := range s.labels {
		s.labels[v].reach = unreached
	}
	for v := range price {
		s.labels[v].price = price[v]
	}
	s.full, s.terminal = newBitset(p.Arcs()), newBitset(p.Nodes())
	for v, surplus := range s.surplus {
		s.unrouted += max(surplus, 0)
		s.terminal.set(int32(v), surplus != 0)
	}
	for a, capacity := range p.Capacity {
		if flow[a] == capacity {
			s.full.set(int32(a), true)
		}
	}
	return s
}

func (s *Solver) starOf(d direction) *star {
	if s.stars[d] == nil {
		s.stars[d] = newStar(s.Instance, d, s.flow)
		s.stars[d].findSink(d, s.surplus)
		work := workToIndex
		if s.stars[d].arc != nil {
			work += workToSort
		}
		s.meter.Work += int64(work * s.Arcs())
		s.mostWork += int64(work * s.Arcs())
	}
	return s.stars[d]
}

// Unrouted returns the sum of the surpluses.
func (s *Solver) Unrouted() int64 { return s.unrouted }

// Solve is part of [intflow.Solver]. It also stops when its work is used up.
func (s *Solver) Solve(m *intflow.Meter) intflow.Outcome {
	s.meter = m
	s.mostWork += m.Work
	ends := [2][]int32{s.ends(forwards), s.ends(backwards)}
	for mostScans := firstScans; s.unrouted > 0; mostScans = min(mostScans*scansGrowth, math.MaxInt/scansGrowth) {
		for d := range direction(2) {
			if s.skips(d, ends, mostScans) {
				continue
			}
			if outcome, ended := s.searchFromEach(d, ends[d], mostScans); ended {
				return outcome
			}
			for side := range ends {
				ends[side] = slices.DeleteFunc(ends[side], func(v int32) bool { return s.surplus[v] == 0 })
			}
		}
	}
	return intflow.Optimal()
}

// ends lists the nodes from which searches go in a direction.
func (s *Solver) ends(d direction) (nodes []int32) {
	for v, surplus := range s.surplus {
		if surplus*d.sign() > 0 {
			nodes = append(nodes, int32(v))
		}
	}
	return nodes
}

// skips reports whether a round should have no searches in a direction. A few nodes that face many
// are better found from the many. The first rounds often end the work, so they do not list the arcs backwards.
func (s *Solver) skips(d direction, ends [2][]int32, mostScans int) bool {
	outnumbered := func(d direction) bool { return len(ends[d])*mostOutnumbered < len(ends[1-d]) }
	if outnumbered(d) {
		return mostScans < s.Arcs()/longSearchShare
	}
	return d == backwards && !outnumbered(forwards) && mostScans < firstScansBackwards
}

// searchFromEach searches from each node until it is balanced, or a search is too long.
func (s *Solver) searchFromEach(d direction, nodes []int32, mostScans int) (_ intflow.Outcome, ended bool) {
	for i, v := range nodes {
		for result := served; result == served && s.surplus[v] != 0; {
			result = s.searchFrom(d, nodes[i:i+1], mostScans)
			if outcome, ended := s.judge(result); ended {
				return outcome, true
			}
		}
	}
	return intflow.Stopped(), false
}

// judge tells the meter of a search, and reports whether the solver has ended.
func (s *Solver) judge(result outcome) (_ intflow.Outcome, ended bool) {
	if result == cutOff {
		return intflow.Infeasible(slices.Sorted(slices.Values(s.settled))), true
	}
	price := s.labels[s.settled[0]].price // No price has moved further.
	proceed := s.meter.Spend(0)
	return intflow.Stopped(), !proceed || s.meter.Work > s.mostWork || max(price, -price) > intflow.PriceLimit
}

// Flows is part of [intflow.Point].
func (s *Solver) Flows() []int64 { return s.flow }

// Prices is part of [intflow.Point].
func (s *Solver) Prices() []int64 {
	price := make([]int64, len(s.labels))
	for v := range price {
		price[v] = s.labels[v].price
	}
	return price
}

// Tighten moves the prices so that a path with no reduced cost reaches each deficit from some surplus. In reverse,
// one leads from each surplus to some deficit. It reports that the solver has ended if there is no such path.
func (s *Solver) Tighten(reverse bool, m *intflow.Meter) (_ intflow.Outcome, ended bool) {
	d := forwards
	if reverse {
		d = backwards
	}
	s.meter = m
	return s.judge(s.searchFrom(d, s.ends(d), math.MaxInt))
}

// SetFlow changes the flow of an arc with no reduced cost.
func (s *Solver) SetFlow(a int32, flow int64) {
	change := flow - s.flow[a]
	if change == 0 {
		return
	}
	s.push(a, change)
	s.receive(s.Tail[a], -change)
	s.receive(s.Head[a], change)
}

func (s *Solver) receive(v int32, amount int64) {
	s.unrouted += max(s.surplus[v]+amount, 0) - max(s.surplus[v], 0)
	s.surplus[v] += amount
	s.terminal.set(v, true)
}

type bitset []uint64

func newBitset(size int) bitset { return make(bitset, (size+63)/64) }

func (b bitset) has(i int32) bool { return b[i>>6]&(1<<(i&63)) != 0 }

func (b bitset) set(i int32, on bool) {
	b[i>>6] &^= 1 << (i & 63)
	if on {
		b[i>>6] |= 1 << (i & 63)
	}
}

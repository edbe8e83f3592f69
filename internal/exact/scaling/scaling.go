// Package scaling is Goldberg and Tarjan's cost scaling (1990), with the partial augmentations of Király
// and Kovács (2012), and the global price updates and price refinement of Goldberg (1997).
//
// Its invariant is ε-slackness: no arc with room has a reduced cost below −ε. Each phase divides ε,
// fills or empties the arcs that break slackness, and routes the surpluses that this makes. Costs are
// multiplied by more than the number of nodes, so the flow is optimal at ε = 1. It takes O(n²m log nC)
// at worst, and in practice its time depends little on a network's shape.
//
// It departs from the papers in two ways:
//
//   - A phase works only on the arcs whose reduced cost is within some multiple of ε (residual.go).
//   - It stops without a verdict where there is no optimum, or where the costs are too large to
//     be multiplied. Another solver must then go on from its point.
package scaling

import (
	"math/bits"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/radix"
	"github.com/flowd-engine/flowd/internal/memory"
)

// solver is the method on one instance. Its costs and prices are multiplied by 2^scale.
type solver struct {
	*intflow.Instance
	start *intflow.Start
	meter *intflow.Meter

	scale, logEpsilon int
	flowBound         int64 // takes the place of larger capacities
	flow, price       []int64
	proof             []int64 // the prices of the instance, once they are known to be optimal

	residual
	// reach is how many times ε a reduced cost may be, for its arc to take part in a phase.
	reach int64

	queue, next  []int32 // the nodes with a surplus, in this sweep and in the next
	relabels     int     // since the last global update
	relabelLimit int
	work         int // not yet told to the meter
	rank         []int64
	heap         radix.Heap
}

// New is an [intflow.Method].
func New(p *intflow.Instance, start *intflow.Start) intflow.Solver {
	return &solver{Instance: p, start: start, reach: firstReach, relabelLimit: relabelsPerUpdate*p.Nodes() + longestPath}
}

func (s *solver) epsilon() int64 { return 1 << s.logEpsilon }

func (s *solver) Solve(m *intflow.Meter) intflow.Outcome {
	s.meter = m
	for s.begin(); ; s.logEpsilon = max(s.logEpsilon-logAlpha, 0) {
		if routed := s.phase(); !routed {
			return intflow.Stopped()
		}
		m.Iterations++
		if s.logEpsilon < s.scale || s.logEpsilon == 0 {
			s.proof = s.optimalPrices()
		}
		if s.proof != nil {
			return intflow.Optimal()
		}
		if s.logEpsilon == 0 {
			return intflow.Stopped()
		}
	}
}

// begin takes in the start, and chooses the scale and the first ε.
func (s *solver) begin() {
	nodes := s.Nodes()
	spareBits := bits.Len64(intflow.PriceLimit) - bits.Len64(uint64(s.LongestPath())) - 1
	s.scale = max(min(bits.Len(uint(nodes)), spareBits), 0)
	s.flowBound = s.FlowBound()
	s.flow, s.price, s.rank = s.FlowsAt(s.start), memory.Make[int64](nodes), memory.Make[int64](nodes)
	firstError := s.MaxCost
	if s.start != nil {
		for v, price := range s.start.Price {
			s.price[v] = price << s.scale
		}
		for _, u := range s.start.Used {
			s.flow[u.Arc] = min(u.Flow, s.flowBound)
		}
		firstError = s.priceError(s.start.Price)
		s.start = nil
	}
	s.logEpsilon = max(bits.Len64(uint64(firstError))+s.scale-logAlpha, 0)
	s.residual = newResidual(s.Surpluses(s.flow))
}

// priceError estimates how far a start's prices are from optimal ones. It is the
// reduced cost that all but one arc in a hundred nodes break slackness by less than.
func (s *solver) priceError(price []int64) int64 {
	var byLength [65]int
	for a, flow := range s.flow {
		if reduced := s.ReducedCost(a, price); !intflow.Slack(reduced, flow, s.capacity(a)) {
			byLength[bits.Len64(uint64(max(reduced, -reduced)))]++
		}
	}
	length := len(byLength) - 1
	for beyond := byLength[length]; length > 1 && beyond <= s.Nodes()/100; beyond += byLength[length] {
		length--
	}
	return min(1<<length-1, s.MaxCost)
}

func (s *solver) capacity(a int) int64 { return min(s.Capacity[a], s.flowBound) }

// phase makes the flow feasible at the present ε. It reports false if it cannot, or was stopped.
func (s *solver) phase() bool {
	for {
		s.load()
		result := s.refine()
		s.store()
		if result == routed && s.listSuffices() {
			return true
		}
		if result == stopped || s.complete {
			return false
		}
		s.reach *= reachGrowth
	}
}

// spend tells the meter of the work so far, and reports whether to go on.
func (s *solver) spend() bool {
	work := s.work
	s.work = 0
	return s.meter.Spend(work)
}

func (s *solver) Flows() []int64 {
	s.store()
	return s.flow
}

func (s *solver) Prices() []int64 {
	if s.proof != nil {
		return s.proof
	}
	price := make([]int64, len(s.price))
	for v, p := range s.price {
		price[v] = (p - s.price[0] + 1<<s.scale>>1) >> s.scale
	}
	return price
}

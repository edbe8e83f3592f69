// Package tiers solves an instance that has some huge costs as two that have none.
//
// People give a huge cost to what is forbidden, or to demand that goes unmet. Most methods need many steps to bridge
// the two scales. So each cost is written as a whole number of a huge unit, plus a remainder:
//
//  1. The coarse instance has the whole numbers. Its optimal prices hold some arcs at a bound in every one of its optima.
//  2. The fine instance has the other arcs, with the remainders. Its optimum is the cheapest of the coarse optima.
//
// That is the instance's optimum if the unit outweighs every sum of remainders that matters, which the prices then prove.
package tiers

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// workToSplit is the work for each arc of making either tier.
const workToSplit = 4

// Over returns the method that gives each tier to another. It takes no start, and
// stops with no verdict if the costs are not in tiers, or the tiers prove nothing.
func Over(method intflow.Method) intflow.Method {
	return func(p *intflow.Instance, _ *intflow.Start) intflow.Solver {
		return &solver{split: split{Instance: p}, method: method}
	}
}

type solver struct {
	split
	method intflow.Method
	// inner is the solver of the tier at work, or nil before the first.
	inner intflow.Point
	// These are nil until the fine tier begins: the coarse optimum, and the arcs that it leaves free.
	flow, price []int64
	free        []int32
}

func (s *solver) Solve(m *intflow.Meter) intflow.Outcome {
	m.Work += int64(workToSplit * s.Arcs())
	coarse := s.coarse()
	if coarse == nil {
		return intflow.Stopped()
	}
	switch outcome := s.run(coarse, m); outcome.Status {
	case network.StatusInfeasible:
		return outcome
	case network.StatusOptimal:
	default:
		return intflow.Stopped()
	}
	m.Work += int64(workToSplit * s.Arcs())
	fine := s.fine(coarse)
	if fine == nil {
		return intflow.Stopped()
	}
	outcome := s.run(fine, m)
	if outcome.Status != network.StatusOptimal || !s.Proves(s.Flows(), s.Prices()) {
		return intflow.Stopped()
	}
	return outcome
}

func (s *solver) run(tier *intflow.Instance, m *intflow.Meter) intflow.Outcome {
	inner := s.method(tier, nil)
	s.inner = inner
	return inner.Solve(m)
}

// fine returns the choice among the coarse optima, or nil if that would still have huge costs.
func (s *solver) fine(coarse *intflow.Instance) *intflow.Instance {
	flow, price := slices.Clone(s.inner.Flows()), intflow.FromZero(s.inner.Prices())
	fine := &intflow.Instance{Supply: slices.Clone(s.Supply)}
	var free []int32
	for a, x := range flow {
		switch {
		case coarse.ReducedCost(a, price) != 0:
			fine.Supply[s.Tail[a]] -= x
			fine.Supply[s.Head[a]] += x
		case s.isUneven(a):
			return nil
		default:
			remainder := s.remainder(a)
			free, fine.Cost = append(free, int32(a)), append(fine.Cost, remainder)
			fine.MaxCost = max(fine.MaxCost, remainder, -remainder)
		}
	}
	fine.Tail, fine.Head, fine.Capacity = memory.Pick(s.Tail, free), memory.Pick(s.Head, free), memory.Pick(s.Capacity, free)
	s.flow, s.price, s.free = flow, price, free
	return fine
}

func (s *solver) Flows() []int64 {
	switch {
	case s.inner == nil:
		return s.FlowsAt(nil)
	case s.flow == nil:
		return s.inner.Flows()
	}
	for i, x := range s.inner.Flows() {
		s.flow[s.free[i]] = x
	}
	return s.flow
}

func (s *solver) Prices() []int64 {
	price := make([]int64, s.Nodes())
	if s.inner == nil {
		return price
	}
	for v, inner := range intflow.FromZero(s.inner.Prices()) {
		price[v] = inner * s.unit
		if s.price != nil {
			price[v] = s.price[v]*s.unit + inner
		}
	}
	return price
}

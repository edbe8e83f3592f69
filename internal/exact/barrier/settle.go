package barrier

import (
	"math"

	"github.com/flowd-engine/flowd/internal/memory"
)

// gone marks an index whose arc has been set aside.
const gone = -1

// setAside takes out of play the arcs that are near a bound, and whose ends are joined by far
// heavier arcs. Those hold the ends' prices together, so the arc would hardly affect a step.
func (s *Solver) setAside() {
	if !s.manyAreLight(s.interior.Weight) {
		return
	}
	classes := s.sortByWeight(s.interior.Weight)
	s.sets.Reset()
	for c := lighterClasses; c < len(classes); c++ {
		for _, i := range classes[c-lighterClasses] {
			if s.arcs[i] != gone {
				s.sets.Join(s.tail[i], s.head[i])
			}
		}
		for _, i := range classes[c] {
			if bound := s.boundNear(i); bound != inPlay && s.sets.Find(s.tail[i]) == s.sets.Find(s.head[i]) {
				s.hold(int(s.arcs[i]), bound)
				s.arcs[i] = gone
			}
		}
	}
	s.meter.Work += int64(workToSetAside * len(s.arcs))
	s.closeGaps()
}

// manyAreLight estimates whether enough arcs could be set aside to repay the search for them.
func (s *Solver) manyAreLight(weights []float32) bool {
	const samples, prime = 512, 2654435761
	var light int
	for i := range uint64(samples) {
		i := int32(i * prime % uint64(len(weights)))
		weakerEnd := min(s.laplacian.Strength(s.tail[i]), s.laplacian.Strength(s.head[i]))
		if weights[i]*float32(int(2)<<lighterClasses) < weakerEnd && s.boundNear(i) != inPlay {
			light++
		}
	}
	return float64(light) > leastLightShare*samples
}

// sortByWeight returns the indices in play by their weight's exponent, the heaviest first.
func (s *Solver) sortByWeight(weights []float32) (classes [256][]int32) {
	class := func(weight float32) uint8 { return ^uint8(math.Float32bits(weight) >> 23) }
	var at [len(classes)]int
	for _, weight := range weights {
		at[class(weight)]++
	}
	s.byWeight = memory.Resize(s.byWeight, len(weights))
	first := 0
	for c, count := range at {
		classes[c], at[c] = s.byWeight[first:first+count], first
		first += count
	}
	for i, weight := range weights {
		s.byWeight[at[class(weight)]] = int32(i)
		at[class(weight)]++
	}
	return classes
}

// boundNear returns the bound that the arc at index i is near and is pushed towards, or inPlay if there is none.
func (s *Solver) boundNear(i int32) state {
	flow, room, reduced := s.interior.X[i], s.interior.S[i], s.interior.Reduced[i]
	switch {
	case nearer*flow < room && reduced > 0:
		return empty
	case nearer*room < flow && reduced < 0 && s.Capacity[s.arcs[i]] <= s.flowBound:
		return full
	}
	return inPlay
}

// hold sets an arc aside at a bound.
func (s *Solver) hold(a int, bound state) {
	s.state[a] = bound
	if bound == full {
		s.supply[s.Tail[a]] -= s.capacity(a)
		s.supply[s.Head[a]] += s.capacity(a)
	}
}

func (s *Solver) closeGaps() {
	in, kept := &s.interior, 0
	for i, a := range s.arcs {
		s.arcs[kept], s.tail[kept], s.head[kept] = a, s.tail[i], s.head[i]
		in.X[kept], in.S[kept], in.Z[kept], in.W[kept] = in.X[i], in.S[i], in.Z[i], in.W[i]
		kept += int(^uint32(a) >> 31) // This adds one unless the arc is gone, with no branch to mispredict.
	}
	s.resize(kept)
	s.anyAside = true
}

// recall puts back in play the arcs that the prices now push away from their bound.
func (s *Solver) recall() {
	if !s.anyAside {
		return
	}
	s.meter.Work += int64(s.Arcs())
	price, perCost := s.price, 1/s.costUnit
	tail, head, cost := s.Tail[:len(s.state)], s.Head[:len(s.state)], s.Cost[:len(s.state)]
	for a, bound := range s.state {
		reduced := float64(float64(cost[a])*perCost) - price[tail[a]] + price[head[a]]
		if reduced*float64(bound) >= 0 {
			continue
		}
		capacity := s.capacity(a)
		near := min(capacity/2, s.mu/math.Abs(reduced))
		flow, room := near, capacity-near
		if bound == full {
			flow, room = room, flow
			s.supply[tail[a]] += capacity
			s.supply[head[a]] -= capacity
		}
		i, in := len(s.arcs), &s.interior
		s.resize(i + 1)
		s.state[a], s.arcs[i], s.tail[i], s.head[i] = inPlay, int32(a), tail[a], head[a]
		in.X[i], in.S[i], in.Z[i], in.W[i] = float32(flow), float32(room), float32(s.mu/flow), float32(s.mu/room)
	}
}

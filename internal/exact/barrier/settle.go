package barrier

import (
	"math"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
)

// gone marks an index whose arc has been set aside.
const gone state = 2

// setAside takes out of play the arcs that are near a bound, and whose ends are joined by far
// heavier arcs. Those hold the ends' prices together, so the arc would hardly affect a step.
func (s *Solver) setAside() {
	if !s.manyAreLight(s.interior.Weight) {
		return
	}
	var classes [256][]int32
	s.near = memory.Resize(s.near, len(s.arcs))
	s.pair.Do(len(s.arcs), func(half int) {
		if half == 0 {
			classes = s.sortByWeight(s.interior.Weight)
			return
		}
		for i := range s.near {
			s.near[i] = s.boundNear(int32(i))
		}
	})
	s.sets.Reset()
	for c := lighterClasses; c < len(classes); c++ {
		for _, i := range classes[c-lighterClasses] {
			if s.near[i] != gone {
				s.sets.Join(s.tail[i], s.head[i])
			}
		}
		for _, i := range classes[c] {
			if s.near[i] != inPlay && s.sets.Find(s.tail[i]) == s.sets.Find(s.head[i]) {
				s.hold(int(s.arcs[i]), s.near[i])
				s.near[i] = gone
			}
		}
	}
	s.meter.Work += int64(workToSetAside * len(s.arcs))
	s.closeGaps()
}

// manyAreLight estimates whether enough arcs could be set aside to repay the search for them.
func (s *Solver) manyAreLight(weights []float32) bool {
	var light, samples float64
	for i := range intflow.Sample(len(weights), sampleSize) {
		samples++
		weakerEnd := min(s.laplacian.Strength(s.tail[i]), s.laplacian.Strength(s.head[i]))
		if weights[i]*float32(int(2)<<lighterClasses) < weakerEnd && s.boundNear(int32(i)) != inPlay {
			light++
		}
	}
	return light > leastLightShare*samples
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
	case min(flow, room) > mostSlack:
		return inPlay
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
		if s.near[i] != gone {
			kept++
		}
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
	s.pair.Halves(s.Arcs(), func(half, from, to int) {
		price, perCost, recalled := s.price, 1/s.costUnit, s.halves[half].recalled[:0]
		tail, head, cost := s.Tail[from:to], s.Head[from:to], s.Cost[from:to]
		for i, bound := range s.state[from:to] {
			reduced := float64(float64(cost[i])*perCost) - price[tail[i]] + price[head[i]]
			if reduced*float64(bound) < 0 {
				recalled = append(recalled, int32(from+i))
			}
		}
		s.halves[half].recalled = recalled
	})
	for half := range s.halves {
		for _, a := range s.halves[half].recalled {
			s.release(int(a))
		}
	}
}

// release puts an arc back in play, on the central path and near the bound at which it was held.
func (s *Solver) release(a int) {
	capacity := s.capacity(a)
	near := min(capacity/2, s.mu/math.Abs(s.reducedCost(a)))
	flow, room := near, capacity-near
	if s.state[a] == full {
		flow, room = room, flow
		s.supply[s.Tail[a]] += capacity
		s.supply[s.Head[a]] -= capacity
	}
	i, in := len(s.arcs), &s.interior
	s.resize(i + 1)
	s.state[a], s.arcs[i], s.tail[i], s.head[i] = inPlay, int32(a), s.Tail[a], s.Head[a]
	in.X[i], in.S[i], in.Z[i], in.W[i] = float32(flow), float32(room), float32(s.mu/flow), float32(s.mu/room)
}

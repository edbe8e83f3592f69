package scaling

import (
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
)

// residual is the arcs that take part in a phase, listed at both their ends. The
// others are at a bound, and their reduced cost is too far from zero to change sign.
type residual struct {
	nodes  []node
	first  []int32 // where each node's halves begin
	halves []half
	// arcs lists the instance's arcs, and backward the half whose room is each one's flow.
	arcs, backward []int32
	complete       bool // no open arc was left out
}

// half is an arc as one of its ends sees it.
type half struct {
	cost, room int64
	to, twin   int32
}

type node struct {
	surplus int64
	// No half before current is admissible.
	current, end int32
}

func newResidual(surplus []int64) residual {
	r := residual{nodes: memory.Make[node](len(surplus)), first: make([]int32, len(surplus)+2)}
	for v := range surplus {
		r.nodes[v].surplus = surplus[v]
	}
	return r
}

func (s *solver) reducedCost(a int) int64 {
	return s.Cost[a]<<s.scale - s.price[s.Tail[a]] + s.price[s.Head[a]]
}

// load fills or empties each arc that breaks slackness, and lists those that are within reach.
func (s *solver) load() {
	near := int64(intflow.Unlimited)
	if s.reach < near>>s.logEpsilon {
		near = s.reach << s.logEpsilon
	}
	s.arcs, s.complete = memory.Resize(s.arcs, s.Arcs())[:0], true
	clear(s.first)
	for a, flow := range s.flow {
		reduced, capacity := s.reducedCost(a), s.capacity(a)
		if reduced > near && flow == 0 || reduced < -near && flow == capacity {
			s.complete = false
			continue
		}
		tail, head := s.Tail[a], s.Head[a]
		if !intflow.Slack(reduced, flow, capacity) {
			s.flow[a] = capacity & (reduced >> 63)
			s.nodes[tail].surplus -= s.flow[a] - flow
			s.nodes[head].surplus += s.flow[a] - flow
		}
		if tail != head && capacity > 0 {
			s.arcs = append(s.arcs, int32(a))
			s.first[tail+2]++
			s.first[head+2]++
		}
	}
	s.listHalves()
	s.queue = s.queue[:0]
	for v := range s.nodes {
		s.nodes[v].current, s.nodes[v].end = s.first[v], s.first[v+1]
		if s.nodes[v].surplus > 0 {
			s.queue = append(s.queue, int32(v))
		}
	}
	s.work += workToSelect*s.Arcs() + workToList*len(s.arcs)
}

// listHalves is a counting sort. It expects each node's count at first[v+2].
func (s *solver) listHalves() {
	next := s.first[1:]
	for v := range len(next) - 1 {
		next[v+1] += next[v]
	}
	s.halves, s.backward = memory.Resize(s.halves, 2*len(s.arcs)), memory.Resize(s.backward, len(s.arcs))
	for i, a := range s.arcs {
		tail, head, cost := s.Tail[a], s.Head[a], s.Cost[a]<<s.scale
		forward, backward := next[tail], next[head]
		next[tail]++
		next[head]++
		s.halves[forward] = half{cost, s.capacity(int(a)) - s.flow[a], head, backward}
		s.halves[backward] = half{-cost, s.flow[a], tail, forward}
		s.backward[i] = backward
	}
}

// store copies the flows back from the halves.
func (s *solver) store() {
	for i, a := range s.arcs {
		s.flow[a] = s.halves[s.backward[i]].room
	}
}

// listSuffices reports whether the arcs that were left out still have ε-slackness.
func (s *solver) listSuffices() bool {
	if s.complete {
		return true
	}
	s.work += workToSelect * s.Arcs()
	listed, epsilon := s.arcs, s.epsilon()
	for a, flow := range s.flow {
		if len(listed) > 0 && int(listed[0]) == a {
			listed = listed[1:]
			continue
		}
		if reduced := s.reducedCost(a); reduced < -epsilon && flow < s.capacity(a) || reduced > epsilon && flow > 0 {
			return false
		}
	}
	return true
}

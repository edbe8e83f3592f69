package epsilon

import "github.com/flowd-engine/flowd/internal/memory"

// shortlist has the halves with room that a survey can use, chained by the node that they lead to.
type shortlist struct {
	// Every half up to the length reach is listed. None that was left out is shorter than shortestLeft.
	reach, shortestLeft int64
	first               []int32 // by node; the place 0 is unused, and ends a chain
	halves              []listedHalf
}

type listedHalf struct {
	length     int64
	from, next int32
}

// list makes the survey's shortlist, for ranks up to a horizon and some way beyond.
func (s *shard) list(horizon int64) {
	u := &s.survey
	l := &u.shortlist
	l.reach = max(min(horizon, highestPrice/reachPerHorizon)*reachPerHorizon, horizon, leastReach)
	l.shortestLeft, l.halves = closed, append(l.halves[:0], listedHalf{})
	s.setBand(l.reach, u.shift)
	for v := range s.own {
		if v+lookAhead < s.own {
			memory.Prefetch(s.nearHalves(v + lookAhead))
		}
		// The one more allows for the rounding of base prices.
		if s.shortestFar(v) <= l.reach+1 {
			s.sortHalves(v)
		}
		l.shortestLeft = min(l.shortestLeft, s.shortestFar(v))
		s.listHalves(v)
	}
	l.chain()
}

// shortestFar returns a bound on the lengths of a node's far halves.
func (s *shard) shortestFar(v int32) int64 {
	far := s.nodes[v].far
	if far == closed {
		return closed
	}
	return (far - s.survey.base[v]) >> s.survey.shift
}

// listHalves adds those of a node's near halves that are within reach. Until they are chained, next is where they lead.
func (s *shard) listHalves(v int32) {
	u := &s.survey
	l, near := &u.shortlist, s.nearHalves(v)
	// In a global update, a half of negative length was closed as the survey began. Refinement is there to mend such halves.
	shortest := int64(0)
	if !u.open {
		shortest = -closed
	}
	base, own, shift := u.base, u.slack-u.base[v], uint(u.shift)&63
	count, left := len(l.halves), l.shortestLeft
	listed := memory.Grow(l.halves, len(near))[:count+len(near)]
	// Each half is written, and kept only if the count moves on, since a branch here could not be predicted.
	for i := range near {
		h := &near[i]
		length := (h.cost + base[h.to] + own) >> shift
		if h.room == 0 {
			length = closed
		}
		if length < shortest {
			length = closed
		}
		listed[count] = listedHalf{length, v, h.to}
		if length <= l.reach {
			count, length = count+1, closed
		}
		left = min(left, length)
	}
	l.halves, l.shortestLeft = listed[:count], left
}

func (l *shortlist) chain() {
	clear(l.first)
	for at := 1; at < len(l.halves); at++ {
		h := &l.halves[at]
		to := h.next
		h.next, l.first[to] = l.first[to], int32(at)
	}
}

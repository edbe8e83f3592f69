package altstep

import "math"

// rank orders a node's resting halves by slack: the reduced cost of moving off the
// bound, which is negative where slackness is violated. The slack is the high
// word and the salted half the low one, so that comparing needs no branch.
type rank int64

const unranked rank = math.MaxInt64

// pick prices every half, adds to the sums, and picks the next working set.
func (w *workingSet) pick(p *point, e *epoch, s *sums) {
	for i := range w.theirs {
		w.theirs[i] = w.theirs[i][:0]
	}
	interior := w.interior
	for v := range p.Nodes() {
		for ; len(interior) > 0 && interior[0].half < p.First[v+1]; interior = interior[1:] {
			m := interior[0]
			s.addSlackness(p.reducedCost(v, m.half), m.flow, p.Room(m.half), e.lambdaFlow, p.far)
		}
		w.salt += 0x9e3779b9
		best := w.nearest(p, v)
		for _, r := range best {
			if r == unranked {
				break
			}
			h := int32(uint32(r) ^ w.salt)
			if w.add(p, h); r < 0 && best[len(best)-1] >= 0 {
				s.addSlackness(p.reducedCost(v, h), 0, p.Room(h), e.lambdaFlow, p.far)
			}
		}
		if best[len(best)-1] < 0 {
			w.addViolations(p, v, e, s)
		}
	}
}

// nearest returns the three least ranks at a node, in order.
func (w *workingSet) nearest(p *point, v int) [3]rank {
	const (
		sign = 1 << 31
		// Past this degree few halves beat the third, and a branch is well predicted.
		dense = 64
	)
	first, price, prices, inside, salt := p.First[v], p.price[v], p.price, w.inside, w.salt
	a, b, c := unranked, unranked, unranked
	halves := p.Halves[first:p.First[v+1]]
	for i := range halves {
		half, h := &halves[i], first+int32(i)
		reduced := float32(float64(half.Cost) + (prices[half.Other] - price))
		slack := int32(math.Float32bits(reduced) ^ math.Float32bits(half.Room)&sign)
		r := rank(slack^slack>>31&(sign-1))<<32 | rank(uint32(h)^salt)
		if i >= dense && r > c {
			continue
		}
		if inside.has(h) {
			r = unranked
		}
		a, r = min(a, r), max(a, r)
		b, r = min(b, r), max(b, r)
		c = min(c, r)
	}
	return [3]rank{a, b, c}
}

// addViolations counts the resting halves of a node that violate slackness.
func (w *workingSet) addViolations(p *point, v int, e *epoch, s *sums) {
	for h := p.First[v]; h < p.First[v+1]; h++ {
		if reduced, room := p.reducedCost(v, h), p.Room(h); reduced*room < 0 && !w.inside.has(h) {
			s.addSlackness(reduced, 0, room, e.lambdaFlow, p.far)
		}
	}
}

func (p *point) reducedCost(v int, h int32) float64 {
	return p.Cost(h) + (p.price[p.Halves[h].Other] - p.price[v])
}

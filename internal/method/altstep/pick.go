package altstep

import (
	"math"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/runtime/partition"
)

// rank orders a node's resting halves by slack: the reduced cost of moving off the
// bound, which is negative where slackness is violated. The slack is the high
// word and the salted half the low one, so that comparing needs no branch.
type rank int64

const unranked rank = math.MaxInt64

func rankOf(half *partition.Half, priceRise float64, salted uint32) rank {
	const sign = 1 << 31
	slack := int32(math.Float32bits(float32(float64(half.Cost)+priceRise)) ^ math.Float32bits(half.Room)&sign)
	return rank(slack^slack>>31&(sign-1))<<32 | rank(salted)
}

// pick prices every half, adds to the sums, and picks the next working set.
func (w *workingSet) pick(p *point, e *epoch, s *sums) {
	for i := range w.theirs {
		w.theirs[i] = w.theirs[i][:0]
	}
	interior, far := w.interior, w.far[:0]
	for v := range p.Nodes() {
		first, degree := p.First[v], int(p.First[v+1]-p.First[v])
		if len(far) < min(degree, highDegree) {
			far = w.farPrices(p, first, degree)
		}
		w.salt += 0x9e3779b9 // 2³²/φ, whose multiples spread evenly
		best := w.nearest(p, v, far[:min(degree, highDegree)])
		far = far[min(degree, len(far)):]
		if degree > highDegree {
			best = w.nearestOfMany(p, v, best)
		}
		// The ranking has brought these halves into the cache.
		for ; len(interior) > 0 && interior[0].half < p.First[v+1]; interior = interior[1:] {
			m := interior[0]
			s.addSlackness(p.reducedCost(v, m.half), m.flow, p.Room(m.half), e.lambdaFlow, p.far)
		}
		// If even the last of the best violates slackness, others may too, and all are counted afterwards.
		manyViolate := best[len(best)-1] < 0
		for _, r := range best {
			if r == unranked {
				break
			}
			h := int32(uint32(r) ^ w.salt)
			w.add(p, h)
			if r < 0 && !manyViolate {
				s.addSlackness(p.reducedCost(v, h), 0, p.Room(h), e.lambdaFlow, p.far)
			}
		}
		if manyViolate {
			w.addViolations(p, v, e, s)
		}
	}
}

// farPrices returns the prices at the far ends of the halves from h on. They lie all over
// memory. In a loop of their own the reads overlap, whereas the ranking would wait for each.
func (w *workingSet) farPrices(p *point, h int32, degree int) []float64 {
	ahead := readAhead
	if degree > highDegree {
		ahead = highDegree
	}
	halves, prices := p.Halves[h:min(int(h)+ahead, len(p.Halves))], p.price
	w.far = memory.Resize(w.far, len(halves))
	far := w.far[:len(halves)]
	for i := range halves {
		far[i] = prices[halves[i].Other]
	}
	return far
}

// nearest returns the three least ranks among a node's first halves, in order, given their far prices.
func (w *workingSet) nearest(p *point, v int, far []float64) [3]rank {
	first, price, inside, salt := p.First[v], p.price[v], w.inside, w.salt
	a, b, c := unranked, unranked, unranked
	halves := p.Halves[first:][:len(far)]
	for i := range halves {
		half, h := &halves[i], first+int32(i)
		r := rankOf(half, far[i]-price, uint32(h)^salt)
		if inside.has(h) {
			r = unranked
		}
		a, r = min(a, r), max(a, r)
		b, r = min(b, r), max(b, r)
		c = min(c, r)
	}
	return [3]rank{a, b, c}
}

// nearestOfMany ranks the rest of a node of high degree, given the best of its first halves.
func (w *workingSet) nearestOfMany(p *point, v int, best [3]rank) [3]rank {
	first, price, prices, salt, third := p.First[v]+highDegree, p.price[v], p.price, w.salt, best[2]
	halves := p.Halves[first:p.First[v+1]]
	for i := range halves {
		h := first + int32(i)
		r := rankOf(&halves[i], prices[halves[i].Other]-price, uint32(h)^salt)
		if r < third && !w.inside.has(h) {
			best = [3]rank{min(best[0], r), min(best[1], max(best[0], r)), max(best[1], r)}
			third = best[2]
		}
	}
	return best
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

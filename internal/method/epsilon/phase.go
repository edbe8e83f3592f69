package epsilon

import (
	"math"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
)

// beginPhase takes the new ε, and fills each half of negative reduced cost.
func (s *shard) beginPhase(logEpsilon, scale int) {
	if logEpsilon < 0 && s.whole == nil {
		s.fold(scale)
	}
	s.epsilon = 1 << (logEpsilon + s.scale)
	s.measureCost()
	s.gap = 0
	s.setBand(s.survey.shortlist.reach, logEpsilon+s.scale)
	for v := range s.own {
		s.sortHalves(v)
		s.gap += math.Ldexp(s.fillBelow(0, v, s.nearHalves(v)), -s.scale)
	}
	s.active = queue{nodes: s.active.nodes[:0]}
	for v := range s.own {
		if s.nodes[v].surplus > 0 {
			s.active.push(v)
		}
	}
	s.measureDeficits()
}

// fillBelow fills those of a node's halves whose reduced cost is below a limit, and returns what that gains.
func (s *shard) fillBelow(limit int64, v int32, halves []half) (gain float64) {
	for i := range halves {
		h := &halves[i]
		if needed := h.neededPrice(s.price); needed < s.price[v]+limit {
			gain += float64(s.price[v]-needed) * float64(h.room)
			s.push(v, h, h.room)
		}
	}
	return gain
}

// measureDeficits stands for measuring the surpluses, since much of those is in flight.
func (s *shard) measureDeficits() {
	s.unrouted = 0
	for _, n := range s.nodes {
		s.unrouted -= float64(min(n.surplus, 0))
	}
}

// fold moves the prices into the costs, and multiplies those by 2^scale. What the prices have still to rise
// is small, so a reduced cost that is too large to multiply can be cut down: its sign will not change again.
func (s *shard) fold(scale int) {
	most := int64(intflow.PriceLimit) >> scale
	for v, n := range s.nodes {
		for at := n.first; at < n.end; at++ {
			h := &s.halves[at]
			kept := min(max(h.cost-s.price[v]+s.price[h.to], -most), most)
			if s.isBackward(at) {
				s.fixedCost -= float64(h.cost-kept) * float64(h.room)
			}
			h.cost = kept << scale
		}
	}
	s.whole, s.price, s.scale = s.price, memory.Make[int64](len(s.price)), scale
}

// measureCost finds this shard's term of the objective, which is that of the arcs whose head is here.
func (s *shard) measureCost() {
	var cost float64
	for at, h := range s.halves {
		if h.room > 0 && s.isBackward(int32(at)) {
			cost -= float64(h.cost) * float64(h.room)
		}
	}
	s.cost = s.fixedCost + math.Ldexp(cost, -s.scale)
}

// point returns what the shard holds of a verdict's proof, or with no verdict a place to start again.
func (s *shard) point(verdict Verdict) (p Point) {
	if verdict == Infeasible {
		for v := range s.own {
			if s.survey.rank[v] == closed {
				p.Cut = append(p.Cut, v)
			}
		}
		return p
	}
	p = Point{Flow: s.flows(), Price: make([]int64, len(s.price))}
	copy(p.Price, s.whole)
	for v, price := range s.price {
		p.Price[v] += price >> s.scale
		if verdict == Optimal {
			p.Price[v] += s.survey.rank[v]
		}
	}
	return p
}

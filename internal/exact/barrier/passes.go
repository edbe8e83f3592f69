package barrier

import (
	"math"

	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/internal/num/laplace"
)

// block is how many arcs a pass takes at once, so that what it hands to a kernel stays in the first cache.
const block = 1024

// half is what a pass needs on each of the two cores.
type half struct {
	surplus        []float64 // the first half's is the solver's own, and the second's is added to it
	gap            float64
	primals, duals usage
	a, b, c        [block]float32
	recalled       []int32
}

// eachBlock calls pass for the arcs in play, a block at a time, on two cores.
func (s *Solver) eachBlock(pass func(h *half, in *kernel.Interior, arcs, tail, head []int32)) {
	s.pair.Halves(len(s.arcs), func(half, first, end int) {
		var in kernel.Interior
		for from := first; from < end; from += block {
			to := min(from+block, end)
			in = s.interior.Slice(from, to)
			pass(&s.halves[half], &in, s.arcs[from:to], s.tail[from:to], s.head[from:to])
		}
	})
}

// weigh sets the weights and mu, and the surpluses that the predictor must clear.
func (s *Solver) weigh() {
	copy(s.surplus, s.supply)
	s.halves[0].gap, s.halves[1].gap = 0, 0
	s.eachBlock(func(h *half, in *kernel.Interior, arcs, tail, head []int32) {
		cost, price, perCost := s.Cost, s.price, 1/s.costUnit
		reduced, tail, head := in.Reduced[:len(arcs)], tail[:len(arcs)], head[:len(arcs)]
		for i, a := range arcs {
			reduced[i] = float32(float64(float64(cost[a])*perCost) - price[tail[i]] + price[head[i]])
		}
		s.restrain(in)
		flow, gaps := h.a[:len(arcs)], h.b[:len(arcs)]
		in.Weigh(flow, gaps, laplace.MostWeight)
		h.send(tail, head, flow)
		h.gap += sum(gaps)
	})
	s.addHalves()
	s.mu = (s.halves[0].gap + s.halves[1].gap) / float64(2*len(s.arcs))
}

// restrain keeps the duals within reach of the reduced costs. A dual that ran ahead of the prices would squeeze
// its arc's flow ever nearer to the bound, until the arc's tiny weight spoiled the whole system.
func (s *Solver) restrain(in *kernel.Interior) {
	allowed, least := float32(dualErrorInCosts*s.typicalCost+dualErrorInMu*s.mu), float32(leastProduct*s.mu)
	z, w := in.Z[:len(in.Reduced)], in.W[:len(in.Reduced)]
	for i, reduced := range in.Reduced {
		limit := float32(dualOverReduced*abs(reduced)) + allowed
		if abs(z[i]-w[i]) <= limit {
			continue
		}
		near, far, dual := &in.X[i], &in.S[i], &z[i]
		if w[i] > z[i] {
			near, far, dual = far, near, &w[i]
		}
		*dual = min(z[i], w[i]) + limit
		moved := min(max(*near, least / *dual), (*near+*far)/2)
		*near, *far = moved, *far-(moved-*near)
	}
}

func abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

func (s *Solver) addHalves() {
	s.pair.Halves(len(s.surplus), func(_, from, to int) {
		surplus, second := s.surplus[from:to], s.halves[1].surplus[from:to]
		for v, more := range second {
			surplus[v] += more
		}
		clear(second)
	})
}

func sum(values []float32) float64 {
	var even, odd float32
	for ; len(values) >= 2; values = values[2:] {
		even, odd = even+values[0], odd+values[1]
	}
	for _, last := range values {
		even += last
	}
	return float64(even + odd)
}

// send takes flows from the surpluses of their tails, and adds them to their heads'.
func (h *half) send(tail, head []int32, flow []float32) {
	surplus, head, flow := h.surplus, head[:len(tail)], flow[:len(tail)]
	for i, v := range tail {
		surplus[v] -= float64(flow[i])
		surplus[head[i]] += float64(flow[i])
	}
}

// centre adds to the surpluses what the corrector must clear.
func (s *Solver) centre(mu, trust float64) {
	s.eachBlock(func(h *half, in *kernel.Interior, _, tail, head []int32) {
		flow := h.a[:len(tail)]
		in.Centre(flow, float32(mu), float32(trust), float32(mostAim*s.mu))
		h.send(tail, head, flow)
	})
	s.addHalves()
}

// direct sets the steps that the rise in prices gives, and returns how much of each variable they would use up.
func (s *Solver) direct() (primals, duals usage) {
	s.eachBlock(func(h *half, in *kernel.Interior, _, tail, head []int32) {
		rise, head := s.rise, head[:len(tail)]
		drop, primalUsed, dualUsed := h.a[:len(tail)], h.b[:len(tail)], h.c[:len(tail)]
		for i, v := range tail {
			drop[i] = float32(rise[v] - rise[head[i]])
		}
		in.Direct(drop, primalUsed, dualUsed)
		for i := range primalUsed {
			h.primals.add(primalUsed[i])
			h.duals.add(dualUsed[i])
		}
	})
	first, second := &s.halves[0], &s.halves[1]
	return takeBoth(&first.primals, &second.primals), takeBoth(&first.duals, &second.duals)
}

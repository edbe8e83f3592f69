package barrier

import (
	"math"

	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/internal/method/laplace"
)

// block is how many arcs a pass takes at once, so that what it hands to a kernel stays in the first cache.
const block = 1024

// step is one predictor and one corrector. It returns the product of the primal and the dual step's length.
func (s *Solver) step() (length float64, proceed bool) {
	s.weigh()
	if usable := s.mu > 0 && s.mu < math.MaxFloat32; !usable {
		return 0, false
	}
	if proceed := s.meter.Spend(workPerArc * len(s.arcs)); !proceed {
		return 0, false
	}
	if proceed := s.laplacian.Prepare(laplace.Graph{Tail: s.tail, Head: s.head, Weight: s.interior.Weight}); !proceed {
		return 0, false
	}
	gap := s.mu * float64(s.Nodes())
	clear(s.rise)
	if proceed := s.laplacian.Solve(s.rise, s.surplus, predictorError*gap); !proceed {
		return 0, false
	}
	primal, dual := s.direct(predictorOvershoot)

	// The further the predictor could go, the lower the corrector aims, and the more it trusts the predictor.
	sigma := max(math.Pow((1-primal)*(1-dual), sigmaPower), leastSigma)
	s.centre(sigma*s.mu, math.Pow(primal*dual, trustPower))
	if proceed := s.laplacian.Solve(s.rise, s.surplus, correctorError*gap); !proceed {
		return 0, false
	}
	primal, dual = s.direct(correctorOvershoot)

	primal, dual = damping*primal, damping*dual
	s.mu *= 1 - min(primal, dual)*(1-sigma)
	s.interior.Advance(float32(primal), float32(dual), float32(leastProduct*s.mu), float32(mostProduct*s.mu), float32(mostGrowth/primal))
	for v, rise := range s.rise {
		s.price[v] += float64(dual * rise)
	}
	return primal * dual, true
}

// eachBlock calls pass for the arcs in play, a block at a time.
func (s *Solver) eachBlock(pass func(in *kernel.Interior, arcs, tail, head []int32)) {
	var in kernel.Interior
	for from := 0; from < len(s.arcs); from += block {
		to := min(from+block, len(s.arcs))
		in = s.interior.Slice(from, to)
		pass(&in, s.arcs[from:to], s.tail[from:to], s.head[from:to])
	}
}

// weigh sets the weights and mu, and the surpluses that the predictor must clear.
func (s *Solver) weigh() {
	var flow, gaps [block]float32
	var gap float64
	copy(s.surplus, s.supply)
	cost, price, perCost := s.Cost, s.price, 1/s.costUnit
	s.eachBlock(func(in *kernel.Interior, arcs, tail, head []int32) {
		reduced, tail, head := in.Reduced[:len(arcs)], tail[:len(arcs)], head[:len(arcs)]
		for i, a := range arcs {
			reduced[i] = float32(float64(float64(cost[a])*perCost) - price[tail[i]] + price[head[i]])
		}
		in.Weigh(flow[:len(arcs)], gaps[:])
		s.send(tail, head, flow[:])
		gap += sum(gaps[:len(arcs)])
	})
	s.mu = gap / float64(2*len(s.arcs))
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
func (s *Solver) send(tail, head []int32, flow []float32) {
	surplus, head, flow := s.surplus, head[:len(tail)], flow[:len(tail)]
	for i, v := range tail {
		surplus[v] -= float64(flow[i])
		surplus[head[i]] += float64(flow[i])
	}
}

// centre adds to the surpluses what the corrector must clear.
func (s *Solver) centre(mu, trust float64) {
	var flow [block]float32
	s.eachBlock(func(in *kernel.Interior, _, tail, head []int32) {
		in.Centre(flow[:len(tail)], float32(mu), float32(trust), float32(mostAim*s.mu))
		s.send(tail, head, flow[:])
	})
}

// direct sets the steps that the rise in prices gives, and returns what share of them to take.
func (s *Solver) direct(overshootPerNode float64) (primal, dual float64) {
	var drop, primalUsed, dualUsed [block]float32
	var primals, duals usage
	rise := s.rise
	s.eachBlock(func(in *kernel.Interior, _, tail, head []int32) {
		head, drop := head[:len(tail)], drop[:len(tail)]
		for i, v := range tail {
			drop[i] = float32(rise[v] - rise[head[i]])
		}
		in.Direct(drop, primalUsed[:], dualUsed[:])
		for i := 0; i < len(tail); i += usageStride {
			primals.add(primalUsed[i])
			duals.add(dualUsed[i])
		}
	})
	allowed := overshootPerNode * float64(s.Nodes()) / float64(usageStride)
	return primals.longestStep(allowed), duals.longestStep(allowed)
}

// usage counts variables by how many times their value a whole step would take from them.
// A class is a float32's sign, its exponent and three more bits.
type usage [1 << 12]int32

const classShift = 20

func (u *usage) add(used float32) { u[math.Float32bits(used)>>classShift]++ }

// longestStep returns the largest share of the step at which the squares of the overshoots sum to no more than allowed.
// Each square is capped, so that a few wild arcs cannot hold back all the others.
func (u *usage) longestStep(allowed float64) float64 {
	least := func(class uint32) float64 { return float64(math.Float32frombits(class << classShift)) }
	one, huge := math.Float32bits(1)>>classShift, math.Float32bits(1e6)>>classShift
	var beyond int32
	for _, count := range u[huge : len(u)/2] {
		beyond += count
	}
	for limit := one; limit < huge; limit++ {
		overshoot := float64(beyond) * mostSquare
		for class := limit; class < huge; class++ {
			over := least(class+1)/least(limit) - 1
			overshoot += float64(float64(u[class]) * min(over*over, mostSquare))
		}
		if overshoot <= allowed {
			return 1 / least(limit)
		}
	}
	return 1 / least(huge)
}

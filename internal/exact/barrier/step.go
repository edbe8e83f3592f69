package barrier

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/internal/num/laplace"
)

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
	nodes := float64(s.Nodes())
	gap := s.mu * nodes
	clear(s.rise)
	if proceed := s.laplacian.Solve(s.rise, s.surplus, predictorError*gap); !proceed {
		return 0, false
	}
	primals, duals := s.direct()
	primal, dual := primals.longestStep(predictorOvershoot*nodes), duals.longestStep(predictorOvershoot*nodes)
	s.undecided = float64(primals.between(0.25, 0.75)) / nodes

	// The further the predictor could go, the lower the corrector aims, and the more it trusts the predictor.
	sigma := max(math.Pow((1-primal)*(1-dual), sigmaPower), leastSigma)
	s.centre(sigma*s.mu, math.Pow(primal*dual, trustPower))
	if proceed := s.laplacian.Solve(s.rise, s.surplus, correctorError*gap); !proceed {
		return 0, false
	}
	primals, duals = s.direct()
	primal, dual = primals.longestStep(correctorOvershoot*nodes), duals.longestStep(correctorOvershoot*nodes)

	primal, dual = damping*primal, damping*dual
	s.mu *= 1 - min(primal, dual)*(1-sigma)
	least, most := float32(leastProduct*s.mu), float32(mostProduct*s.mu)
	s.eachBlock(func(_ *half, in *kernel.Interior, _, _, _ []int32) {
		in.Advance(float32(primal), float32(dual), least, most, float32(mostGrowth/primal))
	})
	low, high := s.usualRise()
	for v, rise := range s.rise {
		s.price[v] += float64(dual * min(max(rise, low), high))
	}
	return primal * dual, true
}

// usualRise returns the range within which a price may move. A few nodes with a surplus and only light
// arcs ask for a huge rise. Their arcs are held back, so the prices must be too, or they take many steps to return.
func (s *Solver) usualRise() (low, high float64) {
	sample := make([]float64, 0, sampleSize)
	for v := range intflow.Sample(len(s.rise), sampleSize) {
		sample = append(sample, s.rise[v])
	}
	slices.Sort(sample)
	outliers := len(sample) / 16
	low, high = sample[outliers], sample[len(sample)-1-outliers]
	margin := max(riseFactor*(high-low), leastRise*float64(s.MaxCost)/s.costUnit)
	return low - margin, high + margin
}

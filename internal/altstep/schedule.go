package altstep

import (
	"cmp"
	"math"

	"github.com/flowd-engine/flowd/internal/partition"
)

// schedule decides the epochs of one variant of the method.
type schedule interface {
	// next returns the epoch to run after one that gave the status and the sums.
	next(status *Status, last *sums) epoch
	// resume takes up an earlier run, after so many iterations and with its last λ.
	resume(iterations int64, lambda float64)
}

// classicSchedule is §7.2 of the thesis: λ = 0.1·max|c|, reached by the twin λ
// heuristic, whose two values change every five and ten iterations.
type classicSchedule struct {
	lambda float64
	epoch  epoch
}

// classicTestEvery is how often the thesis tests for convergence, in iterations.
const classicTestEvery = 10

func newClassicSchedule(maxCost, rho float64) *classicSchedule {
	lambda := 0.1 * maxCost
	if lambda == 0 {
		lambda = 1
	}
	return &classicSchedule{lambda, epoch{length: 5, lambdaFlow: lambda / 10, lambdaPrice: 10 * lambda, rho: rho}}
}

func (s *classicSchedule) next(status *Status, _ *sums) epoch {
	if iterations := status.Iterations; iterations > 0 {
		s.epoch.lambdaPrice = max(s.lambda, 0.9*s.epoch.lambdaPrice)
		if iterations%10 == 0 {
			s.epoch.lambdaFlow = min(s.lambda, 1.05*s.epoch.lambdaFlow)
		}
	}
	return s.epoch
}

func (s *classicSchedule) resume(iterations int64, _ float64) {
	const settled = 1000 // both λ have reached their goal
	for k := int64(5); k < min(iterations, settled); k += 5 {
		s.next(&Status{Iterations: k}, nil)
	}
}

// An epoch is 0.36 of the iterations so far, as in PDLP, within these bounds. The
// shortest repays a rebuild of the working set; the longest grows if it gains too little.
const (
	epochShare                  = 0.36
	shortestEpoch, longestEpoch = 20, 200
)

// restartSchedule restarts at every epoch, and moves λ towards the ratio of how
// far the prices and the flows moved in it.
type restartSchedule struct {
	lambda  float64
	longest float64
	pull    float64 // the size of the next step, at the last restart
}

// newRestartSchedule starts λ at a quarter of a typical cost over a typical supply.
// Too large a λ is the worse error: prices then outrun the working set.
func newRestartSchedule(l *partition.Layout, supplyNorm float64) *restartSchedule {
	nodes, arcs := float64(l.Nodes()), float64(len(l.Halves)/2+len(l.Fixed))
	lambda := 0.25 * l.CostNorm / math.Sqrt(arcs) / cmp.Or(supplyNorm/math.Sqrt(nodes), 1) * min(1, nodes/arcs)
	if !positive(lambda) {
		lambda = 1
	}
	return &restartSchedule{lambda: lambda, longest: longestEpoch}
}

func (s *restartSchedule) resume(_ int64, lambda float64) { s.lambda = lambda }

func positive(x float64) bool { return x > 0 && !math.IsInf(x, 0) }

// rebalance returns the factor by which λ should change.
func (s *restartSchedule) rebalance(status *Status, last *sums) float64 {
	// Once one side is far ahead, its movement is rounding and says nothing.
	const farAhead, most = 1e-4, 8
	ratio := math.Sqrt(last[sumPriceMoved]/last[sumFlowMoved]) / s.lambda
	switch r := status.Residuals; {
	case last[sumPriceMoved] == 0 && last[sumFlowMoved] == 0 && s.pull == 0: // no epoch has run
		return 1
	case r.Primal < farAhead*max(r.Dual, r.Gap):
		return 0.5
	case !positive(ratio):
		return 1
	case status.Iterations < longestEpoch: // the first λ is only a guess
		return min(max(math.Pow(ratio, 0.9), 1.0/most), most)
	}
	return min(max(math.Sqrt(ratio), 1.0/most), most)
}

func (s *restartSchedule) next(status *Status, last *sums) epoch {
	iterations := status.Iterations
	s.lambda *= s.rebalance(status, last)
	pull := math.Sqrt(last[sumPricePull] + last[sumFlowPull])
	if iterations > 10*int64(s.longest) && pull > s.pull/2 {
		s.longest *= 1.2
	}
	s.pull = pull
	_, exponent := math.Frexp(pull)
	return epoch{
		length:     int(max(shortestEpoch, min(s.longest, epochShare*float64(iterations)))),
		lambdaFlow: s.lambda, lambdaPrice: s.lambda, unit: math.Ldexp(1, exponent),
	}
}

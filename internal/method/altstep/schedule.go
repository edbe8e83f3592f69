package altstep

import (
	"cmp"
	"math"

	"github.com/flowd-engine/flowd/internal/runtime/partition"
)

// schedule decides the epochs of one variant of the method.
type schedule interface {
	// next returns the epoch to run after one that gave the status and the sums.
	next(status *Status, last *sums) epoch
	// resume takes up an earlier run, with its last λ.
	resume(lambda float64)
}

// Classic is the settings of §7.2 of the thesis. The zero value is its best: θ = 0.1,
// ρ = 1 and twin λ.
type Classic struct {
	Theta, Rho   float64 // λ = θ·max|c|, and the relaxation factor
	SingleLambda bool
}

// classicTestEvery is how often the thesis tests for convergence, in iterations.
const classicTestEvery = 10

// Lambdas returns λ for the flow step and the price step of iteration k. The twin λ
// heuristic starts them a factor of ten to either side, and changes them every ten
// and five iterations.
func (c Classic) Lambdas(maxCost float64, k int64) (flow, price float64) {
	lambda := cmp.Or(cmp.Or(c.Theta, 0.1)*maxCost, 1)
	if c.SingleLambda {
		return lambda, lambda
	}
	return lambda * min(1, math.Pow(1.05, float64(k/10))/10), lambda * max(1, 10*math.Pow(0.9, float64(k/5)))
}

type classicSchedule struct {
	Classic
	maxCost float64
}

func (s *classicSchedule) next(status *Status, _ *sums) epoch {
	flow, price := s.Lambdas(s.maxCost, status.Iterations)
	return epoch{length: 5, lambdaFlow: flow, lambdaPrice: price, rho: cmp.Or(s.Rho, 1)}
}

func (*classicSchedule) resume(float64) {}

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

// resume takes a λ of zero for a start near the optimum, where λ ends some twenty times its first guess.
func (s *restartSchedule) resume(lambda float64) { s.lambda = cmp.Or(lambda, 20*s.lambda) }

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

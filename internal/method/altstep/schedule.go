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

// Lambdas returns λ for the flow step and the price step of iteration k. The twin λ
// heuristic starts them a factor of ten to either side, and changes them every ten
// and five iterations.
func (c Classic) Lambdas(maxCost float64, k int64) (flow, price float64) {
	lambda := cmp.Or(cmp.Or(c.Theta, classicTheta)*maxCost, 1)
	if c.SingleLambda {
		return lambda, lambda
	}
	flow = lambda * min(1, math.Pow(twinFlowFactor, float64(k/twinFlowEvery))/twinSpread)
	price = lambda * max(1, twinSpread*math.Pow(twinPriceFactor, float64(k/twinPriceEvery)))
	return flow, price
}

type classicSchedule struct {
	Classic
	maxCost float64
}

func (s *classicSchedule) next(status *Status, _ *sums) epoch {
	flow, price := s.Lambdas(s.maxCost, status.Iterations)
	return epoch{length: classicEpoch, lambdaFlow: flow, lambdaPrice: price, rho: cmp.Or(s.Rho, 1)}
}

func (*classicSchedule) resume(float64) {}

// restartSchedule restarts at every epoch, and moves λ towards the ratio of how
// far the prices and the flows moved in it.
type restartSchedule struct {
	lambda   float64
	longest  float64 // the limit on an epoch
	stepSize float64 // the size of the next step, at the last restart
}

// newRestartSchedule starts λ from a typical cost over a typical supply.
func newRestartSchedule(l *partition.Layout, supplyNorm float64) *restartSchedule {
	nodes, arcs := float64(l.Nodes()), float64(len(l.Halves)/2+len(l.Fixed))
	lambda := firstLambdaShare * l.CostNorm / math.Sqrt(arcs) / cmp.Or(supplyNorm/math.Sqrt(nodes), 1) * min(1, nodes/arcs)
	if !positive(lambda) {
		lambda = 1
	}
	return &restartSchedule{lambda: lambda, longest: longestEpoch}
}

// resume takes a λ of zero to mean a warm start, near the optimum.
func (s *restartSchedule) resume(lambda float64) {
	s.lambda = cmp.Or(lambda, warmLambdaFactor*s.lambda)
}

func positive(x float64) bool { return x > 0 && !math.IsInf(x, 0) }

// rebalance returns the factor by which λ should change.
func (s *restartSchedule) rebalance(status *Status, last *sums) float64 {
	ratio := math.Sqrt(last[sumPriceMoved]/last[sumFlowMoved]) / s.lambda
	switch r := status.Residuals; {
	case last[sumPriceMoved] == 0 && last[sumFlowMoved] == 0 && s.stepSize == 0: // no epoch has run
		return 1
	case r.Primal < primalLead*max(r.Dual, r.Gap): // the ratio would only measure rounding
		return 0.5
	case !positive(ratio):
		return 1
	case status.Iterations < longestEpoch: // the first λ is only a guess
		return limitChange(math.Pow(ratio, earlyLambdaPower))
	}
	return limitChange(math.Sqrt(ratio))
}

func limitChange(factor float64) float64 {
	return min(max(factor, 1.0/largestLambdaChange), largestLambdaChange)
}

func (s *restartSchedule) next(status *Status, last *sums) epoch {
	iterations := status.Iterations
	s.lambda *= s.rebalance(status, last)
	stepSize := math.Sqrt(last[sumPriceStep] + last[sumFlowStep])
	if iterations > epochsBeforeGrowth*int64(s.longest) && stepSize > s.stepSize/2 {
		s.longest *= epochGrowth
	}
	s.stepSize = stepSize
	_, exponent := math.Frexp(stepSize)
	return epoch{
		length:     int(epochAfter(float64(iterations), s.longest)),
		lambdaFlow: s.lambda, lambdaPrice: s.lambda, unit: math.Ldexp(1, exponent),
	}
}

// epochAfter returns the length of the epoch that follows so many iterations.
func epochAfter(iterations, longest float64) float64 {
	return max(shortestEpoch, min(longest, epochShare*iterations))
}

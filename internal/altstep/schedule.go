package altstep

import "math"

// schedule decides the epochs of one variant of the method.
type schedule interface {
	// next returns the epoch to run after so many iterations, whose last gave the sums.
	next(iterations int64, last *sums) epoch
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

func (s *classicSchedule) next(iterations int64, _ *sums) epoch {
	if iterations > 0 {
		s.epoch.lambdaPrice = max(s.lambda, 0.9*s.epoch.lambdaPrice)
		if iterations%10 == 0 {
			s.epoch.lambdaFlow = min(s.lambda, 1.05*s.epoch.lambdaFlow)
		}
	}
	return s.epoch
}

var MinEpoch, MaxEpoch, Growth, Smooth, Lambda0 = 20.0, 200.0, 0.36, 0.5, 1.0

// restartSchedule restarts at every epoch.
type restartSchedule struct {
	lambda  float64
	longest float64
	pull    float64
}

func (s *restartSchedule) next(iterations int64, last *sums) epoch {
	if balance := math.Sqrt(last[sumPriceMoved] / last[sumFlowMoved]); balance > 0 && !math.IsInf(balance, 0) {
		s.lambda *= math.Pow(balance/s.lambda, Smooth)
	}
	pull := math.Sqrt(last[sumPricePull] + last[sumFlowPull])
	if float64(iterations)*Growth > s.longest && pull > 0.5*s.pull && iterations > 2000 {
		s.longest *= 1.2
	}
	s.pull = pull
	_, exponent := math.Frexp(pull)
	return epoch{
		length:     int(max(MinEpoch, min(s.longest, Growth*float64(iterations)))),
		lambdaFlow: s.lambda, lambdaPrice: s.lambda, unit: math.Ldexp(1, exponent),
	}
}

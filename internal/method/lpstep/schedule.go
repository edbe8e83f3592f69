package lpstep

import (
	"cmp"
	"math"

	"github.com/flowd-engine/flowd/internal/method/lpshard"
	"github.com/flowd-engine/flowd/internal/program"
)

// restartSchedule decides when the restarted method restarts, and moves its λ when it does.
// It watches the fixed-point error ‖T(z) − z‖, in the norm in which T is nonexpansive.
type restartSchedule struct {
	step, lambda float64
	restartedAt  int64
	firstError   float64 // after the first step since the restart
	lastError    float64 // after the last epoch
	drift        float64 // a fading sum of λ's past errors
}

// Schedule returns the method's schedule.
func (Restarted) Schedule(p *program.Program, lambda float64) lpshard.Schedule {
	norm := min(1, cmp.Or(normMargin*p.Norm(), 1))
	return &restartSchedule{step: stepFraction / norm, lambda: cmp.Or(lambda, 1)}
}

func (s *restartSchedule) Step() float64 { return s.lambda }

// Next returns τ, σ and the steps since the restart as the epoch's parameters.
func (s *restartSchedule) Next(iterations int64, sums []float64) (length int, parameters []float64) {
	if sums == nil {
		s.restartedAt = iterations
	} else {
		s.review(iterations, sums)
	}
	steps := iterations - s.restartedAt
	length = int(min(max(steps/epochDivisor, shortestEpoch), longestEpoch))
	if steps == 0 {
		length = 1 // to measure firstError
	}
	return length, []float64{s.step / s.lambda, s.step * s.lambda, float64(steps)}
}

// review measures the last epoch, and restarts if that is due.
func (s *restartSchedule) review(iterations int64, sums []float64) {
	steps := iterations - s.restartedAt
	e := math.Sqrt(max(0, s.lambda*sums[sumStepX]+sums[sumStepY]/s.lambda+2*s.step*sums[sumStepCross]))
	fallen := e <= sufficientFall*s.firstError
	stalled := e <= necessaryFall*s.firstError && e > s.lastError
	overdue := float64(steps) >= restartFraction*float64(iterations)
	if steps == 1 {
		s.firstError = e
	} else if fallen || stalled || overdue {
		s.rebalance(sums)
		s.restartedAt = iterations
	}
	s.lastError = e
}

// rebalance moves λ towards the ratio of how far the duals and the values have moved,
// with the controller of cuPDLPx.
func (s *restartSchedule) rebalance(sums []float64) {
	if sums[sumMoveX] > leastMove && sums[sumMoveY] > leastMove {
		miss := math.Log(sums[sumMoveY]/sums[sumMoveX])/2 - math.Log(s.lambda)
		s.drift = driftMemory*s.drift + miss
		s.lambda = program.Clamp(s.lambda*math.Exp(missGain*miss+driftGain*s.drift), 1/largestLambda, largestLambda)
	}
}

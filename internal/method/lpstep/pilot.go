package lpstep

import (
	"cmp"
	"math"

	"github.com/flowd-engine/flowd/internal/method/lpshard"
	"github.com/flowd-engine/flowd/internal/method/program"
)

// pilot restarts when the fixed-point error has fallen to a fifth, or to a half and is
// rising, or when the run since the last restart is 0.36 of all so far, as PDLP does.
type pilot struct {
	step, lambda float64
	restartedAt  int64
	first, last  float64 // the error after the first step since the restart, and at the last look
	drift        float64
}

// Pilot returns the method's pilot.
func (Restarted) Pilot(p *program.Program, lambda float64) lpshard.Pilot {
	const margin = 1.01 // the norm is estimated from below, and is at most 1
	return &pilot{step: 0.998 / min(1, cmp.Or(margin*p.Norm(), 1)), lambda: cmp.Or(lambda, 1)}
}

func (p *pilot) Step() float64 { return p.lambda }

func (p *pilot) Next(iterations int64, sums []float64) (length int, order []float64) {
	k := iterations - p.restartedAt
	if sums != nil {
		e := math.Sqrt(max(0, p.lambda*sums[sumStepX]+sums[sumStepY]/p.lambda+2*p.step*sums[sumStepCross]))
		if k == 1 {
			p.first = e
		} else if e <= 0.2*p.first || e <= 0.5*p.first && e > p.last || float64(k) >= 0.36*float64(iterations) {
			p.rebalance(sums)
			k = 0
		}
		p.last = e
	}
	if length = int(min(max(k/8, 40), 400)); k == 0 || sums == nil {
		p.restartedAt, k, length = iterations, 0, 1
	}
	return length, []float64{p.step / p.lambda, p.step * p.lambda, float64(k)}
}

// rebalance moves λ towards the ratio of how far the duals and the values have moved,
// with the controller of cuPDLPx.
func (p *pilot) rebalance(sums []float64) {
	const still, most = 1e-28, 1e10 // the program is scaled to norms of 1
	if sums[sumMoveX] > still && sums[sumMoveY] > still {
		miss := math.Log(sums[sumMoveY]/sums[sumMoveX])/2 - math.Log(p.lambda)
		p.drift = 0.3*p.drift + miss
		p.lambda = program.Clamp(p.lambda*math.Exp(0.99*miss+0.01*p.drift), 1/most, most)
	}
}

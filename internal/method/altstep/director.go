package altstep

import (
	"math"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/network"
)

// Status is where a run stands at the end of an epoch.
type Status struct {
	Iterations int64
	// Bound is the dual objective.
	Objective, Bound float64
	Residuals        network.Residuals
	// Error is what the method's own test compares with the tolerance: the largest
	// residual, or for the classic method the largest surplus or violation of
	// complementary slackness. It is infinite when no test is due.
	Error float64
}

// director is a [mesh.Director] that hands out epochs.
type director struct {
	schedule      schedule
	maxIterations int64
	proceed       func(Status) bool
	// collecting says that the next run asks for the iterate, and for no epoch.
	collecting bool

	lowerCost            float64
	supplyNorm, costNorm float64

	epoch   epoch
	begun   bool
	last    sums
	status  Status
	iterate intflow.Iterate
}

// Begin orders the next epoch. The first has no steps: it measures the starting point.
func (d *director) Begin() mesh.Message {
	if d.collecting {
		d.collecting = false
		return mesh.Collect{}
	}
	d.epoch = d.schedule.next(&d.status, &d.last)
	if !d.begun {
		d.epoch.length = 0
		d.begun = true
	}
	if d.maxIterations > 0 {
		d.epoch.length = int(min(int64(d.epoch.length), d.maxIterations-d.status.Iterations))
	}
	return &epochMessage{iterations: d.status.Iterations, epoch: d.epoch}
}

// Summed ends an epoch, and either begins another or asks for the iterate.
func (d *director) Summed(total []float64) mesh.Message {
	d.last = sums(total)
	d.measure()
	if d.proceed == nil {
		return nil
	}
	proceed := d.proceed(d.status)
	if proceed && (d.maxIterations == 0 || d.status.Iterations < d.maxIterations) {
		return d.Begin()
	}
	return mesh.Collect{}
}

// Collected takes the prices, and the flows above their lower bounds.
func (d *director) Collected(whole *mesh.Point) mesh.Message {
	d.iterate = intflow.Iterate{Prices: whole.Dual, Arcs: whole.Indices, Flows: whole.Primal}
	return nil
}

func (d *director) measure() {
	s := &d.last
	objective := d.lowerCost + s[sumCost]
	d.status = Status{
		Iterations: d.status.Iterations + int64(d.epoch.length),
		Objective:  objective,
		Bound:      objective - s[sumGap],
		Residuals: network.Residuals{
			Primal: math.Sqrt(s[sumSurplus]) / (1 + d.supplyNorm),
			Dual:   math.Sqrt(s[sumUnmatched]) / (1 + d.costNorm),
			Gap:    math.Abs(s[sumGap]) / (1 + math.Abs(objective) + math.Abs(objective-s[sumGap])),
		},
	}
	switch {
	case !d.epoch.classic():
		d.status.Error = d.status.Residuals.Max()
	case d.status.Iterations%classicTestEvery == 0:
		d.status.Error = max(s[largestSurplus], s[largestViolation])
	default:
		d.status.Error = math.Inf(1)
	}
}

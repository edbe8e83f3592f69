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
	Objective  float64
	Residuals  network.Residuals
	// Error is what the method's own test compares with the tolerance: the largest
	// residual, or for the classic method the largest surplus or violation of
	// complementary slackness. It is infinite when no test is due.
	Error float64
}

// coordinator hands out epochs, and adds up the sums that come back.
type coordinator struct {
	unpacker
	schedule      schedule
	maxIterations int64
	proceed       func(Status) bool

	constant             sums // of the arcs that no part holds
	lowerCost            float64
	supplyNorm, costNorm float64

	sums   mesh.Replies[*sumsMessage]
	pieces mesh.Replies[*iterateMessage]

	epoch epoch
	begun bool
	// collecting says that the next start asks for the iterate, and for no epoch.
	collecting bool
	last       sums
	status     Status
	iterate    intflow.Iterate
}

func (c *coordinator) Name() string { return "coordinator" }

func (c *coordinator) Receive(m mesh.Message, out mesh.Outbox) {
	switch m := m.(type) {
	case mesh.Start:
		c.start(out)
	case *sumsMessage:
		c.sums.Add(m.from, m)
		if c.sums.Complete() {
			c.endEpoch(out)
		}
	case *iterateMessage:
		c.pieces.Add(m.from, m)
		if c.pieces.Complete() {
			c.assembleIterate()
			out.Done()
		}
	}
}

func (c *coordinator) start(out mesh.Outbox) {
	if c.collecting {
		c.collecting = false
		mesh.Broadcast(&collectMessage{}, len(c.pieces.All), out)
		return
	}
	c.beginEpoch(out)
}

// beginEpoch orders the next epoch. The first has no steps: it measures the starting point.
func (c *coordinator) beginEpoch(out mesh.Outbox) {
	c.epoch = c.schedule.next(&c.status, &c.last)
	if !c.begun {
		c.epoch.length = 0
		c.begun = true
	}
	if c.maxIterations > 0 {
		c.epoch.length = int(min(int64(c.epoch.length), c.maxIterations-c.status.Iterations))
	}
	mesh.Broadcast(&epochMessage{iterations: c.status.Iterations, epoch: c.epoch}, len(c.sums.All), out)
}

// endEpoch adds up the parts' sums, and either begins another epoch or asks for the iterate.
func (c *coordinator) endEpoch(out mesh.Outbox) {
	c.last = c.constant
	for _, m := range c.sums.All {
		c.last.add(&m.sums)
	}
	c.measure()
	if c.proceed == nil {
		out.Done()
		return
	}
	proceed := c.proceed(c.status)
	if proceed && (c.maxIterations == 0 || c.status.Iterations < c.maxIterations) {
		c.beginEpoch(out)
		return
	}
	mesh.Broadcast(&collectMessage{}, len(c.pieces.All), out)
}

func (c *coordinator) assembleIterate() {
	it := &c.iterate
	it.Arcs, it.Flows = nil, nil
	for _, m := range c.pieces.All {
		it.Arcs = append(it.Arcs, m.arcs...)
		it.Flows = append(it.Flows, m.flows...)
		copy(it.Prices[m.firstNode:], m.prices)
	}
}

func (c *coordinator) measure() {
	s := &c.last
	objective := c.lowerCost + s[sumCost]
	c.status = Status{
		Iterations: c.status.Iterations + int64(c.epoch.length),
		Objective:  objective,
		Residuals: network.Residuals{
			Primal: math.Sqrt(s[sumSurplus]) / (1 + c.supplyNorm),
			Dual:   math.Sqrt(s[sumUnmatched]) / (1 + c.costNorm),
			Gap:    math.Abs(s[sumGap]) / (1 + math.Abs(objective) + math.Abs(objective-s[sumGap])),
		},
	}
	switch {
	case !c.epoch.classic():
		c.status.Error = c.status.Residuals.Max()
	case c.status.Iterations%classicTestEvery == 0:
		c.status.Error = max(s[largestSurplus], s[largestViolation])
	default:
		c.status.Error = math.Inf(1)
	}
}

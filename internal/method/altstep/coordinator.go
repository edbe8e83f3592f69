package altstep

import (
	"math"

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
	schedule      schedule
	maxIterations int64
	proceed       func(Status) bool

	constant             sums // of the arcs that no part holds
	lowerCost            float64
	supplyNorm, costNorm float64

	roll mesh.Roll

	epoch   epoch
	begun   bool
	last    sums
	status  Status
	iterate Iterate
}

func (c *coordinator) Name() string { return "coordinator" }

func (c *coordinator) Receive(m *mesh.Message, out mesh.Outbox) {
	if m.Kind == mesh.Start {
		c.order(out)
		return
	}
	if c.roll.Hear(m) {
		c.advance(m.Kind, out)
	}
}

// order starts an epoch. The first has no steps: it measures the starting point.
func (c *coordinator) order(out mesh.Outbox) {
	if c.epoch = c.schedule.next(&c.status, &c.last); !c.begun {
		c.epoch.length, c.begun = 0, true
	}
	if c.maxIterations > 0 {
		c.epoch.length = int(min(int64(c.epoch.length), c.maxIterations-c.status.Iterations))
	}
	c.roll.Call(&mesh.Message{Kind: kindEpoch, Round: c.status.Iterations, Values: c.epoch.encode()}, out)
}

// advance acts on a complete set of replies.
func (c *coordinator) advance(kind string, out mesh.Outbox) {
	if kind == kindIterate {
		c.iterate.Arcs, c.iterate.Flows = nil, nil
		for _, m := range c.roll.Replies {
			c.iterate.add(m)
		}
		out.Done()
		return
	}
	c.last = c.constant
	for _, m := range c.roll.Replies {
		c.last.add(m.Values)
	}
	c.measure()
	if c.proceed(c.status) && (c.maxIterations == 0 || c.status.Iterations < c.maxIterations) {
		c.order(out)
		return
	}
	c.roll.Call(&mesh.Message{Kind: kindCollect}, out)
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

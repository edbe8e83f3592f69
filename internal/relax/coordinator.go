package relax

import (
	"math"

	"github.com/flowd-engine/flowd/internal/mesh"
)

// Status is what the last snapshot showed.
type Status struct {
	Updates int64   // of the block that has done most
	Sum     float64 // of the values
	// Residual is ‖T(x) − x‖∞ and Size is ‖x‖∞.
	Residual, Size float64
	Modulus        float64
	ObservedDelay  int
}

// ErrorBound is ‖T(x) − x‖∞/(1 − β), which no value's error exceeds but for rounding.
func (s Status) ErrorBound() float64 { return s.Residual / (1 - s.Modulus) }

// coordinator orders one snapshot after another, and holds up no block.
type coordinator struct {
	settings Settings
	sense    float64
	replies  []*mesh.Message // by block
	missing  int

	number int64
	order  order
	pace   pace
	total  report
	status Status
	point  Point
}

func (c *coordinator) Name() string { return "coordinator" }

func (c *coordinator) Receive(m *mesh.Message, out mesh.Outbox) {
	if m.Kind == mesh.Start {
		c.next(out)
		return
	}
	c.replies[m.From-blockID(0)] = m
	if c.missing--; c.missing > 0 {
		return
	}
	if m.Kind == kindSnapshot {
		c.gather()
		out.Done()
		return
	}
	c.measure()
	if most := c.settings.MaxUpdates; c.settings.Proceed(c.status) && (most == 0 || c.status.Updates < most) {
		c.next(out)
	} else {
		c.broadcast(&mesh.Message{Kind: kindCollect}, out)
	}
}

func (c *coordinator) broadcast(m *mesh.Message, out mesh.Outbox) {
	for i := range c.replies {
		out.Send(blockID(i), m)
	}
	c.missing = len(c.replies)
}

func (c *coordinator) next(out mesh.Outbox) {
	if c.number++; c.number > 1 {
		c.pace.steer(&c.order, &c.total)
	}
	if c.order.freezeAt = int64(c.total[largestUpdates]) + c.pace.interval; c.settings.MaxUpdates > 0 {
		c.order.freezeAt = min(c.order.freezeAt, c.settings.MaxUpdates-c.settings.Resumed)
	}
	c.broadcast(&mesh.Message{Kind: kindOrder, Round: c.number, Values: c.order.encode()}, out)
}

func (c *coordinator) measure() {
	c.total = report{}
	for _, m := range c.replies {
		c.total.add(m.Values)
	}
	s, t := &c.status, &c.total
	s.Updates, s.Sum, s.ObservedDelay = c.settings.Resumed+int64(t[largestUpdates]), c.sense*t[sumValue], int(t[largestDelay])
	s.Residual, s.Size = t[largestResidual], t[largestValue]
}

func (c *coordinator) gather() {
	c.point = Point{}
	for _, m := range c.replies {
		c.point.Values, c.point.Choices = append(c.point.Values, m.Values...), append(c.point.Choices, m.Ints...)
	}
	for s := range c.point.Values {
		c.point.Values[s] = c.sense*c.point.Values[s] + 0 // never −0
	}
}

// pace decides the snapshots' spacing, and whether the two departures from the paper go on.
type pace struct {
	plain    bool
	interval int64
	last     float64 // residual
	atShift  float64 // the residual at the last shift
	best     float64
	barren   int // snapshots since the best
}

func newPace(plain bool) pace {
	return pace{plain: plain, interval: int64(Interval), last: math.Inf(1), atShift: math.Inf(1), best: math.Inf(1)}
}

func (p *pace) steer(o *order, r *report) {
	const longest, patience = 256, 8
	residual := r[largestResidual]
	if residual > p.last/2 { // a snapshot costs a sweep, so slow progress gets fewer
		p.interval = min(p.interval+1+p.interval/4, longest)
	}
	if p.barren++; residual < p.best {
		p.best, p.barren = residual, 0
	}
	if p.last = residual; p.barren > patience {
		p.plain, o.improveEvery = true, 1
	}
	// This shift leaves the residuals a mean of zero. It may enlarge the largest, so
	// the next must wait for a new low: then shifts end, or the residual goes to zero.
	if !p.plain && residual < 0.9*p.atShift {
		o.shift, p.atShift = o.shift+r[sumResidual]/r[sumLeak], residual
	}
}

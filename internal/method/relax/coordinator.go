package relax

import (
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

// Status is what the last full snapshot showed.
type Status struct {
	Updates int64   // of the block that has done fewest
	Sum     float64 // of the values
	// Residual is ‖T(x) − x‖∞ and Size is ‖x‖∞.
	Residual, Size float64
	Modulus        float64
	ObservedDelay  int
}

// ErrorBound is ‖T(x) − x‖∞/(1 − β), which no value's error exceeds but for rounding.
func (s Status) ErrorBound() float64 { return s.Residual / (1 - s.Modulus) }

// coordinator orders one snapshot after another.
type coordinator struct {
	settings Settings
	sense    float64
	roll     mesh.Roll

	resumed int64 // the updates of earlier runs
	number  int64
	order   order
	pace    pace
	total   report
	status  Status
	point   Point
}

func (c *coordinator) Name() string { return "coordinator" }

func (c *coordinator) Receive(m *mesh.Message, out mesh.Outbox) {
	if m.Kind == mesh.Start {
		c.next(out)
		return
	}
	if !c.roll.Hear(m) {
		return
	}
	if m.Kind == kindSnapshot {
		c.gather()
		out.Done()
		return
	}
	c.measure()
	if most := c.settings.MaxUpdates; !c.order.full || c.settings.Proceed(c.status) && (most == 0 || c.status.Updates < most) {
		c.next(out)
	} else {
		c.roll.Call(&mesh.Message{Kind: kindCollect}, out)
	}
}

func (c *coordinator) next(out mesh.Outbox) {
	if c.number++; c.number > 1 {
		c.pace.steer(&c.order, &c.total, *c.settings.Target*(1-c.status.Modulus))
	}
	if left := c.settings.MaxUpdates - c.resumed; c.settings.MaxUpdates > 0 && c.order.freezeAt >= left {
		c.order.freezeAt, c.order.full = left, true
	}
	c.roll.Call(&mesh.Message{Kind: kindOrder, Round: c.number, Values: c.order.encode()}, out)
}

func (c *coordinator) measure() {
	c.total = report(c.roll.Replies[0].Values)
	for _, m := range c.roll.Replies[1:] {
		c.total.add(m.Values)
	}
	if !c.order.full {
		return
	}
	s, t := &c.status, &c.total
	s.Updates, s.Sum, s.ObservedDelay = c.resumed-int64(t[fewestUpdates]), c.sense*t[sumValue], int(t[largestDelay])
	s.Residual, s.Size, s.Modulus = t[largestResidual], t[largestValue], t[largestModulus]
}

func (c *coordinator) gather() {
	c.point = Point{}
	for _, m := range c.roll.Replies {
		c.point.Values, c.point.Choices = append(c.point.Values, m.Values...), append(c.point.Choices, m.Ints...)
	}
	for s := range c.point.Values {
		c.point.Values[s] = c.sense*c.point.Values[s] + 0 // never −0
	}
}

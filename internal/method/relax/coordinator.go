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
	unpacker
	settings Settings
	sense    float64
	reports  mesh.Replies[*reportMessage]
	pieces   mesh.Replies[*snapshotMessage]

	resumed  int64 // the updates of earlier runs
	snapshot int64 // the number of the last one ordered
	order    order
	schedule schedule
	total    report
	status   Status
	point    Point
}

func (c *coordinator) Name() string { return "coordinator" }

func (c *coordinator) Receive(m mesh.Message, out mesh.Outbox) {
	switch m := m.(type) {
	case mesh.Start:
		c.orderSnapshot(out)
	case *reportMessage:
		c.reports.Add(m.from, m)
		if c.reports.Complete() {
			c.endSnapshot(out)
		}
	case *snapshotMessage:
		c.pieces.Add(m.from, m)
		if c.pieces.Complete() {
			c.assemblePoint()
			out.Done()
		}
	}
}

func (c *coordinator) orderSnapshot(out mesh.Outbox) {
	c.snapshot++
	if c.snapshot > 1 {
		c.schedule.next(&c.order, &c.total, *c.settings.Target*(1-c.status.Modulus))
	}
	if left := c.settings.MaxUpdates - c.resumed; c.settings.MaxUpdates > 0 && c.order.freezeAt >= left {
		c.order.freezeAt = left
		c.order.full = true
	}
	mesh.Broadcast(&orderMessage{snapshot: c.snapshot, order: c.order}, len(c.reports.All), out)
}

// endSnapshot adds up the reports, and either orders another snapshot or asks for this one.
// Only a full snapshot bounds the error, so a run stops on no other.
func (c *coordinator) endSnapshot(out mesh.Outbox) {
	c.total = c.reports.All[0].report
	for _, m := range c.reports.All[1:] {
		c.total.add(&m.report)
	}
	if !c.order.full {
		c.orderSnapshot(out)
		return
	}
	t := &c.total
	c.status = Status{
		Updates: c.resumed + t.updates(), Sum: c.sense * t[sumValue], ObservedDelay: int(t[largestDelay]),
		Residual: t[largestResidual], Size: t[largestValue], Modulus: t[largestModulus],
	}
	proceed := c.settings.Proceed(c.status)
	if proceed && (c.settings.MaxUpdates == 0 || c.status.Updates < c.settings.MaxUpdates) {
		c.orderSnapshot(out)
		return
	}
	mesh.Broadcast(&collectMessage{}, len(c.pieces.All), out)
}

func (c *coordinator) assemblePoint() {
	c.point = Point{}
	for _, m := range c.pieces.All {
		c.point.Values = append(c.point.Values, m.point.Values...)
		c.point.Choices = append(c.point.Choices, m.point.Choices...)
	}
	for s := range c.point.Values {
		c.point.Values[s] = c.sense*c.point.Values[s] + 0 // adding 0 turns −0 into 0
	}
}

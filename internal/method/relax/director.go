package relax

import "github.com/flowd-engine/flowd/internal/runtime/mesh"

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

// director is a [mesh.Director] that orders one snapshot after another.
type director struct {
	settings Settings
	sense    float64

	resumed  int64 // the updates of earlier runs
	snapshot int64 // the number of the last one ordered
	order    order
	schedule schedule
	total    report
	status   Status
	point    Point
}

// Begin orders the next snapshot.
func (d *director) Begin() mesh.Message {
	d.snapshot++
	if d.snapshot > 1 {
		d.schedule.next(&d.order, &d.total, *d.settings.Target*(1-d.status.Modulus))
	}
	if left := d.settings.MaxUpdates - d.resumed; d.settings.MaxUpdates > 0 && d.order.freezeAt >= left {
		d.order.freezeAt = left
		d.order.full = true
	}
	return &orderMessage{snapshot: d.snapshot, order: d.order}
}

// Summed either orders another snapshot or asks for this one.
// Only a full snapshot bounds the error, so a run stops on no other.
func (d *director) Summed(total []float64) mesh.Message {
	d.total = report(total)
	if !d.order.full {
		return d.Begin()
	}
	t := &d.total
	d.status = Status{
		Updates: d.resumed + t.updates(), Sum: d.sense * t[sumValue], ObservedDelay: int(t[largestDelay]),
		Residual: t[largestResidual], Size: t[largestValue], Modulus: t[largestModulus],
	}
	proceed := d.settings.Proceed(d.status)
	if proceed && (d.settings.MaxUpdates == 0 || d.status.Updates < d.settings.MaxUpdates) {
		return d.Begin()
	}
	return mesh.Collect{}
}

// Collected takes the snapshot's values, and the states' choices as their indices.
func (d *director) Collected(whole *mesh.Point) mesh.Message {
	d.point = Point{Values: whole.Primal, Choices: whole.Indices}
	for s, value := range d.point.Values {
		d.point.Values[s] = d.sense*value + 0 // Adding 0 turns −0 into 0.
	}
	return nil
}

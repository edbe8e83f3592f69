package relax

import "math"

// pace decides the snapshots, and whether the two departures from the paper go on.
type pace struct {
	plain    bool
	interval int64 // updates between snapshots

	// Residuals: at the last snapshot, the last shift, the last full snapshot, and the best full one.
	last, atShift, atFull, best float64
	trust                       float64 // the share of a shift to take
	reach                       float64 // bounds every optimal value, and so any useful shift
	shifted                     bool    // at the last snapshot
	fullAt                      int64   // the updates at the last full snapshot
	fulls                       int
	barren                      int // full snapshots since the best
}

func newPace(plain bool) pace {
	inf := math.Inf(1)
	return pace{plain: plain, interval: 3, trust: 1, last: inf, atShift: inf, best: inf}
}

// steer turns the last order into the next, given its report and the residual to reach.
func (p *pace) steer(o *order, r *report, target float64) {
	const longest, patience, young = 64, 16, 4
	residual, updates := r[largestResidual], -int64(r[fewestUpdates])
	if o.full {
		if p.fulls++; p.fulls == 1 {
			p.reach = r[largestValue] + residual/(1-r[largestModulus])
		}
		if p.barren++; residual < p.best {
			p.best, p.barren = residual, 0
		}
		if p.barren > 0 && residual < 0x1p-30*r[largestValue] {
			o.damping = 0.125 // rounding errors can circle for ever in a periodic process
		}
		p.plain, p.atFull, p.fullAt = p.plain || p.barren > patience, residual, updates
	}
	fall := min(residual/p.last, 1)
	if !o.full && fall > 0.5 { // a snapshot costs a sweep, so slow progress gets fewer
		p.interval = min(p.interval+1+p.interval/4, longest)
	}
	if o.full && p.fulls <= young { // early working sets raise the residual, which is no fault of a shift
		p.atShift = math.Inf(1)
	}
	if !p.plain {
		o.shift = min(max(o.shift+p.shift(residual)*r[sumResidual]/r[sumLeak], -p.reach), p.reach)
	}
	// The working set is renewed once its own problem is well solved, or it is old.
	expected := residual * fall
	if math.IsInf(p.last, 0) {
		expected = residual / 4
	}
	p.last, o.freezeAt = residual, updates+p.interval
	o.full = p.plain || !(expected > target) || expected < p.atFull/100 || o.freezeAt > p.fullAt+16+p.fullAt/8
	// The last renewal foretells how far the next will move the values, and so which actions may win.
	if o.margin = max(expected, p.atFull/10); p.plain {
		o.margin = math.Inf(1)
	}
}

// shift returns how much to take of the shift that would leave the residuals a mean
// of zero. It may enlarge the largest, so the next must wait for a new low: then
// either the shifts end, or the residual goes to zero.
func (p *pace) shift(residual float64) float64 {
	if p.shifted && residual > p.atShift {
		p.trust /= 2
	} else if p.shifted {
		p.trust = min(1, 1.25*p.trust)
	}
	if p.shifted = residual < 0.9*p.atShift; !p.shifted {
		return 0
	}
	p.atShift = residual
	return p.trust
}

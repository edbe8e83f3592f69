package relax

import "math"

// order tells the blocks how to go on.
type order struct {
	freezeAt int64   // the count of updates at which to take the next snapshot
	shift    float64 // what to add to the values that the blocks hold
	damping  float64 // the fraction of each change to leave out
	// full asks for a snapshot that tries every action. Only such a one bounds the
	// error, and it picks the working set: the actions within margin of the best.
	full   bool
	margin float64
}

// schedule decides the snapshots, and whether the two departures from the paper go on.
type schedule struct {
	plain    bool  // the departures are withdrawn
	interval int64 // updates between snapshots

	lastResidual  float64 // at the last snapshot
	shiftResidual float64 // at the last shift
	fullResidual  float64 // at the last full snapshot
	bestResidual  float64 // the least at any full snapshot

	shiftFraction float64 // how much of the ideal shift to take
	largestShift  float64 // bounds every optimal value, and so any useful shift
	shifted       bool    // at the last snapshot

	fullAt    int64 // the updates at the last full snapshot
	fulls     int   // full snapshots so far
	sinceBest int   // full snapshots since the best
}

func newSchedule(plain bool) schedule {
	inf := math.Inf(1)
	return schedule{
		plain: plain, interval: firstInterval, shiftFraction: 1,
		lastResidual: inf, shiftResidual: inf, bestResidual: inf,
	}
}

// next turns the last order into the next, given its report and the residual to reach.
func (s *schedule) next(o *order, r *report, target float64) {
	residual := r[largestResidual]
	fall := min(residual/s.lastResidual, 1)
	if o.full {
		s.recordFull(o, r)
	} else if fall > slowFall { // a snapshot costs a sweep, so slow progress gets fewer
		s.interval = min(s.interval+1+s.interval/4, longestInterval)
	}
	if !s.plain {
		shift := o.shift + s.fractionOfShift(residual)*r[sumResidual]/r[sumLeak]
		o.shift = min(max(shift, -s.largestShift), s.largestShift)
	}

	expected := residual * fall // at the next snapshot
	if math.IsInf(s.lastResidual, 0) {
		expected = residual * firstFall
	}
	s.lastResidual = residual
	o.freezeAt = r.updates() + s.interval

	// The working set is renewed once its own problem is well solved, or it is old.
	solved := !(expected > target) || expected < s.fullResidual/renewalGain
	old := o.freezeAt > s.fullAt+renewalAge+s.fullAt/renewalAgeDivisor
	o.full = s.plain || solved || old
	// The last renewal shows how far the next may move the values, and so which actions may win.
	o.margin = max(expected, s.fullResidual/marginDivisor)
	if s.plain {
		o.margin = math.Inf(1)
	}
}

// recordFull takes note of a full snapshot, and withdraws the departures if the residual has stopped falling.
func (s *schedule) recordFull(o *order, r *report) {
	residual := r[largestResidual]
	s.fulls++
	s.fullResidual = residual
	s.fullAt = r.updates()
	if s.fulls == 1 {
		s.largestShift = r[largestValue] + residual/(1-r[largestModulus])
	}
	if s.fulls <= earlyFulls {
		s.shiftResidual = math.Inf(1)
	}
	if residual < s.bestResidual {
		s.bestResidual = residual
		s.sinceBest = 0
		return
	}
	s.sinceBest++
	if residual < nearRounding*r[largestValue] {
		o.damping = roundingDamping
	}
	if s.sinceBest > patience {
		s.plain = true
	}
}

// fractionOfShift returns how much to take of the shift that would leave the residuals a mean
// of zero. A shift may enlarge the largest residual, so the next must wait for a new low:
// then either the shifts end, or the residual goes to zero.
func (s *schedule) fractionOfShift(residual float64) float64 {
	if s.shifted && residual > s.shiftResidual {
		s.shiftFraction /= 2
	} else if s.shifted {
		s.shiftFraction = min(1, shiftFractionGrowth*s.shiftFraction)
	}
	s.shifted = residual < newLow*s.shiftResidual
	if !s.shifted {
		return 0
	}
	s.shiftResidual = residual
	return s.shiftFraction
}

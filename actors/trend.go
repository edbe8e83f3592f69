package actors

import "math"

// trend watches an iteration's error for signs that it will not converge.
type trend struct {
	iterations int64
	best       float64 // the error when it last halved
	bestAt     int64
	diverged   bool
}

func (t *trend) add(iterations int64, err float64) {
	t.iterations, t.diverged = iterations, math.IsNaN(err)
	if t.bestAt == 0 && !math.IsInf(err, 0) || err < t.best/2 {
		t.best, t.bestAt = err, iterations
	}
}

// stalled reports that the error has not halved in the last three quarters of the run.
func (t *trend) stalled() bool { return t.iterations > 4*t.bestAt+2_000 }

// hopeless reports that it has not halved for so long that rounding is the likely cause.
func (t *trend) hopeless() bool { return t.iterations > 16*t.bestAt+200_000 }

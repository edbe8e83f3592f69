package job

import "math"

// Trend watches an iteration's error for signs that it will not converge.
type Trend struct {
	Iterations int64
	// Best is the error when it last halved, which was after BestAt iterations.
	Best   float64
	BestAt int64
	// Diverged says that the iterates have overflowed.
	Diverged bool
}

// Add takes in the error after so many iterations.
func (t *Trend) Add(iterations int64, err float64) {
	t.Iterations = iterations
	t.Diverged = math.IsNaN(err)
	first := t.BestAt == 0 && !math.IsInf(err, 0)
	if first || err < t.Best/2 {
		t.Best, t.BestAt = err, iterations
	}
}

// Patience is how long the error may go without halving: until the iterations have
// grown by a factor, after a first allowance.
type Patience struct{ Factor, Allowance int64 }

// Exceeds reports whether the error has gone too long without halving.
func (t *Trend) Exceeds(p Patience) bool { return t.Iterations > p.Factor*t.BestAt+p.Allowance }

// Stalled reports whether it is time to look for a reason, such as there being no optimum.
// Looking is cheap beside the 2,000 iterations that it waits for.
func (t *Trend) Stalled() bool { return t.Exceeds(Patience{Factor: 4, Allowance: 2_000}) }

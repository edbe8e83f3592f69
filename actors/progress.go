package actors

import (
	"math"
	"time"

	"github.com/flowd-engine/flowd/network"
)

// reportEvery is the least time between reports, apart from the last.
const reportEvery = 100 * time.Millisecond

// progress is the latest that is known of a job's iterate.
type progress struct {
	objective float64
	residuals *network.Residuals
	due       time.Time
	// These are the relaxation's.
	bound, modulus *float64
}

// measured takes in a measurement, unless it has overflowed.
func (p *progress) measured(objective float64, residuals network.Residuals) {
	if sum := objective + residuals.Max(); !math.IsNaN(sum) && !math.IsInf(sum, 0) {
		p.objective, p.residuals = objective, &residuals
	}
}

func (j *job) reportIsDue() bool { return j.env.Progress != nil && !time.Now().Before(j.due) }

func (j *job) report(phase string) {
	if j.env.Progress == nil {
		return
	}
	report := network.Progress{
		Phase: phase, Iteration: j.ran.Iterations, Pivots: j.ran.Pivots,
		Objective: j.objective, Seconds: time.Since(j.began).Seconds(),
		ErrorBound: j.bound, Modulus: j.modulus, ObservedDelay: j.ran.ObservedDelay,
	}
	if j.residuals != nil {
		report.Residuals = *j.residuals
	}
	j.env.Progress(report)
	if phase == network.PhaseIterate && j.env.EveryStep {
		j.due = time.Now().Add(time.Since(j.began) / 200)
	} else if phase != network.PhaseStart { // the first measurement should not wait
		j.due = time.Now().Add(reportEvery)
	}
}

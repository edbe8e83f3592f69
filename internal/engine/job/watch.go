package job

import (
	"context"
	"time"

	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/network"
)

// workPerMeasurement holds the measuring of an exact solver, which prices every arc, to a twentieth of its time.
const workPerMeasurement = 20

// Measure returns the objective and the residuals at some flows and prices.
type Measure func(flows, prices *network.Vector) (objective float64, _ network.Residuals)

// WatchExact returns a watch that reports an exact solver's progress, and stops it once ctx has ended.
func (j *Job) WatchExact(ctx context.Context, measure Measure) exact.Watch {
	r := j.Record
	before := r.Ran
	var mayMeasureAt time.Time
	return func(progress intflow.Progress, point func() (_, _ network.Vector)) bool {
		r.Ran.Iterations, r.Ran.Pivots = before.Iterations+progress.Iterations, before.Pivots+progress.Pivots
		r.Ran.Work = before.Work + progress.Work
		proceed := ctx.Err() == nil
		if proceed && progress.Estimate != nil {
			r.estimated(*progress.Estimate)
			return true
		}
		isTooSoon := time.Now().Before(mayMeasureAt) && !r.IsDueByCount()
		if proceed && (isTooSoon || !r.ReportIsDue(phaseOf(progress))) {
			return true
		}
		began := time.Now()
		flows, prices := point()
		r.Measured(measure(&flows, &prices))
		if !proceed {
			j.Keep(func() *network.Result {
				return &network.Result{Flows: flows.Slice(0, flows.Len()), Prices: prices.Slice(0, prices.Len())}
			})
			return false
		}
		r.Report(phaseOf(progress))
		wait := r.afterMeasuring(time.Since(began))
		mayMeasureAt = time.Now().Add(wait)
		r.NextReportIn(min(wait, ReportEvery))
		return true
	}
}

// estimated reports what an iteration has measured by itself.
func (r *Record) estimated(e intflow.Estimate) {
	if r.Latest.Residuals != nil && *r.Latest.Residuals == e.Residuals { // It has not moved since.
		return
	}
	r.Measured(e.Cost, e.Residuals)
	r.Bounded(e.Bound)
	r.ReportIfDue(network.PhaseIterate)
}

// phaseOf tells the solvers that count iterations, such as the barrier method, from those that count pivots or paths.
func phaseOf(progress intflow.Progress) string {
	if progress.Iterations > 0 && progress.Pivots == 0 {
		return network.PhaseIterate
	}
	return network.PhaseFinish
}

// afterMeasuring returns how long to wait for the next measurement. A picture is worth slowing the solve for.
func (r *Record) afterMeasuring(took time.Duration) time.Duration {
	if r.everyStep {
		return max(time.Since(r.began)/plottedPoints, took)
	}
	return max(ReportEvery, workPerMeasurement*took)
}

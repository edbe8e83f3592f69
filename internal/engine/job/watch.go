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
func (r *Record) WatchExact(ctx context.Context, measure Measure) exact.Watch {
	r.NextReportIn(ReportEvery)
	pivotsBefore := r.Ran.Pivots
	return func(progress intflow.Progress, point func() (_, _ network.Vector)) bool {
		r.Ran.Pivots = pivotsBefore + progress.Pivots
		proceed := ctx.Err() == nil
		if proceed && !r.ReportIsDue() {
			return true
		}
		began := time.Now()
		flows, prices := point()
		r.Measured(measure(&flows, &prices))
		if proceed {
			r.Report(network.PhaseFinish)
			r.NextReportIn(max(ReportEvery, workPerMeasurement*time.Since(began)))
		}
		return proceed
	}
}

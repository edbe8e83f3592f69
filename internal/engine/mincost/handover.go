package mincost

import (
	"math"

	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/method/altstep"
)

// handOver decides when the exact solver should take over from the iteration.
type handOver struct {
	worst float64 // primal residual so far
	trend job.Trend
}

// newHandOver takes an iteration that has a start to have begun at zero flow, where the residual is one.
func newHandOver(started bool) (h handOver) {
	if started {
		h.worst = 1
	}
	return h
}

func (h *handOver) add(s altstep.Status) {
	h.worst = max(h.worst, s.Residuals.Primal)
	h.trend.Add(s.Iterations, s.Residuals.Primal)
}

// due weighs another epoch against the pivots that it would save. On the benchmark's families
// the finish takes time in proportion to nodes·√(nodes·residual), and an epoch saves a third of that.
// An epoch takes time in proportion to nodes·(a rebuild + its length).
func (h *handOver) due(nodes int, s altstep.Status) bool {
	saving := math.Sqrt(float64(nodes) * s.Residuals.Primal / h.worst)
	cost := 2 + float64(s.Iterations)/40
	pays := saving > cost // NaN does not
	return s.Iterations > 0 && (!pays || h.trend.Exceeds(stuck))
}

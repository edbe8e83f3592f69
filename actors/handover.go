package actors

import (
	"math"

	"github.com/flowd-engine/flowd/internal/method/altstep"
)

// handOver decides when the exact solver should take over from the iteration.
type handOver struct {
	worst float64 // primal residual so far
	trend trend
}

// due weighs another epoch against the pivots that it would save. On the benchmark's
// families the finish takes time in proportion to nodes·√(nodes·residual), of which
// an epoch saves a third, and an epoch to nodes·(a rebuild + its length).
func (h *handOver) due(nodes int, s altstep.Status) bool {
	h.worst = max(h.worst, s.Residuals.Primal)
	h.trend.add(s.Iterations, s.Residuals.Primal)
	saving, cost := math.Sqrt(float64(nodes)*s.Residuals.Primal/h.worst), 2+float64(s.Iterations)/40
	stuck := s.Iterations > 2*h.trend.bestAt+100
	return s.Iterations > 0 && (stuck || !(saving > cost))
}

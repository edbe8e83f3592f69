package group

import (
	"math"

	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/method/epsilon"
	"github.com/flowd-engine/flowd/network"
)

// Units says how an integer instance stands to its network.
type Units struct {
	// FlowPlaces and CostPlaces are the decimal places that were multiplied out.
	FlowPlaces, CostPlaces int
	// Supply is the instance's total.
	Supply float64
	// FixedCost is that of the lower bounds.
	FixedCost float64
	// Partial says that the instance has only some digits of the network, so that its cost says nothing.
	Partial bool
}

// RecordEpsilon takes the status of ε-relaxation into a job's record.
func RecordEpsilon(r *job.Record, s epsilon.Status, u Units) {
	perFlow, perCost := math.Pow10(-u.FlowPlaces), math.Pow10(-u.CostPlaces)
	residuals := network.Residuals{Primal: s.Unrouted / (1 + u.Supply), Gap: s.Gap / (1 + math.Abs(s.Cost))}
	if u.Partial {
		r.Latest.Residuals = &residuals
	} else {
		r.Measured(u.FixedCost+s.Cost*perFlow*perCost, residuals)
	}
	r.Latest.Epsilon, r.Latest.Surplus = new(s.Epsilon*perCost), new(s.Unrouted*perFlow)
	r.Delayed(s.ObservedDelay)
}

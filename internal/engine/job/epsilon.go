package job

import (
	"math"

	"github.com/flowd-engine/flowd/internal/method/epsilon"
	"github.com/flowd-engine/flowd/network"
)

// Units says how an integer instance stands to its network.
type Units struct {
	// FlowPlaces and CostPlaces are the decimal places that were multiplied out.
	FlowPlaces, CostPlaces int
	// Supply is the instance's total.
	Supply float64
	// Objective returns the problem's objective at a cost that leaves out the lower bounds. It is nil if that is unknown.
	Objective func(cost float64) float64
}

// Relaxed takes in the status of ε-relaxation.
func (r *Record) Relaxed(s epsilon.Status, u Units) {
	perFlow, perCost := math.Pow10(-u.FlowPlaces), math.Pow10(-u.CostPlaces)
	objective := r.Latest.Objective
	if u.Objective != nil {
		objective = u.Objective(s.Cost * perFlow * perCost)
	}
	r.Measured(objective, network.Residuals{Primal: s.Unrouted / (1 + u.Supply), Gap: s.Gap / (1 + math.Abs(s.Cost))})
	r.Latest.Epsilon, r.Latest.Surplus = new(s.Epsilon*perCost), new(s.Unrouted*perFlow)
	r.Delayed(s.ObservedDelay)
}

// Delayed notes a delay, if it is the longest yet.
func (r *Record) Delayed(updates int) {
	if r.Ran.ObservedDelay == nil || updates > *r.Ran.ObservedDelay {
		r.Ran.ObservedDelay = &updates
	}
}

// DelayLimit returns the option max-delay, or −1 if there is none.
func (p *Plan) DelayLimit() int {
	if p.MaxDelay == nil {
		return -1
	}
	return *p.MaxDelay
}

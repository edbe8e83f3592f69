package trips

import (
	"math"

	"github.com/flowd-engine/flowd/internal/commodity"
	"github.com/flowd-engine/flowd/internal/parallel"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/network"
)

// Equilibrium is gradient projection on one problem with congestion. The system optimum is the equilibrium of the marginal costs.
type Equilibrium struct {
	problem *network.Multiflow
	origins []origin
	// pricers each take a run of the origins. Their number does not depend on the cores, so neither do the sums.
	pricers []*pricer
	// These go by arc. A length is the objective's slope, and a curvature that of the length.
	load, length, curvature []float64
	sign                    []int8
	status                  commodity.Status
}

// NewEquilibrium takes a plain form that has trips, and a checkpoint or nil.
func NewEquilibrium(m *network.Multiflow, from *mesh.Checkpoint) *Equilibrium {
	byArc := func() []float64 { return make([]float64, len(m.Arcs)) }
	e := &Equilibrium{
		problem:   m,
		origins:   originsOf(m),
		load:      byArc(),
		length:    byArc(),
		curvature: byArc(),
		sign:      make([]int8, len(m.Arcs)),
	}
	if from != nil {
		if resumed, fits := unpackPaths(m, from.Primal); fits {
			e.origins, e.status.Iterations = resumed, from.Iterations
		}
	}
	r := roadsOf(m)
	for range min(max(ShardsWorth(m), 1), mostPricers) {
		e.pricers = append(e.pricers, newPricer(&r))
	}
	e.setLoads()
	e.price()
	return e
}

// Round moves flow between the trips' paths, and then prices them. The gap is infinite or NaN if a trip has no path.
func (e *Equilibrium) Round() commodity.Status {
	e.setLoads()
	for range sweepsPerRound {
		for _, o := range e.origins {
			for i := range o.Trips {
				e.level(&o.Trips[i])
			}
		}
	}
	e.setLoads() // The small changes have added up their rounding.
	var objective, tangent float64
	for a, load := range e.load {
		arc := &e.problem.Arcs[a]
		objective += load * (arc.Cost + (e.length[a]-arc.Cost)/(1+arc.Power))
		tangent += load * e.length[a]
	}
	e.status.Iterations++
	e.status.Objective, e.status.Bound = objective, objective-tangent+e.price()
	e.status.Residuals.Gap = commodity.Gap(objective, e.status.Bound)
	return e.status
}

func (e *Equilibrium) price() (least float64) {
	parts := make([]float64, len(e.pricers))
	parallel.Ranges(
		len(e.origins),
		len(parts),
		func(i, from, to int) { parts[i] = e.pricers[i].price(e.origins[from:to], e.length) },
	)
	for _, part := range parts {
		least += part
	}
	e.status.Work += int64(workToSearch * len(e.origins) * len(e.load))
	return least
}

func (e *Equilibrium) setLoads() {
	clear(e.load)
	addLoads(e.load, e.origins)
	for a := range e.load {
		e.measure(int32(a))
	}
}

// measure sets an arc's length and curvature from its load.
func (e *Equilibrium) measure(a int32) {
	arc, load := &e.problem.Arcs[a], max(e.load[a], 0)
	delay := arc.Time(load) - arc.Cost
	if e.problem.Congestion == network.CongestionSystem {
		delay *= 1 + arc.Power
	}
	e.length[a], e.curvature[a] = arc.Cost+delay, 0
	switch {
	case load > 0:
		e.curvature[a] = arc.Power * delay / load
	case arc.Power <= 1 && arc.B > 0: // Such an arc is steepest where it is empty.
		e.curvature[a] = arc.Power * (arc.Time(leastLoad*arc.Capacity) - arc.Cost) / (leastLoad * arc.Capacity)
	}
	if math.IsNaN(e.curvature[a]) {
		e.curvature[a] = 0
	}
}

// level moves flow from each of a trip's paths to its shortest.
func (e *Equilibrium) level(t *trip) {
	if len(t.Paths) < 2 {
		return
	}
	shortest, least := &t.Paths[0], math.Inf(1)
	for i := range t.Paths {
		if length := t.Paths[i].length(e.length); length < least {
			shortest, least = &t.Paths[i], length
		}
	}
	for i := range t.Paths {
		if p := &t.Paths[i]; p != shortest && p.Flow > 0 {
			e.shift(p, shortest)
		}
	}
}

// shift takes Newton's step between two paths, on the arcs that they do not share.
func (e *Equilibrium) shift(from, to *path) {
	for _, a := range to.Arcs {
		e.sign[a]++
	}
	for _, a := range from.Arcs {
		e.sign[a]--
	}
	var saving, curvature float64
	for _, arcs := range [][]int32{from.Arcs, to.Arcs} {
		for _, a := range arcs {
			sign := float64(e.sign[a])
			saving -= sign * e.length[a]
			curvature += sign * sign * e.curvature[a]
		}
	}
	if saving > 0 {
		amount := min(from.Flow, saving/curvature)
		left := e.move(from, to, amount)
		// A step that goes much too far could be undone by the next, for ever. Powers below one do that.
		for halvings := 0; left < -saving/2 && halvings < mostHalvings; halvings++ {
			amount /= 2
			left = e.move(from, to, -amount)
		}
	}
	for _, arcs := range [][]int32{from.Arcs, to.Arcs} {
		for _, a := range arcs {
			e.sign[a] = 0
		}
	}
	e.status.Work += int64(workToShift * (len(from.Arcs) + len(to.Arcs)))
}

// move takes an amount from one path to the other, whose arcs have their signs set. It returns what a unit more would save.
func (e *Equilibrium) move(from, to *path, amount float64) (saving float64) {
	from.Flow -= amount
	to.Flow += amount
	for _, arcs := range [][]int32{from.Arcs, to.Arcs} {
		for _, a := range arcs {
			if sign := float64(e.sign[a]); sign != 0 {
				e.load[a] += sign * amount
				e.measure(a)
				saving -= sign * e.length[a]
			}
		}
	}
	return saving
}

// Checkpoint returns what a later run needs to go on from here.
func (e *Equilibrium) Checkpoint() *mesh.Checkpoint {
	return &mesh.Checkpoint{Iterations: e.status.Iterations, Primal: packPaths(e.origins)}
}

// Iterate returns the flows, and the mean time of each trip. One that need not travel takes none.
func (e *Equilibrium) Iterate() (flows network.Shared, tripTimes []float64) {
	times := make([]float64, len(e.load))
	for a, load := range e.load {
		times[a] = e.problem.Arcs[a].Time(load)
	}
	tripTimes = make([]float64, len(e.problem.Trips))
	for _, o := range e.origins {
		for _, t := range o.Trips {
			for _, p := range t.Paths {
				tripTimes[t.Number] += p.length(times) * p.Flow / t.Amount
			}
		}
	}
	return flowsOf(e.problem, e.origins), tripTimes
}

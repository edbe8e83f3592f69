package altstep

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/partition"
	"github.com/flowd-engine/flowd/network"
)

// Settings choose the variant of the method and its parts.
type Settings struct {
	// Classic, if set, asks for the thesis's method, and not the restarted one.
	Classic *Classic
	// Shards is the most shards to use. Zero means elements.
	Shards int
	// Daemons is how many daemons share the parts. For several, nodes are renumbered to cut fewer arcs.
	Daemons int
	// From, if set, is where an earlier run on the same network stood.
	From *mesh.Checkpoint
	// MaxIterations stops the run, unless it is zero.
	MaxIterations int64
	// Proceed is called after each epoch, and says whether to run another.
	// If it is nil, the parts stop after each epoch, and keep the iterate until [Run.Collect].
	Proceed func(Status) bool
}

// Run is the method on one network. Running its parts iterates until the
// settings say stop, and running them again carries on from there.
type Run struct {
	Coordinator mesh.Part
	Specs       []mesh.Spec

	director *director
	fixed    intflow.Iterate
	implied  []impliedBound
	number   []int32 // the nodes' new numbers, if any
}

// New prepares a run on a valid minimum-cost network with at least one node.
// It starts from zero prices, and flows at their lower bounds, unless the settings say otherwise.
func New(n *network.Network, settings Settings) *Run {
	var number []int32
	if settings.Daemons > 1 {
		n, number = partition.Renumber(n, settings.Daemons)
	}
	layout := partition.Lay(n)
	d := &director{
		maxIterations: settings.MaxIterations, proceed: settings.Proceed,
		lowerCost: layout.LowerCost, costNorm: layout.CostNorm,
		iterate: intflow.Iterate{Prices: make([]float64, n.Nodes())},
	}
	far := 1.0 // a bound further from a flow than all the supplies together counts as none
	for v := range n.Nodes() {
		supply := n.Supply.Float(v)
		far += math.Abs(supply)
		d.supplyNorm += supply * supply
	}
	d.supplyNorm = math.Sqrt(d.supplyNorm)

	r := &Run{director: d, number: number}
	constant := r.fixLoops(n, layout.Fixed)
	if settings.Classic != nil {
		d.schedule = &classicSchedule{*settings.Classic, layout.MaxCost}
		r.implied = implyBounds(&layout.Graph)
	} else {
		d.schedule = newRestartSchedule(layout, d.supplyNorm)
	}

	if from := settings.From; from != nil {
		flows := make([]float64, n.Arcs())
		for i, a := range from.Indices {
			flows[a] = from.Primal[i]
		}
		layout.SetStart(partition.Permuted(from.Dual, number, false), flows)
		d.status.Iterations = from.Iterations
		d.schedule.resume(from.Step)
	}

	if settings.Shards == 0 {
		r.Specs = elements(&layout.Graph, far)
	} else {
		r.Specs = shards(layout.Cut(settings.Shards), far, settings.Classic != nil)
	}
	r.Coordinator = mesh.NewCoordinator(d, len(r.Specs), mesh.Totals{Start: constant[:], Largest: sumCount - largestSurplus})
	return r
}

// fixLoops fills the self-loops of negative cost, which no price affects. It returns their sums.
func (r *Run) fixLoops(n *network.Network, fixed []int32) (constant sums) {
	for _, a := range fixed {
		cost, room := n.Cost.Float(int(a)), partition.Room(n, int(a))
		switch {
		case cost >= 0 || n.Tail[a] != n.Head[a]:
		case math.IsInf(room, 0):
			constant[sumUnmatched] += cost * cost
			constant[largestViolation] = max(constant[largestViolation], -cost)
		default:
			constant[sumCost] += cost * room
			r.fixed.Arcs, r.fixed.Flows = append(r.fixed.Arcs, a), append(r.fixed.Flows, room)
		}
	}
	return constant
}

// Status returns where the run stood at the end of its last epoch.
func (r *Run) Status() Status { return r.director.status }

// Collect makes the next run of the parts fetch the iterate, and take no step.
func (r *Run) Collect() { r.director.collecting = true }

// Iterate returns the point at which the run stopped. It is good until the parts
// run again.
func (r *Run) Iterate() intflow.Iterate {
	it := r.director.iterate
	it.Arcs, it.Flows = append(it.Arcs, r.fixed.Arcs...), append(it.Flows, r.fixed.Flows...)
	repairPrices(r.implied, it.Prices)
	it.Prices = partition.Permuted(it.Prices, r.number, true)
	return it
}

// Checkpoint returns what a later run needs to go on from where this one stopped.
func (r *Run) Checkpoint() *mesh.Checkpoint {
	it := r.Iterate()
	return &mesh.Checkpoint{
		Iterations: r.Status().Iterations, Step: r.director.epoch.lambdaPrice,
		Indices: it.Arcs, Primal: it.Flows, Dual: slices.Clone(it.Prices),
	}
}

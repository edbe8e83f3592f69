package relax

import (
	"math"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/partition"
	"github.com/flowd-engine/flowd/network"
)

// Settings choose the blocks, and how far they may drift apart.
type Settings struct {
	Discount float64
	// Blocks is the most blocks to use. Zero means one for each state.
	Blocks   int
	MaxDelay int
	// Adaptive has a block use that delay only while it gains by it.
	Adaptive bool
	// Plain leaves out the departures from the paper.
	Plain bool
	// Daemons is how many daemons share the blocks. For several, states are renumbered to cut fewer transitions.
	Daemons int
	// From, if set, is where an earlier run on the same process stood.
	From *mesh.Checkpoint
	// MaxUpdates stops the run, unless it is zero.
	MaxUpdates int64
	// Target is the error bound that Proceed is waiting for.
	Target *float64
	// Proceed is called after each full snapshot, and says whether to go on.
	Proceed func(Status) bool
}

// Run is the method on one process. Running its parts relaxes until the settings
// say stop, and running them again carries on from there.
type Run struct {
	Coordinator mesh.Part
	Specs       []mesh.Spec

	director *director
	number   []int32 // the states' new numbers, if any
}

// Point is a snapshot: a value for each state, and the index among its actions of the best one.
type Point struct {
	Values  []float64
	Choices []int32
}

// New prepares a run on a valid process with at least one state. The first
// status has T's modulus, which must be below 1.
func New(m *network.MDP, settings Settings) *Run {
	var number []int32
	if settings.Daemons > 1 {
		m, number = renumber(m, settings.Daemons)
	}
	var start []float64
	var resumed int64
	if from := settings.From; from != nil {
		start = partition.Permuted(from.Primal, number, false)
		resumed = from.Iterations
	}
	blocks := cut(m, settings.Discount, settings.Blocks, start)
	d := &director{
		settings: settings, sense: senseOf(m), resumed: resumed, order: order{full: true}, schedule: newSchedule(settings.Plain),
	}
	if settings.Plain {
		d.order.margin = math.Inf(1)
	}
	r := &Run{Coordinator: mesh.NewCoordinator(d, len(blocks), totals()), director: d, number: number}
	for i, b := range blocks {
		b.MaxDelay, b.Adaptive = settings.MaxDelay, settings.Adaptive
		r.Specs = append(r.Specs, mesh.Spec{Name: b.name(), Position: float64(i) / float64(len(blocks)), Builder: b})
	}
	return r
}

// Status returns what the last snapshot showed.
func (r *Run) Status() Status { return r.director.status }

// Point returns the snapshot at which the run stopped.
func (r *Run) Point() Point {
	p := r.director.point
	return Point{partition.Permuted(p.Values, r.number, true), partition.Permuted(p.Choices, r.number, true)}
}

// Checkpoint returns what a later run needs to go on from that snapshot.
func (r *Run) Checkpoint() *mesh.Checkpoint {
	return &mesh.Checkpoint{Iterations: r.Status().Updates, Primal: r.Point().Values}
}

package multi

import (
	"math"

	"github.com/flowd-engine/flowd/internal/commodity"
	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/method/trips"
	"github.com/flowd-engine/flowd/internal/method/vector"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/network"
)

// run is the alternating step in one of its forms.
type run interface {
	Parts() (mesh.Part, []mesh.Spec)
	Checkpoint() *mesh.Checkpoint
	Iterate() network.Shared
}

// form is a way to state a problem for the alternating step.
type form struct {
	plain *commodity.Plain
	// shards is how many its work would repay.
	shards int
	begin  func(commodity.Settings) run
	// resumeAt returns a point of the plain form as a checkpoint.
	resumeAt func(network.Shared) *mesh.Checkpoint
	// allowance is the work after which it gives way to the form on arcs, if it is still far from feasible.
	allowance int64
	told      string
}

// firstForm puts trips on paths where it can, unless a checkpoint is of the form on arcs. Paths
// are mostly many times quicker. They stall where nearly every arc has a dear way round it.
func firstForm(m *network.Multiflow, from *mesh.Checkpoint) form {
	plain := commodity.OnPaths(m)
	if plain == nil || from != nil && from.Indices != nil {
		return onArcs(m)
	}
	f := form{
		plain: plain, shards: trips.ShardsWorth(&plain.Multiflow), allowance: math.MaxInt64,
		begin:    func(s commodity.Settings) run { return trips.New(&plain.Multiflow, s) },
		resumeAt: func(point network.Shared) *mesh.Checkpoint { return trips.CheckpointAt(&plain.Multiflow, point) },
		told:     "The alternating step moved the trips among generated paths.",
	}
	if flows := flowsOnArcs(m); flows <= mostFlowsToFallBack {
		f.allowance = leastPathsWork + pathsWork*flows
	}
	return f
}

func onArcs(m *network.Multiflow) form {
	plain := commodity.OnArcs(m)
	return form{
		plain: plain, shards: vector.ShardsWorth(&plain.Multiflow), allowance: math.MaxInt64,
		begin:    func(s commodity.Settings) run { return vector.New(&plain.Multiflow, s) },
		resumeAt: func(point network.Shared) *mesh.Checkpoint { return vector.CheckpointAt(&plain.Multiflow, point) },
		told:     "The alternating step ran with a vector of commodities on each arc.",
	}
}

func flowsOnArcs(m *network.Multiflow) int64 {
	return int64(len(m.Arcs)) * int64(len(m.CommodityNames()))
}

// Footprint estimates the bytes that a problem's commodities add to its solve, by this package or as a program.
func Footprint(m *network.Multiflow, asProgram bool) int64 {
	const bytesPerFlow, bytesPerPrice, bytesPerPathArc = 100, 130, 60
	commodities := len(m.CommodityNames())
	if asProgram {
		return memory.Program(commodities * (len(m.Arcs) + m.Nodes))
	}
	lanes := int64(max(commodities, kernel.VectorLanes))
	vectors := lanes * (bytesPerFlow*int64(len(m.Arcs)) + bytesPerPrice*int64(m.Nodes))
	if commodity.OnPaths(m) == nil || flowsOnArcs(m) <= mostFlowsToFallBack {
		return vectors
	}
	// A path crosses about the root of the nodes.
	return bytesPerPathArc * int64(float64(len(m.Trips))*math.Sqrt(float64(m.Nodes)))
}

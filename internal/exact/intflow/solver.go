package intflow

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// Method makes a solver for an instance. A nil start is a cold one. The solver may
// change the start.
type Method func(p *Instance, start *Start) Solver

// Solver is an exact method at work on one instance. [Begin] runs one in turns.
type Solver interface {
	// Solve runs the method to its end, and tells the meter of its work as it goes.
	// It returns [Stopped] as soon as the meter refuses more.
	Solve(m *Meter) Outcome
	Point
}

// Point is where a solver stands. It may be read while the solver waits in
// [Meter.Spend], and after it has ended. The caller must not change the slices.
type Point interface {
	// Flows returns a flow within the bounds of each arc. It need not be feasible.
	Flows() []int64
	// Prices returns a price for each node.
	Prices() []int64
}

// Router is a solver that can say how much flow it has still to route. It may be asked when its [Point] may be read.
type Router interface{ Unrouted() int64 }

// Outcome is how a solver ended. At an optimum, its flows and prices are the proof.
type Outcome struct {
	Status network.Status
	// Cut proves an instance infeasible. It lists, in order, nodes whose net supply cannot cross their boundary.
	Cut []int32
	// Cycle lists unlimited arcs, in order, round a cycle of negative cost. The status
	// is then unbounded, although the solver need not know that there is a feasible flow.
	Cycle []int32
}

// Optimal returns the outcome of a solver that has found an optimum.
func Optimal() Outcome { return Outcome{Status: network.StatusOptimal} }

// Infeasible returns the outcome that a cut proves.
func Infeasible(cut []int32) Outcome { return Outcome{Status: network.StatusInfeasible, Cut: cut} }

// Unbounded returns the outcome that a negative cycle proves, if there is a feasible flow.
func Unbounded(cycle []int32) Outcome { return Outcome{Status: network.StatusUnbounded, Cycle: cycle} }

// Stopped returns the outcome of a solver that has proved nothing.
func Stopped() Outcome { return Outcome{Status: network.StatusLimit} }

// Proved reports whether the solver reached a verdict.
func (o Outcome) Proved() bool { return o.Status != network.StatusLimit }

// Start is flows and prices to start from. They need be neither feasible nor optimal.
type Start struct {
	// Price is within ±[Instance.LongestPath].
	Price []int64
	// Used lists the arcs that have flow, once each.
	Used []UsedArc
}

// UsedArc is an arc that has flow at the start.
type UsedArc struct {
	Arc int32
	// Slack is how far the flow was from its nearer bound before it was rounded.
	Slack float32
	// Flow is within the arc's bounds.
	Flow int64
}

// Starter is a point that can say more than its rounded flows do, such as how far they were from their bounds.
type Starter interface{ Start() *Start }

// StartFrom returns the start from which one solver goes on where another stands.
func (p *Instance) StartFrom(at Point) *Start {
	if starter, knowsMore := at.(Starter); knowsMore {
		return starter.Start()
	}
	return p.StartAt(at.Flows(), at.Prices())
}

// StartAt returns the start that has the given flows and prices.
func (p *Instance) StartAt(flow, price []int64) *Start {
	start := &Start{Price: make([]int64, p.Nodes()), Used: make([]UsedArc, 0, CountUsed(flow))}
	longest := p.LongestPath()
	for v := range price {
		start.Price[v] = min(max(price[v], -longest), longest)
	}
	for a, x := range flow {
		if x > 0 {
			start.Used = append(start.Used, UsedArc{Arc: int32(a), Flow: x, Slack: float32(min(x, p.Capacity[a]-x))})
		}
	}
	return start
}

// CountUsed returns how many arcs have flow.
func CountUsed(flow []int64) (count int) {
	for _, x := range flow {
		if x > 0 {
			count++
		}
	}
	return count
}

// FlowsAt returns the flow of each arc at a start, which may be nil.
func (p *Instance) FlowsAt(start *Start) []int64 {
	flow := memory.Make[int64](p.Arcs())
	if start != nil {
		for _, u := range start.Used {
			flow[u.Arc] = u.Flow
		}
	}
	return flow
}

// Clone returns a copy for another solver to change. That of nil is nil.
func (s *Start) Clone() *Start {
	if s == nil {
		return nil
	}
	return &Start{Price: slices.Clone(s.Price), Used: slices.Clone(s.Used)}
}

// Package maxflow finds a maximum flow and a minimum cut, in exact arithmetic.
//
// The arcs from the source and to the sink become surpluses and deficits at the nodes, and the
// others are laid out by node (graph.go). Two methods then move surpluses to deficits on that one
// graph, so the second loses nothing of the first's flow. Search trees (trees.go) are quickest
// where paths are short, and pseudoflow (pseudoflow.go) everywhere else. route.go chooses between
// them by counting work, so the flows are the same on every run and any number of cores.
//
// Capacities too wide for int64 are taken some digits at a time (wide.go).
package maxflow

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/network"
)

// Watch is asked every few milliseconds whether to go on. It may call point, which
// costs a few passes over the arcs, to see the current flows and prices.
type Watch = func(progress intflow.Progress, point func() (flows, prices network.Vector)) bool

// usedArcs multiplies the flows of a start, which may be nil, into a problem's units.
func usedArcs(start *intflow.Iterate, perFlow float64) (used []intflow.UsedArc) {
	if start == nil {
		return nil
	}
	for i, a := range start.Arcs {
		used = append(used, intflow.UsedArc{Arc: a, Flow: intflow.Round(start.Flows[i]*perFlow, 0, mostSupply)})
	}
	return used
}

// Solve solves a valid network of the kind [network.MaxFlow].
//
// An optimal result has the value, the flows, and prices that are 1 on the source's side of a
// minimum cut and 0 on the sink's. An unbounded one has a path. If watch stops the solve, the
// status is [network.StatusLimit].
func Solve(n *network.Network, start *intflow.Iterate, watch Watch) *network.Result {
	s := &solve{watch: watch}
	r := s.narrow(n, start)
	if r == nil {
		r = s.wide(n, start)
	}
	r.Augmentations, r.Exact = s.done.Augmentations, r.Status != network.StatusLimit
	return r
}

// solve is one call of [Solve], which may take several problems.
type solve struct {
	watch Watch
	done  intflow.Progress // on the problems before the current one
}

// narrow solves a network in int64. It returns nil if its capacities or its flow are too wide for that.
func (s *solve) narrow(n *network.Network, start *intflow.Iterate) *network.Result {
	scale := n.Upper.Scale()
	capacity, fit := n.Upper.Units(scale)
	if !fit {
		return nil
	}
	if n.Uncapacitated != nil {
		capacity = slices.Clone(capacity)
		for a, unlimited := range n.Uncapacitated {
			if unlimited {
				capacity[a] = intflow.Unlimited
			}
		}
	}
	p := newProblem(n.Nodes(), n.Tail, n.Head, capacity, int32(n.Source), int32(n.Sink))
	view := func(at intflow.Point) (flows, prices network.Vector) {
		return network.Ints(at.Flows(), scale), network.Ints(at.Prices(), 0)
	}
	answer := s.run(newSolver(p, usedArcs(start, math.Pow10(scale))), view)
	if answer == nil {
		return &network.Result{Status: network.StatusLimit}
	}
	value := p.value(answer.Flows())
	if value >= p.limit {
		return nil
	}
	r := &network.Result{Status: network.StatusOptimal, Objective: new(network.NewDecimal(value, scale))}
	r.Flows, r.Prices = view(answer)
	return r
}

// run takes a solver to its end, and asks the watch between its turns. It returns nil if the watch stops it.
func (s *solve) run(solver intflow.Solver, view func(intflow.Point) (flows, prices network.Vector)) intflow.Point {
	run := intflow.Begin(solver)
	defer run.Close()
	defer func() { s.done = s.done.Plus(run.Progress()) }()
	point := func() (flows, prices network.Vector) { return view(solver) }
	for {
		if over := run.Continue(longestTurn); over {
			return solver
		}
		if proceed := s.watch(s.done.Plus(run.Progress()), point); !proceed {
			return nil
		}
	}
}

// Package exact solves a minimum-cost network in exact arithmetic, with any solver of
// the shape that package intflow defines.
//
// Decimals are scaled to integers. A network whose integers fit an instance is solved
// once (narrow.go). Any other is solved some digits at a time (wide.go).
package exact

import (
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/network"
)

// workBetweenWatches takes about a millisecond.
const workBetweenWatches = 1 << 19

// Watch is asked about once a millisecond whether to go on. It may call point,
// which costs a pass over the arcs, to see the current flows and prices.
type Watch func(progress intflow.Progress, point func() (flows, prices network.Vector)) bool

// Solve solves a valid minimum-cost network from a start, or from cold if that is nil.
//
// An optimal result has the objective, flows and prices. An infeasible one has a cut.
// An unbounded one has a cycle and a feasible flow. If watch stops the solve, the status
// is [network.StatusLimit].
func Solve(n *network.Network, method intflow.Method, start *intflow.Iterate, watch Watch) *network.Result {
	s := &solve{method: method, watch: watch}
	r := s.network(n, start)
	r.Iterations, r.Pivots, r.Augmentations = s.done.Iterations, s.done.Pivots, s.done.Augmentations
	r.Exact = r.Status != network.StatusLimit
	if r.Status == network.StatusOptimal {
		r.Objective = new(n.Cost.Dot(&r.Flows))
	}
	return r
}

// solve is one call of [Solve], which may take several instances.
type solve struct {
	method intflow.Method
	watch  Watch
	done   intflow.Progress // on the instances before the current one
}

func (s *solve) network(n *network.Network, start *intflow.Iterate) *network.Result {
	if n.Supply.Sum().Sign() != 0 {
		all := make([]int32, n.Nodes())
		for v := range all {
			all[v] = int32(v)
		}
		return verdict(intflow.Infeasible(all))
	}
	if p := newNarrow(n); p != nil {
		if r, holds := p.solve(s, start); holds {
			return r
		}
	}
	return newWide(n).solve(s, start)
}

// answer is what came of an instance. Only an optimal one has flows and prices.
type answer struct {
	intflow.Outcome
	flow, price []int64
}

// view puts what a solver shows in the network's terms.
type view interface {
	pointOf(intflow.Point) (flows, prices network.Vector)
	// estimateOf returns nil for an estimate that does not hold for the whole network.
	estimateOf(*intflow.Estimate) *intflow.Estimate
}

// instance runs the method on one instance, and asks the watch between its turns.
func (s *solve) instance(p *intflow.Instance, start *intflow.Start, see view) answer {
	run := intflow.Begin(s.method(p, start))
	defer run.Close()
	point := func() (flows, prices network.Vector) { return see.pointOf(run) }
	for proceed := true; proceed; {
		if ended := run.Continue(workBetweenWatches); ended {
			break
		}
		progress := s.done.Plus(run.Progress())
		progress.Estimate = see.estimateOf(progress.Estimate)
		proceed = s.watch(progress, point)
	}
	s.done = s.done.Plus(run.Progress())
	a := answer{Outcome: run.Outcome()}
	if a.Status == network.StatusOptimal {
		a.flow, a.price = run.Flows(), intflow.FromZero(run.Prices())
	}
	return a
}

// verdict returns a result with an outcome's status and certificate.
func verdict(o intflow.Outcome) *network.Result {
	r := &network.Result{Status: o.Status}
	if o.Cut != nil || o.Cycle != nil {
		r.Certificate = &network.Certificate{Cut: fromOne(o.Cut), Cycle: fromOne(o.Cycle)}
	}
	return r
}

// fromOne numbers nodes or arcs as certificates do.
func fromOne(indices []int32) (numbers []int) {
	for _, i := range indices {
		numbers = append(numbers, int(i)+1)
	}
	return numbers
}

// Package presolve shrinks an instance before a solver sees it, and brings the solver's proof back.
//
// It first looks for one node that proves the instance infeasible (starved.go). Three reductions then
// take turns until none gains much:
//
//   - A node whose supply fills all its arcs one way fixes their flows. So do dead ends (forced.go).
//   - A chain of nodes that have two neighbours becomes one edge with a convex cost,
//     and one that ends in a leaf goes (chains.go).
//   - A node with one way out, or one way in, joins the node at its far end (contract.go).
//
// If what is left is in no order, it is then renumbered, so that the solvers find a node's neighbours in the cache (order.go).
//
// Each step is a few passes over the arcs, and leaves a record on a stack, as in HiGHS. They are undone in reverse.
// Presolve wraps a solver, and is no restatement of the network. It thus works on integers that are scaled already,
// it serves each round of a wide network, and checkpoints are in the terms of the whole instance.
package presolve

import (
	"fmt"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// step is one reduction of an instance.
type step interface {
	// left returns what is left of the instance.
	left() *intflow.Instance
	// forward takes any flows and prices to what is left, and back takes them from there. An optimum stays one.
	forward(flow, price []int64) (_, _ []int64)
	back(flow, price []int64) (_, _ []int64)
	// backCut takes the nodes whose net supply cannot leave them.
	backCut(inside []bool) []bool
	// backArc returns the path of unlimited arcs for which an unlimited arc stands.
	backArc(a int32) []int32
}

// reductions lists them in the order of their turns. Each returns nil where it would gain too little.
var reductions = []func(*survey) step{fixForced, shortenChains, contractOutwards, contractInwards}

// reduce returns the steps that shrink an instance, and counts their work.
func reduce(p *intflow.Instance, m *intflow.Meter) (steps []step) {
	if p.Arcs() > mostArcsPerNode*p.Nodes() {
		return nil
	}
	s, surveyed := new(survey), surveyBytesPerNode*p.Nodes()
	for turn, idle := 0, 0; idle < len(reductions) && p.Arcs() > 0; turn++ {
		if s.Instance != p {
			s.turnTo(p)
			m.Work += int64(workToSurvey * p.Arcs())
		}
		next := reductions[turn%len(reductions)](s)
		if next == nil || !fits(next.left()) {
			idle++
			continue
		}
		m.Work += int64(workToReduce * p.Arcs())
		steps, p, idle = append(steps, next), next.left(), 0
	}
	memory.Release(surveyed)
	return steps
}

// fits reports whether costs that have been added up are still within an instance's limits.
func fits(p *intflow.Instance) bool { return p.MaxCost < intflow.PriceLimit/int64(p.Nodes()+1) }

// Report says what presolve did to the last instance that it changed or settled.
type Report struct {
	nodes, arcs, nodesLeft, arcsLeft int
	starved, ordered                 bool
}

// String returns a sentence, or "" if presolve did nothing.
func (r *Report) String() string {
	if r.starved {
		return "Presolve found a node whose arcs cannot carry its supply or demand, so no solver ran."
	}
	var did []string
	if r.nodes > 0 {
		const shrunk = "Presolve left %d of %d nodes, and %d of %d arcs."
		did = append(did, fmt.Sprintf(shrunk, r.nodesLeft, r.nodes, r.arcsLeft, r.arcs))
	}
	if r.ordered {
		did = append(did, "The solvers saw the nodes and arcs in a better order.")
	}
	return strings.Join(did, " ")
}

// Around returns the method that presolves, and gives what is left to another.
func Around(method intflow.Method, report *Report) intflow.Method {
	return func(p *intflow.Instance, start *intflow.Start) intflow.Solver {
		return &solver{whole: p, start: start, method: method, report: report}
	}
}

type solver struct {
	whole  *intflow.Instance
	start  *intflow.Start
	method intflow.Method
	report *Report

	steps []step
	inner intflow.Point
	// flow and price are the whole instance's at the inner solver's point. They are nil if that may have moved since.
	flow, price []int64
	restoredAt  int64
	meter       *intflow.Meter
}

func (s *solver) Solve(m *intflow.Meter) intflow.Outcome {
	if v := starvedNode(s.whole); v != none {
		s.report.starved = true
		return intflow.Infeasible([]int32{v})
	}
	s.meter, s.steps = m, reduce(s.whole, m)
	if len(s.steps) > 0 {
		*s.report = Report{nodes: s.whole.Nodes(), arcs: s.whole.Arcs(), nodesLeft: s.left().Nodes(), arcsLeft: s.left().Arcs()}
	}
	s.order()
	if len(s.steps) == 0 {
		return s.run(s.whole, s.start)
	}
	left := s.left()
	outcome := s.run(left, s.forward(left))
	switch outcome.Status {
	case network.StatusInfeasible:
		return intflow.Infeasible(s.backCut(left, outcome.Cut))
	case network.StatusUnbounded:
		return intflow.Unbounded(s.backCycle(outcome.Cycle))
	case network.StatusOptimal:
		if withinBounds := s.restore(); !withinBounds {
			// A contracted arc was too narrow after all. The rest is optimal, and so a good start.
			s.steps = nil
			return s.run(s.whole, s.whole.StartAt(s.flow, s.price))
		}
	}
	return outcome
}

// left returns the instance after the steps so far.
func (s *solver) left() *intflow.Instance {
	if len(s.steps) == 0 {
		return s.whole
	}
	return s.steps[len(s.steps)-1].left()
}

// order adds the step that renumbers, if that helps.
func (s *solver) order() {
	if !isInDisorder(s.left()) {
		return
	}
	s.meter.Work += int64(workToOrder * s.left().Arcs())
	if ordered := putInOrder(s.left()); ordered != nil {
		s.steps, s.report.ordered = append(s.steps, ordered), true
	}
	memory.Release(starBytesPerArc * s.left().Arcs())
}

func (s *solver) run(p *intflow.Instance, start *intflow.Start) intflow.Outcome {
	inner := s.method(p, start)
	s.inner, s.start, s.flow = inner, nil, nil
	return inner.Solve(s.meter)
}

func (s *solver) forward(left *intflow.Instance) *intflow.Start {
	if s.start == nil {
		return nil
	}
	flow, price := s.whole.FlowsAt(s.start), s.start.Price
	for _, step := range s.steps {
		flow, price = step.forward(flow, price)
	}
	return left.StartAt(flow, price)
}

// restore brings the inner solver's point back. It reports false if it had to cut a flow down to its capacity.
func (s *solver) restore() (withinBounds bool) {
	flow, price := s.inner.Flows(), s.inner.Prices()
	withinBounds = true
	for i, step := range slices.Backward(s.steps) {
		flow, price = step.back(flow, price)
		before := s.whole
		if i > 0 {
			before = s.steps[i-1].left()
		}
		for a, capacity := range before.Capacity {
			if flow[a] > capacity {
				flow[a], withinBounds = capacity, false
			}
		}
	}
	s.flow, s.price, s.restoredAt = flow, intflow.FromZero(price), s.meter.Work
	return withinBounds
}

func (s *solver) Flows() []int64 {
	if s.steps == nil {
		return s.inner.Flows()
	}
	s.refresh()
	return s.flow
}

func (s *solver) Prices() []int64 {
	if s.steps == nil {
		return s.inner.Prices()
	}
	s.refresh()
	return s.price
}

func (s *solver) refresh() {
	if s.flow == nil || s.restoredAt != s.meter.Work {
		s.restore()
	}
}

func (s *solver) backCut(left *intflow.Instance, cut []int32) []int32 {
	inside := make([]bool, left.Nodes())
	var supply int64
	for _, v := range cut {
		inside[v], supply = true, supply+left.Supply[v]
	}
	if supply < 0 { // What cannot enter one side cannot leave the other.
		for v := range inside {
			inside[v] = !inside[v]
		}
	}
	for _, step := range slices.Backward(s.steps) {
		inside = step.backCut(inside)
	}
	var sides [2][]int32
	for v, in := range inside {
		if in {
			sides[0] = append(sides[0], int32(v))
		} else {
			sides[1] = append(sides[1], int32(v))
		}
	}
	return slices.MinFunc(sides[:], func(a, b []int32) int { return len(a) - len(b) })
}

func (s *solver) backCycle(cycle []int32) []int32 {
	for _, step := range slices.Backward(s.steps) {
		var longer []int32
		for _, a := range cycle {
			longer = append(longer, step.backArc(a)...)
		}
		cycle = longer
	}
	return cycle
}

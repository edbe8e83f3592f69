// Package barrier is Mehrotra's predictor-corrector interior-point method (1992) for flows.
//
// It keeps every arc strictly between its bounds, and drives the products of flows and their duals
// down together. That takes a few dozen steps, whatever the network's diameter. Each step solves two
// Laplacian systems in the prices (package laplace). The point is never exact, so an exact solver ends the work.
//
// It departs from the paper in four ways:
//
//   - A step does not stop at the first arc that would leave its bounds. It may carry a few
//     arcs past them, which are held back, and the next step mends the imbalance (usage.go).
//   - Prices and duals that would move very far are held back too (step.go, passes.go).
//   - An arc that has settled at a bound is set aside until its reduced cost changes sign (settle.go).
//   - Arcs are kept in float32, which halves the memory that a step streams.
package barrier

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/num/laplace"
	"github.com/flowd-engine/flowd/internal/parallel"
)

// Solver is the method on one instance. It never proves anything, but [Solver.Start] gives an exact solver a good start.
type Solver struct {
	*intflow.Instance
	start *intflow.Start
	meter *intflow.Meter
	// Flows count in flowUnit and prices in costUnit, so that float32 holds any instance.
	flowUnit, costUnit float64
	// typicalCost is in costUnit, and at most one.
	typicalCost float64
	// flowBound takes the place of larger capacities.
	flowBound int64

	// These list the arcs in play.
	arcs, tail, head []int32
	interior         kernel.Interior

	state         []state   // by arc
	supply, price []float64 // the supply includes the flows of full arcs that are set aside
	mu            float64   // the mean of the products x·z and s·w

	struggling bool
	undecided  float64

	laplacian     *laplace.Solver
	surplus, rise []float64 // the right-hand side and the solution of a step's systems

	pair   parallel.Pair
	halves [2]half

	// These serve to set arcs aside.
	sets     laplace.Sets
	byWeight []int32
	near     []state
	anyAside bool
}

// state says whether an arc is in play, or at which bound it is set aside.
type state int8

const (
	full   state = -1
	inPlay state = 0
	empty  state = 1
)

// New returns a solver that has not begun. A nil start is a cold one.
func New(p *intflow.Instance, start *intflow.Start) *Solver {
	s := &Solver{Instance: p, start: start, flowBound: 2 * p.FlowBound(), mu: firstMu, undecided: math.Inf(1)}
	s.chooseUnits()
	return s
}

// Limit has the solver ask, as it goes, how many cores it may use. Its steps do not depend on that.
func (s *Solver) Limit(cores func() int) { s.pair.Cores = cores }

// Solve is part of [intflow.Solver]. It stops when it can come no nearer.
func (s *Solver) Solve(m *intflow.Meter) intflow.Outcome {
	s.meter = m
	s.allocate()
	proceed := s.startFrom(s.start, leastWarmGap*firstMu*s.typicalCost)
	var watch stallWatch
	for steps := 0; proceed && steps < mostSteps && !watch.halted() && !s.exhausted(); steps++ {
		var length float64
		length, proceed = s.step()
		if !proceed {
			break
		}
		m.Iterations++
		s.setAside()
		s.recall()
		watch.add(length, s.mu)
		s.struggling = s.struggling || watch.stalled()
		if watch.mayRetreat() && s.Gap() > leastGapToRetreat && s.mu*retreatFactor < firstMu {
			watch = stallWatch{retreats: watch.retreats + 1}
			proceed = s.retreat()
		}
	}
	return intflow.Stopped()
}

// retreat goes back to a larger gap. Steps collapse when the gap has fallen faster than
// the surpluses, which is mostly because the preconditioner hid a part of them.
func (s *Solver) retreat() (proceed bool) {
	s.laplacian.Distrust()
	return s.startFrom(s.Start(), s.mu*retreatFactor)
}

// Gap returns the duality gap, as a share of that at a cold start on typical costs. It begins above one if a few costs are huge.
func (s *Solver) Gap() float64 { return s.mu / firstMu / s.typicalCost }

// PricesAreWhole reports whether the gap is so far below a unit of cost that the prices probably round to optimal ones.
func (s *Solver) PricesAreWhole() bool { return s.mu*s.flowUnit*s.costUnit < wholeMu }

// Struggling reports whether the steps have collapsed, now or earlier. They always do on an infeasible network.
func (s *Solver) Struggling() bool { return s.struggling }

// Undecided returns, for each node, how many arcs have yet to show whether they will end at a bound.
// The predictor would take all of the slack of one that will, and none from one that will not (Tapia's indicator).
func (s *Solver) Undecided() float64 { return s.undecided }

// exhausted reports whether further steps could not change how the point is rounded, or would be lost in float32.
func (s *Solver) exhausted() bool { return s.mu*s.flowUnit*s.costUnit < leastMu || s.Gap() < leastGap }

func (s *Solver) allocate() {
	nodes, arcs := s.Nodes(), s.Arcs()
	spend := func(products int) bool { return s.meter.Spend(int(workPerProduct * float64(products))) }
	s.laplacian, s.sets = laplace.New(nodes, &s.pair, spend), make(laplace.Sets, nodes)
	s.supply, s.price = memory.Make[float64](nodes), memory.Make[float64](nodes)
	s.surplus, s.rise = memory.Make[float64](nodes), memory.Make[float64](nodes)
	s.halves[0].surplus, s.halves[1].surplus = s.surplus, memory.Make[float64](nodes)
	s.state = make([]state, arcs)
	s.arcs, s.tail, s.head = memory.Make[int32](arcs), memory.Make[int32](arcs), memory.Make[int32](arcs)
	for _, column := range s.interior.Columns() {
		*column = memory.Make[float32](arcs)
	}
}

// chooseUnits takes the geometric mean of the capacities, and the mean magnitude of the costs.
func (s *Solver) chooseUnits() {
	var logs, sum, count float64
	var costs []float64
	for a := range s.SampleArcs {
		logs += math.Log(float64(max(min(s.Capacity[a], s.flowBound), 1)))
		if cost := math.Abs(float64(s.Cost[a])); cost > 0 {
			sum, costs = sum+cost, append(costs, cost)
		}
		count++
	}
	count = max(count, 1)
	s.flowUnit, s.costUnit, s.typicalCost = math.Exp(logs/count), max(sum, float64(s.MaxCost), 1)/count, 1
	if len(costs) > 0 {
		slices.Sort(costs)
		s.typicalCost = min(meanOverMedian*costs[len(costs)/2]/s.costUnit, 1)
	}
}

func (s *Solver) inUnits(flow int64) float64 { return float64(min(flow, s.flowBound)) / s.flowUnit }

func (s *Solver) capacity(a int) float64 { return s.inUnits(s.Capacity[a]) }

func (s *Solver) reducedCost(a int) float64 {
	return float64(s.Cost[a])/s.costUnit - s.price[s.Tail[a]] + s.price[s.Head[a]]
}

func (s *Solver) resize(count int) {
	s.arcs, s.tail, s.head = s.arcs[:count], s.tail[:count], s.head[:count]
	s.interior = s.interior.Slice(0, count)
}

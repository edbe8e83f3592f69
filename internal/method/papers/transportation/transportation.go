// Package transportation is the alternating direction transportation algorithm of §7.3 of
// Eckstein, "Splitting Methods for Monotone Operators with Applications to Parallel
// Optimization" (MIT, 1989). Each source splits its supply exactly, by a projection, and only
// the sinks' balances are priced.
//
// After each step every flow is within its bounds, and every source ships just its supply if
// the bounds allow. A step takes a few passes over the arcs.
//
// It departs from the thesis in that arcs may have bounds, and it projects
// x − r/d − (c + π)/λ, where the thesis misprints a plus.
package transportation

import (
	"fmt"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/method/altstep"
	"github.com/flowd-engine/flowd/internal/program"
	"github.com/flowd-engine/flowd/network"
)

const (
	// spareNewtonSteps is how many steps a projection may take beyond one for each bound.
	spareNewtonSteps = 100
	// relativeAccuracy ends a projection. It allows for the rounding in a sum of flows.
	relativeAccuracy = 1e-13
)

// Admit returns an error unless every arc leads from a source to a sink.
func Admit(n *network.Network) error {
	entered := make([]bool, n.Nodes())
	for _, head := range n.Head {
		entered[head] = true
	}
	for a, tail := range n.Tail {
		if entered[tail] {
			return fmt.Errorf("%s leaves a node that an arc enters, so the network is not one of sources and sinks", n.ArcName(a))
		}
	}
	return nil
}

type method struct {
	arcs    [][]arc // by source
	supply  []float64
	degree  []float64 // of the sinks
	maxCost float64

	iteration            int64
	flow, price, surplus []float64
}

type arc struct {
	index, sink        int32
	cost, lower, upper float64
	target             float64 // the flow before the projection
}

// New returns the method on a network that it admits. Its point is the flows and the prices.
func New(n *network.Network) program.Method {
	m := &method{
		arcs: make([][]arc, n.Nodes()), supply: n.Supply.Floats(), degree: make([]float64, n.Nodes()),
		flow: make([]float64, n.Arcs()), price: make([]float64, n.Nodes()), surplus: slices.Clone(n.Supply.Floats()),
	}
	for a, c := range n.LP().Columns {
		source := n.Tail[a]
		m.arcs[source] = append(m.arcs[source], arc{
			index: int32(a), sink: n.Head[a], cost: c.Cost, lower: c.Lower, upper: c.Upper,
		})
		m.degree[n.Head[a]]++
		m.maxCost = max(m.maxCost, math.Abs(c.Cost))
	}
	return m
}

// Step projects each source's flows onto its supply, and then moves the sinks' prices by their surpluses.
func (m *method) Step() {
	lambdaFlow, lambdaPrice := altstep.Classic{}.Lambdas(m.maxCost, m.iteration)
	for v, arcs := range m.arcs {
		for i, a := range arcs {
			arcs[i].target = m.flow[a.index] - m.surplus[a.sink]/m.degree[a.sink] - (a.cost+m.price[a.sink])/lambdaFlow
		}
		if len(arcs) > 0 {
			m.price[v] = lambdaFlow * project(arcs, m.supply[v], m.price[v]/lambdaFlow)
		}
	}
	copy(m.surplus, m.supply)
	for v, arcs := range m.arcs {
		for _, a := range arcs {
			m.flow[a.index] = program.Clamp(a.target+m.price[v]/lambdaFlow, a.lower, a.upper)
			m.surplus[a.sink] += m.flow[a.index]
		}
	}
	for w, degree := range m.degree {
		if degree > 0 {
			m.price[w] += lambdaPrice * m.surplus[w] / degree
		}
	}
	m.iteration++
}

// project returns the shift to add to each arc's target so that, within their bounds, the arcs
// carry the supply. It is Newton's method within a bracket. From the last shift it mostly takes one step.
func project(arcs []arc, supply, shift float64) float64 {
	low, high := math.Inf(-1), math.Inf(1)
	for range spareNewtonSteps + 2*len(arcs) {
		shortfall, next := newtonStep(arcs, supply, shift)
		if !(math.Abs(shortfall) > relativeAccuracy*(math.Abs(supply)+math.Abs(shift))) || math.IsInf(next, 0) {
			break
		}
		if shortfall > 0 {
			low = shift
		} else {
			high = shift
		}
		shift = next
		if shift <= low || shift >= high {
			shift = (low + high) / 2
		}
	}
	return shift
}

// newtonStep returns how much of the supply the arcs fail to carry at a shift, and the shift to
// try next. The flow is piecewise linear in the shift, and its slope is the number of free arcs.
func newtonStep(arcs []arc, supply, shift float64) (shortfall, next float64) {
	shortfall = supply
	var free float64
	below, above := math.Inf(-1), math.Inf(1) // the nearest shifts at which an arc comes free
	for _, a := range arcs {
		x := a.target + shift
		shortfall -= program.Clamp(x, a.lower, a.upper)
		switch {
		case x < a.lower:
			above = min(above, a.lower-a.target)
		case x > a.upper:
			below = max(below, a.upper-a.target)
		default:
			free++
		}
	}
	switch {
	case free > 0:
		return shortfall, shift + shortfall/free
	case shortfall > 0:
		return shortfall, above + shortfall
	}
	return shortfall, below + shortfall
}

func (m *method) Point() (flows, prices []float64) { return m.flow, m.price }

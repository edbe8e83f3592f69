// Package transportation is the alternating direction transportation algorithm of
// §7.3 of Eckstein's thesis. Each source splits its supply exactly, by a projection,
// and only the sinks' balances are priced.
//
// It departs from the thesis in that arcs may have bounds, and it projects
// x − r/d − (c + π)/λ, where the thesis misprints a plus.
package transportation

import (
	"fmt"
	"math"

	"github.com/flowd-engine/flowd/internal/method/altstep"
	"github.com/flowd-engine/flowd/internal/method/program"
	"github.com/flowd-engine/flowd/network"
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

	k                    int64
	flow, price, surplus []float64
}

type arc struct {
	index, sink              int32
	cost, lower, upper, aims float64
}

// New returns the method on a network that it admits. Its point is the flows and the prices.
func New(n *network.Network) program.Method {
	m := &method{
		arcs: make([][]arc, n.Nodes()), supply: n.Supply.Floats(), degree: make([]float64, n.Nodes()),
		flow: make([]float64, n.Arcs()), price: make([]float64, n.Nodes()), surplus: append([]float64(nil), n.Supply.Floats()...),
	}
	for a, c := range n.LP().Columns {
		m.arcs[n.Tail[a]] = append(m.arcs[n.Tail[a]], arc{index: int32(a), sink: n.Head[a], cost: c.Cost, lower: c.Lower, upper: c.Upper})
		m.degree[n.Head[a]]++
		m.maxCost = max(m.maxCost, math.Abs(c.Cost))
	}
	return m
}

func (m *method) Step() {
	lambdaFlow, lambdaPrice := altstep.Classic{}.Lambdas(m.maxCost, m.k)
	for v, arcs := range m.arcs {
		for i, a := range arcs {
			arcs[i].aims = m.flow[a.index] - m.surplus[a.sink]/m.degree[a.sink] - (a.cost+m.price[a.sink])/lambdaFlow
		}
		if len(arcs) > 0 {
			m.price[v] = lambdaFlow * lift(arcs, m.supply[v], m.price[v]/lambdaFlow)
		}
	}
	copy(m.surplus, m.supply)
	for v, arcs := range m.arcs {
		for _, a := range arcs {
			m.flow[a.index] = program.Clamp(a.aims+m.price[v]/lambdaFlow, a.lower, a.upper)
			m.surplus[a.sink] += m.flow[a.index]
		}
	}
	for w, degree := range m.degree {
		if degree > 0 {
			m.price[w] += lambdaPrice * m.surplus[w] / degree
		}
	}
	m.k++
}

// lift is the projection onto a simplex: it returns what to add to each arc's aim so
// that, within bounds, they carry the supply. From the last answer it mostly takes one step.
func lift(arcs []arc, supply, by float64) float64 {
	low, high := math.Inf(-1), math.Inf(1)
	for range 100 + 2*len(arcs) {
		// Between the nearest bends on either side, the flow is linear in the lift.
		short, free, below, above := supply, 0.0, math.Inf(-1), math.Inf(1)
		for _, a := range arcs {
			x := a.aims + by
			switch short -= program.Clamp(x, a.lower, a.upper); {
			case x < a.lower:
				above = min(above, a.lower-a.aims)
			case x > a.upper:
				below = max(below, a.upper-a.aims)
			default:
				free++
			}
		}
		next := by + short/free
		if short > 0 {
			if low = by; free == 0 {
				next = above + short
			}
		} else if high = by; free == 0 {
			next = below + short
		}
		if !(math.Abs(short) > 1e-13*(math.Abs(supply)+math.Abs(by))) || math.IsInf(next, 0) {
			break
		}
		if by = next; by <= low || by >= high {
			by = (low + high) / 2
		}
	}
	return by
}

func (m *method) Point() (flows, prices []float64) { return m.flow, m.price }

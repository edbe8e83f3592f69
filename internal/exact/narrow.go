package exact

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/maxflow"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/parallel"
	"github.com/flowd-engine/flowd/network"
)

// scales are the decimal places of a network's flows and of its costs.
type scales struct{ flow, cost int }

func scalesOf(n *network.Network) scales {
	return scales{flow: max(n.Supply.Scale(), n.Lower.Scale(), n.Upper.Scale()), cost: n.Cost.Scale()}
}

// narrow is a network whose numbers fit an instance as they are.
type narrow struct {
	intflow.Instance
	scales scales
	lower  []int64 // nil if all are zero
	upper  []int64
	// lowerCost is about what the lower bounds cost, in the instance's units.
	lowerCost float64
	// dropped lists the arcs whose capacity is so large that the instance leaves it out.
	dropped []int32
}

// Instance returns a network as the solvers see it, or nil if its numbers are too wide for one instance.
func Instance(n *network.Network) *intflow.Instance {
	if p := newNarrow(n); p != nil {
		return &p.Instance
	}
	return nil
}

// newNarrow returns nil if the network's numbers are too wide.
func newNarrow(n *network.Network) *narrow {
	p := &narrow{Instance: intflow.Instance{Tail: n.Tail, Head: n.Head}, scales: scalesOf(n)}
	allFit := true
	units := func(v *network.Vector, scale int) []int64 {
		values, fit := v.Units(scale)
		allFit = allFit && fit
		return values
	}
	p.Supply = units(&n.Supply, p.scales.flow)
	p.upper = units(&n.Upper, p.scales.flow)
	p.Cost = units(&n.Cost, p.scales.cost)
	if !n.Lower.AllZero() {
		p.lower = units(&n.Lower, p.scales.flow)
	}
	// Each of the numbers that add up to a flow gets an equal share of the limit.
	share := uint64(intflow.FlowLimit / (n.Nodes() + 4*n.Arcs() + 1))
	maxCost := largest(p.Cost)
	if !allFit || maxCost >= uint64(intflow.PriceLimit/(n.Nodes()+1)) || max(largest(p.Supply), largest(p.lower)) > share {
		return nil
	}
	p.MaxCost = int64(maxCost)
	p.Capacity = p.upper
	if p.lower != nil || n.Uncapacitated != nil || largest(p.upper) > share {
		p.shiftBounds(n, int64(share))
	}
	return p
}

// largest returns the largest magnitude.
func largest(values []int64) uint64 {
	most := make([]uint64, parallel.Chunks(len(values)))
	parallel.Ranges(len(values), len(most), func(chunk, from, to int) {
		var low, high int64
		for _, v := range values[from:to] {
			low, high = min(low, v), max(high, v)
		}
		most[chunk] = max(-uint64(low), uint64(high))
	})
	return slices.Max(most)
}

// shiftBounds moves the lower bounds into the supplies, and drops the capacities
// above share. People write such a capacity to mean that there is none.
func (p *narrow) shiftBounds(n *network.Network, share int64) {
	p.Supply = slices.Clone(p.Supply)
	p.Capacity = memory.Make[int64](n.Arcs())
	for a, lower := range p.lower {
		if lower != 0 {
			p.Supply[p.Tail[a]] -= lower
			p.Supply[p.Head[a]] += lower
			p.lowerCost += float64(lower) * float64(p.Cost[a])
		}
	}
	p.dropped = slices.Concat(parallel.Map(n.Arcs(), func(from, to int) (dropped []int32) {
		for a := from; a < to; a++ {
			switch upper := p.upper[a]; {
			case !n.Capacitated(a):
				p.Capacity[a] = intflow.Unlimited
			case upper > share:
				p.Capacity[a] = intflow.Unlimited
				dropped = append(dropped, int32(a))
			case p.lower != nil:
				p.Capacity[a] = upper - p.lower[a]
			default:
				p.Capacity[a] = upper
			}
		}
		return dropped
	})...)
}

// solve reports false if the answer rests on a capacity that was dropped.
func (p *narrow) solve(s *solve, start *intflow.Iterate) (r *network.Result, holds bool) {
	rounded := start.Round(&p.Instance, math.Pow10(p.scales.flow), math.Pow10(p.scales.cost))
	a := s.instance(&p.Instance, rounded, p)
	if a.Status == network.StatusUnbounded {
		if len(p.dropped) > 0 {
			return nil, false
		}
		return p.unboundedIfFeasible(s, a.Outcome), true
	}
	r = verdict(a.Outcome)
	if a.Status != network.StatusOptimal {
		return r, true
	}
	r.Flows, r.Prices = p.flows(a.flow), network.Ints(a.price, p.scales.cost)
	overflows := func(arc int32) bool {
		return r.Flows.At(int(arc)).Cmp(network.NewDecimal(p.upper[arc], p.scales.flow)) > 0
	}
	return r, !slices.ContainsFunc(p.dropped, overflows)
}

// unboundedIfFeasible settles a network with a negative cycle of unlimited arcs. The
// cycle proves nothing unless there is a flow to add it to.
func (p *narrow) unboundedIfFeasible(s *solve, cycle intflow.Outcome) *network.Result {
	s.method = maxflow.Feasible
	a := s.instance(p.WithoutCosts(), nil, p)
	if a.Status != network.StatusOptimal {
		return verdict(a.Outcome)
	}
	r := verdict(cycle)
	r.Flows = p.flows(a.flow)
	return r
}

func (p *narrow) pointOf(at intflow.Point) (flows, prices network.Vector) {
	return p.flows(at.Flows()), network.Ints(at.Prices(), p.scales.cost)
}

func (p *narrow) estimateOf(e *intflow.Estimate) *intflow.Estimate {
	if e == nil || e.Of != &p.Instance {
		return nil
	}
	unit := math.Pow10(-p.scales.flow - p.scales.cost)
	return &intflow.Estimate{Cost: (e.Cost + p.lowerCost) * unit, Bound: (e.Bound + p.lowerCost) * unit, Residuals: e.Residuals}
}

// flows returns an instance's flows in the network's terms.
func (p *narrow) flows(flow []int64) network.Vector {
	if p.lower != nil {
		above := flow
		flow = memory.Make[int64](len(above))
		for a, lower := range p.lower {
			flow[a] = lower + above[a]
		}
	}
	return network.Ints(flow, p.scales.flow)
}

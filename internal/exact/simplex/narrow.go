package simplex

import (
	"math"
	"slices"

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
	instance
	scales scales
	lower  []int64 // nil if all are zero
	// relaxed lists the arcs whose capacity is so large that the instance drops it.
	relaxed []int32
	upper   []int64
}

// narrowed returns nil if the network's numbers are too wide.
func narrowed(n *network.Network) *narrow {
	p := &narrow{instance: instance{tail: n.Tail, head: n.Head}, scales: scalesOf(n)}
	var fits [4]bool
	p.supply, fits[0] = n.Supply.Units(p.scales.flow)
	p.upper, fits[1] = n.Upper.Units(p.scales.flow)
	p.cost, fits[2] = n.Cost.Units(p.scales.cost)
	if fits[3] = true; !n.Lower.AllZero() {
		p.lower, fits[3] = n.Lower.Units(p.scales.flow)
	}
	// Each of the numbers that add up to a flow gets an equal share of the limit.
	share := uint64(flowLimit / (n.Nodes() + 4*n.Arcs() + 1))
	maxCost := largest(p.cost)
	if slices.Contains(fits[:], false) || maxCost >= uint64(priceLimit/(n.Nodes()+1)) || largest(p.supply) > share || largest(p.lower) > share {
		return nil
	}
	p.maxCost, p.room = int64(maxCost), p.upper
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
// above share. People write those to mean none.
func (p *narrow) shiftBounds(n *network.Network, share int64) {
	p.supply, p.room = slices.Clone(p.supply), make([]int64, n.Arcs())
	for a, upper := range p.upper {
		var lower int64
		if p.lower != nil {
			lower = p.lower[a]
			p.supply[p.tail[a]] -= lower
			p.supply[p.head[a]] += lower
		}
		switch {
		case !n.Capacitated(a):
			p.room[a] = unlimited
		case upper > share:
			p.room[a], p.relaxed = unlimited, append(p.relaxed, int32(a))
		default:
			p.room[a] = upper - lower
		}
	}
}

// guess rounds a start to the instance's units.
func (p *narrow) guess(start *Start) *guess {
	if start == nil {
		return nil
	}
	return p.round(start, math.Pow10(p.scales.flow), math.Pow10(p.scales.cost))
}

// round multiplies a start's flows and prices, and brings them within bounds.
func (p *instance) round(start *Start, perFlow, perCost float64) *guess {
	within := func(x float64, low, high int64) int64 {
		if math.IsNaN(x) {
			return 0
		}
		return min(int64(math.Round(min(max(x, float64(low)), float64(high)))), high)
	}
	g, longest := &guess{price: make([]int64, len(p.supply)), used: make([]usedArc, 0, len(start.Arcs))}, p.longestPath()
	for v, price := range start.Prices {
		g.price[v] = within(price*perCost, -longest, longest)
	}
	most := int64(flowLimit / (len(start.Arcs) + 1))
	for i, a := range start.Arcs {
		if flow, room := start.Flows[i]*perFlow, p.room[a]; flow > 0 && room > 0 {
			g.used = append(g.used, usedArc{a, within(flow, 0, min(room, most)), float32(min(flow, float64(room)-flow))})
		}
	}
	return g
}

// vectors returns an instance's flows and prices in the network's terms.
func (p *narrow) vectors(flow, price []int64) (flows, prices network.Vector) {
	if p.lower != nil {
		flow = slices.Clone(flow)
		for a, lower := range p.lower {
			flow[a] += lower
		}
	}
	return network.Ints(flow, p.scales.flow), network.Ints(price, p.scales.cost)
}

// solve reports false if the answer rests on a capacity that was dropped.
func (p *narrow) solve(start *Start, m *meter, watch Watch) (*network.Result, bool) {
	m.proceed = func(s point) bool {
		return watch(m.pivots, func() (flows, prices network.Vector) { return p.vectors(s.flows(), s.prices()) })
	}
	a := solve(&p.instance, p.guess(start), m)
	r := a.verdict()
	if a.status == network.StatusOptimal {
		r.Flows, r.Prices = p.vectors(a.flow, a.price)
	}
	return r, !slices.ContainsFunc(p.relaxed, func(arc int32) bool {
		return a.status == network.StatusUnbounded || a.flow != nil && a.flow[arc] > p.upper[arc]
	})
}

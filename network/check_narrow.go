package network

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/parallel"
)

// narrowProof is a linear network and an optimum in int64. A nil slice stands for zeros.
type narrowProof struct {
	*Network
	supply, lower, upper, flow, cost, price []int64
	flowScale                               int
}

// plainlyOptimal proves an optimum in int64 and on every core, which is many times faster than an [Audit].
// It reports false for a wrong answer, but also for a right one in any unusual form.
// The audit then decides, and says what is wrong.
func (n *Network) plainlyOptimal(r *Result) bool {
	p := n.narrowProof(r)
	if p == nil {
		return false
	}
	chunks := parallel.Chunks(n.Arcs())
	if chunks == 1 {
		return p.isSlack(0, n.Arcs()) && p.isConserved(r)
	}
	chunks *= 4 // The core that tests conservation then takes fewer of them.
	holds := make([]bool, 1+chunks)
	parallel.Each(len(holds), func(i int) {
		if i == 0 {
			holds[i] = p.isConserved(r)
		} else {
			holds[i] = p.isSlack(n.Arcs()*(i-1)/chunks, n.Arcs()*i/chunks)
		}
	})
	return !slices.Contains(holds, false)
}

// narrowProof returns nil unless all flows fit int64 at one scale, and all costs and prices at another.
func (n *Network) narrowProof(r *Result) *narrowProof {
	if n.Curves != nil || n.Cost.HoldsFloats() || n.Upper.HoldsFloats() {
		return nil
	}
	allFit := true
	units := func(v *Vector, scale int) []int64 {
		if v.AllZero() {
			return nil
		}
		values, fit := v.Units(scale)
		allFit = allFit && fit
		return values
	}
	p := &narrowProof{Network: n, flowScale: max(n.Supply.Scale(), n.Lower.Scale(), n.Upper.Scale(), r.Flows.Scale())}
	costScale := max(n.Cost.Scale(), r.Prices.Scale())
	p.supply, p.flow = units(&n.Supply, p.flowScale), units(&r.Flows, p.flowScale)
	p.lower, p.upper = units(&n.Lower, p.flowScale), units(&n.Upper, p.flowScale)
	p.cost, p.price = units(&n.Cost, costScale), units(&r.Prices, costScale)
	const safe = 1 << 62 // The difference of two prices below it cannot overflow.
	if !allFit || p.flow == nil || len(p.price) == 0 || slices.Min(p.price) <= -safe || slices.Max(p.price) >= safe {
		return nil
	}
	if n.Kind == MaxFlow && (costScale != 0 || p.price[n.Source]-p.price[n.Sink] != 1) {
		return nil
	}
	return p
}

func entry(values []int64, i int) int64 {
	if values == nil {
		return 0
	}
	return values[i]
}

// isSlack reports whether some arcs keep to their bounds and have complementary slackness.
func (p *narrowProof) isSlack(from, to int) bool {
	tails, heads, price := p.Tail[from:to], p.Head[from:to], p.price
	for i, flow := range p.flow[from:to] {
		a := from + i
		lower, upper, cost := entry(p.lower, a), entry(p.upper, a), entry(p.cost, a)
		drop := price[tails[i]] - price[heads[i]]
		switch {
		case flow == lower && cost >= drop:
		case flow < lower || cost > drop:
			return false
		case !p.Capacitated(a):
			if cost < drop {
				return false
			}
		case flow > upper || cost < drop && flow != upper:
			return false
		}
	}
	return true
}

// isConserved reports whether the flows meet every supply, and come to the result's objective.
func (p *narrowProof) isConserved(r *Result) bool {
	most := math.MaxInt64 / int64(len(p.flow)+1) // No sum of flows up to this can overflow.
	outflow := make([]int64, p.Nodes())
	for a, flow := range p.flow {
		if flow == 0 {
			continue
		}
		if flow > most || flow < -most {
			return false
		}
		outflow[p.Tail[a]] += flow
		outflow[p.Head[a]] -= flow
	}
	var objective Decimal
	if p.Kind == MaxFlow {
		objective = NewDecimal(-outflow[p.Sink], p.flowScale)
		outflow[p.Source], outflow[p.Sink] = 0, 0
	} else {
		objective = p.Cost.Dot(new(Ints(p.flow, p.flowScale)))
	}
	for v, flow := range outflow {
		if flow != entry(p.supply, v) {
			return false
		}
	}
	return objective.Cmp(*r.Objective) == 0
}

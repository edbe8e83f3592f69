package network

import (
	"math"
	"slices"
)

// plainlyMaximum proves a maximum flow in int64, which is many times faster than Decimal.
// It reports false for a wrong answer, but also for a right one in any unusual form.
// The full test then decides, and says what is wrong.
func (n *Network) plainlyMaximum(r *Result) bool {
	flows, side := r.Flows.units, r.Prices.units
	if flows == nil || side == nil || n.Upper.units == nil || r.Flows.scale != n.Upper.scale || r.Prices.scale != 0 {
		return false
	}
	if side[n.Source] != 1 || side[n.Sink] != 0 {
		return false
	}
	conserved := make(chan bool, 1)
	go func() { conserved <- n.conserves(r) }()
	filled := spread(n.Arcs(), func(from, to int) bool { return n.fillsCut(flows, side, from, to) })
	return <-conserved && !slices.Contains(filled, false)
}

// fillsCut reports whether some arcs have flows within their bounds, too small for any sum
// to overflow, that fill each arc to a lower price and leave empty each arc to a higher one.
func (n *Network) fillsCut(flows, price []int64, from, to int) bool {
	most := math.MaxInt64 / int64(n.Arcs()+1)
	tails, heads, uppers := n.Tail[from:to], n.Head[from:to], n.Upper.units[from:to]
	for i, flow := range flows[from:to] {
		upper := uppers[i]
		if !n.Capacitated(from + i) {
			upper = math.MaxInt64
		}
		tail, head := price[tails[i]], price[heads[i]]
		if flow < 0 || flow > min(upper, most) || tail > head && flow != upper || tail < head && flow != 0 {
			return false
		}
	}
	return true
}

// conserves reports whether all that enters each inner node leaves it, and the objective enters the sink.
func (n *Network) conserves(r *Result) bool {
	surplus := make([]int64, n.Nodes())
	tails, heads := n.Tail, n.Head
	for a, flow := range r.Flows.units {
		surplus[tails[a]] -= flow
		surplus[heads[a]] += flow
	}
	value := NewDecimal(surplus[n.Sink], r.Flows.scale)
	surplus[n.Source], surplus[n.Sink] = 0, 0
	return value.Cmp(*r.Objective) == 0 && !slices.ContainsFunc(surplus, func(left int64) bool { return left != 0 })
}

package repair

import (
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
)

// HandOver has another method go on from the graph's flows and prices, and takes them back if it finds the optimum
// within the budget. It reports whether it did. That costs a few passes over the network, besides the method's own work.
func (g *Graph) HandOver(method intflow.Method, budget int64, proceed func() bool) (optimal bool) {
	p, start := g.instance()
	if p == nil {
		return false
	}
	run := intflow.Begin(method(p, start))
	defer run.Close()
	for ended := false; !ended; ended = run.Continue(workPerTurn) {
		if run.Progress().Work > budget || !proceed() {
			return false
		}
	}
	if run.Outcome().Status != intflow.Optimal().Status {
		return false
	}
	for a, above := range run.Flows() {
		if e := &g.arcs[a]; e.flow != e.Lower+above {
			g.force(int32(a), e.Lower+above)
		}
	}
	for v, price := range run.Prices() {
		g.setPrice(int32(v), price)
	}
	g.suspects.clear()
	return true
}

// instance returns the graph and its point as the other solvers take them, or nil if it is past their limits.
func (g *Graph) instance() (*intflow.Instance, *intflow.Start) {
	m := len(g.arcs)
	p := &intflow.Instance{
		Supply: append([]int64(nil), g.supply...), Tail: memory.Make[int32](m), Head: memory.Make[int32](m),
		Cost: memory.Make[int64](m), Capacity: memory.Make[int64](m),
	}
	start := &intflow.Start{Price: make([]int64, len(g.price))}
	var largest int64
	for a := range g.arcs {
		e := &g.arcs[a]
		p.Tail[a], p.Head[a], p.Cost[a], p.Capacity[a] = e.Tail, e.Head, e.Cost, e.Upper
		p.MaxCost = max(p.MaxCost, e.Cost, -e.Cost)
		if e.Upper != intflow.Unlimited {
			p.Capacity[a] -= e.Lower
			largest = max(largest, p.Capacity[a])
		}
		if e.Lower != 0 {
			p.Supply[e.Tail] -= e.Lower
			p.Supply[e.Head] += e.Lower
			largest = max(largest, e.Lower, -e.Lower)
		}
		above := e.flow - e.Lower
		if above > 0 {
			slack := float32(min(above, p.Capacity[a]-above))
			start.Used = append(start.Used, intflow.UsedArc{Arc: int32(a), Flow: above, Slack: slack})
			largest = max(largest, above)
		}
	}
	for v, supply := range g.supply {
		largest = max(largest, supply, -supply)
		start.Price[v] = min(max(g.price[v]-g.price[0], -p.LongestPath()), p.LongestPath())
	}
	if largest > intflow.FlowLimit/int64(p.Nodes()+4*m+1) || p.MaxCost >= intflow.PriceLimit/int64(p.Nodes()+1) {
		return nil, nil
	}
	return p, start
}

func (g *Graph) setPrice(v int32, price int64) {
	g.price[v] = price
	g.overflowed = g.overflowed || price > Limit || price < -Limit
	g.repriced.add(v)
}

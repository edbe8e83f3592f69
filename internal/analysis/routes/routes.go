// Package routes gives an optimum's flows as paths from supplies to demands, and as cycles.
// Several sets of routes may add up to the same flows. These are one of them.
package routes

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/analysis"
	"github.com/flowd-engine/flowd/internal/analysis/usage"
	"github.com/flowd-engine/flowd/network"
)

const (
	// noiseShare is the share of a commodity's largest flow that counts as none, where the flows are not exact.
	noiseShare = 1e-9
	// shownDigits leaves out the noise of floating point.
	shownDigits = 12
)

// finder adds routes to a result.
type finder struct {
	*analysis.Outline
	r *network.Result
	// periods is empty if there are none. Place t·Nodes + v is node v in period t. One more period follows the last.
	periods []string
	served  map[network.Service]int
}

// Find adds the routes and the costs to serve to a checked optimum of any kind of network.
func Find(problem network.Problem, r *network.Result) {
	f := &finder{Outline: analysis.OutlineOf(problem, r.Undirected), r: r, served: map[network.Service]int{}}
	r.Routes, r.CostToServe = []network.Route{}, nil
	switch p := problem.(type) {
	case *network.Matrix:
		f.addNetwork(p.Network())
	case *network.Network:
		f.addNetwork(p)
	case *network.Multiflow:
		f.addMultiflow(p)
	case *network.Plan:
		f.addPlan(p)
	}
	for i, s := range r.CostToServe {
		r.CostToServe[i].Delivered, r.CostToServe[i].Cost = f.shown(s.Delivered), f.shown(s.Cost)
	}
}

// legOn returns the leg of a flow on an arc, which is negative if it goes against the arc.
func (f *finder) legOn(a int, flow network.Decimal) leg {
	l := leg{from: int(f.Tail[a]), to: int(f.Head[a]), arc: a + 1, flow: flow, yield: 1}
	if flow.Sign() < 0 {
		l.from, l.to, l.flow = l.to, l.from, flow.Neg()
	}
	return l
}

func (f *finder) addNetwork(n *network.Network) {
	handling := map[int]network.Decimal{}
	for _, t := range n.Throughputs {
		handling[t.Node] = t.Cost
	}
	all := &flow{places: f.Nodes}
	for a := range n.Arcs() {
		amount := f.r.Flows.At(a)
		if amount.Sign() == 0 {
			continue
		}
		l, arc := f.legOn(a, amount), n.Arc(a)
		l.cost = arc.Cost
		if amount.Sign() < 0 && !f.TwoWay(a) { // Its lower bound is negative, and each unit against it earns its cost.
			l.cost = l.cost.Neg()
		}
		if !arc.Curve.IsZero() {
			l.cost = network.FloatDecimal(meanCost(arc, l.flow.Float64()))
		}
		l.cost = l.cost.Add(handling[l.to])
		all.legs = append(all.legs, l)
	}
	f.add(all, "")
}

// meanCost returns what a unit of a flow costs on an arc with a curve.
func meanCost(arc network.Arc, flow float64) float64 {
	slope := arc.Cost.Float64()
	mean := slope + arc.Curve.Quadratic*flow
	for _, b := range arc.Curve.Breaks {
		mean, slope = mean+(b.Cost-slope)*max(flow-b.From, 0)/flow, b.Cost
	}
	return mean
}

func (f *finder) addMultiflow(m *network.Multiflow) {
	asCosts := *m
	asCosts.Maximize = false // So that gains keep their signs.
	for k, c := range asCosts.Each {
		own, all := &f.r.Commodities[k], &flow{places: f.Nodes}
		for i, number := range own.Arcs {
			l, cost := f.legOn(number-1, network.FloatDecimal(own.Flows[i])), c.Cost[number-1]
			if f.r.Times != nil {
				cost = f.r.Times[number-1]
			}
			l.yield = m.Arcs[number-1].Yield
			l.cost = network.FloatDecimal(cost + l.yield*c.NodeCost[l.to])
			all.legs = append(all.legs, l)
		}
		if len(m.Commodities) == 1 {
			c.Name = ""
		}
		f.add(all, c.Name)
	}
}

func (f *finder) addPlan(p *network.Plan) {
	x, _ := p.ExpandFor(f.r) // The check has expanded it too.
	f.periods = p.Periods
	flows := make([]flow, max(len(p.Commodities), 1))
	for a := range x.Activities(f.r.Expanded) {
		all, index, t := &flows[a.Commodity], int(a.Index), int(a.Period)
		switch a.Kind {
		case network.PartLane:
			l, lane := f.legOn(index, a.Flow), x.Lane(index, t, network.AllCommodities)
			then := t + lane.Delay()
			if lane.Yield != nil {
				l.yield = lane.Yield.Float64()
			}
			l.cost = a.UnitCost
			if a.Flow.Sign() < 0 && !f.TwoWay(index) {
				l.cost = l.cost.Neg()
			}
			handling := cmp.Or(x.Site(l.to, then, a.Commodity).Cost, x.Site(l.to, then, network.AllCommodities).Cost)
			if handling != nil {
				l.cost = l.cost.Add(times(*handling, l.yield))
			}
			l.from, l.to = x.Node(l.from, t), x.Node(l.to, then)
			all.legs = append(all.legs, l)
		case network.PartStock:
			kept := leg{from: x.Node(index, t), to: x.Node(index, t+1), flow: a.Flow, cost: a.UnitCost, yield: 1}
			all.legs = append(all.legs, kept)
		case network.PartProduction, network.PartOpeningStock:
			all.starts = append(all.starts, start{x.Node(index, t), a.Flow, a.UnitCost})
		}
	}
	for k := range flows {
		flows[k].places = x.Node(0, len(p.Periods)+1)
		f.add(&flows[k], p.Scope(0, k).Commodity)
	}
}

func (f *finder) add(all *flow, commodity string) {
	if !f.r.Exact {
		var largest float64
		for _, l := range all.legs {
			largest = max(largest, l.flow.Float64())
		}
		all.noise = network.FloatDecimal(noiseShare * max(largest, math.SmallestNonzeroFloat32))
	}
	// An iteration leaves a little at nodes that have no demand. Its tolerance explains that much.
	slight := network.FloatDecimal(all.noise.Float64() * f.r.Tolerance / noiseShare)
	all.decompose(func(p path) {
		if p.flow.Cmp(slight) > 0 {
			f.addRoute(all, p, commodity)
		}
	})
}

func (f *finder) addRoute(all *flow, p path, commodity string) {
	route := network.Route{
		Nodes: []string{f.Name(p.place % f.Nodes)}, Arcs: []int{}, Flow: f.shown(p.flow), Cost: f.shown(p.cost),
		Commodity: commodity, Cycle: p.isCycle,
	}
	if p.arrives.Cmp(p.flow) != 0 {
		route.Arrives = new(f.shown(p.arrives))
	}
	end := p.place
	for _, i := range p.legs {
		l := &all.legs[i]
		end = l.to
		if l.arc == 0 {
			continue
		}
		route.Nodes, route.Arcs = append(route.Nodes, f.Name(l.to%f.Nodes)), append(route.Arcs, l.arc)
		if len(f.periods) > 0 {
			route.Departures = append(route.Departures, f.periods[l.from/f.Nodes])
		}
	}
	if last := len(f.periods) - 1; last >= 0 {
		route.Period, route.Until, route.Kept = f.periods[p.place/f.Nodes], f.periods[min(end/f.Nodes, last)], end/f.Nodes > last
	}
	f.r.Routes = append(f.r.Routes, route)
	if route.Cycle || route.Kept {
		return
	}
	key := network.Service{Node: f.Name(end % f.Nodes), Commodity: commodity}
	if _, known := f.served[key]; !known {
		f.served[key], f.r.CostToServe = len(f.r.CostToServe), append(f.r.CostToServe, key)
	}
	s := &f.r.CostToServe[f.served[key]]
	s.Delivered, s.Cost = s.Delivered.Add(p.arrives), s.Cost.Add(p.flow.Mul(p.cost))
}

func (f *finder) shown(d network.Decimal) network.Decimal {
	if f.r.Exact {
		return d
	}
	return usage.Rounded(d.Float64(), shownDigits)
}

// Check tests that a checked optimum's routes follow the arcs, and add up to its flows. It does not find them again.
func Check(problem network.Problem, r *network.Result) error {
	o := analysis.OutlineOf(problem, r.Undirected)
	if o == nil {
		return network.Errorf(network.CodeCheckFailed, "the result has routes, but the problem is no network")
	}
	carried := make([]network.Decimal, len(o.Tail))
	for i, route := range r.Routes {
		isUnknown := func(a int) bool { return a < 1 || a > len(carried) }
		if len(route.Nodes) != len(route.Arcs)+1 || route.Flow.Sign() <= 0 || slices.ContainsFunc(route.Arcs, isUnknown) {
			return network.Errorf(network.CodeCheckFailed, "route %d is malformed", i+1)
		}
		for k, a := range route.Arcs {
			from, to := o.Ends(a - 1)
			if ends := [2]string(route.Nodes[k:]); ends != [2]string{from, to} && ends != [2]string{to, from} {
				return network.Errorf(network.CodeCheckFailed, "route %d is broken at arc %d", i+1, a)
			}
			carried[a-1] = carried[a-1].Add(route.Flow)
		}
	}
	for a, sum := range carried {
		if flow := r.Flows.At(a); r.Exact && sum.Cmp(flow) != 0 && sum.Cmp(flow.Neg()) != 0 {
			return network.Errorf(network.CodeCheckFailed, "the routes put %v on arc %d, whose flow is %v", sum, a+1, flow)
		}
	}
	return nil
}

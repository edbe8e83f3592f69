package multi

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/commodity"
	"github.com/flowd-engine/flowd/network"
)

// findGain returns flows that gain and meet no limit, or nil if there are none. Since they
// share nothing, one commodity is enough. Each has a program of its own, on the arcs that do not limit it.
func findGain(m *network.Multiflow, solve func(network.Problem) (*network.Result, error)) (*network.Certificate, error) {
	limited := make([]bool, m.Nodes)
	for _, t := range m.NodeTerms {
		limited[t.Node] = limited[t.Node] || t.Commodity == network.AllCommodities && !math.IsInf(t.Capacity, 1)
	}
	if !hasGains(m) {
		return nil, nil
	}
	var last *network.Multiflow
	for k, c := range m.Each {
		cycles, numbers := unlimitedPart(m, c, limited)
		gainful := slices.ContainsFunc(cycles.Arcs, func(arc network.SharedArc) bool { return arc.Cost < 0 })
		if !gainful || last != nil && slices.Equal(cycles.Arcs, last.Arcs) {
			continue
		}
		last = cycles
		r, err := solve(commodity.NewProgram(cycles, false).LP)
		if err != nil {
			return nil, err
		}
		if r.Status != network.StatusOptimal || r.Objective.Float64() > -leastGain*typicalCost(cycles) {
			continue
		}
		proof := &network.Certificate{Shared: commodity.Empty(m)}
		proof.Tolls = nil
		addCycle(&proof.Commodities[k], numbers, r.X.Floats())
		return proof, nil
	}
	return nil, nil
}

func hasGains(m *network.Multiflow) bool {
	isGain := func(cost float64) bool { return cost != 0 && cost < 0 != m.Maximize }
	return slices.ContainsFunc(m.Arcs, func(arc network.SharedArc) bool { return isGain(arc.Cost) }) ||
		slices.ContainsFunc(m.Terms, func(t network.Terms) bool { return isGain(t.Cost) }) ||
		slices.ContainsFunc(m.NodeTerms, func(t network.NodeTerms) bool { return isGain(t.Cost) })
}

// unlimitedPart returns the arcs on which nothing limits a commodity, each with a capacity of one and with no
// supplies. It also returns their numbers from 1, which are negative for the way back along an undirected arc.
func unlimitedPart(m *network.Multiflow, c *network.Commodity, limited []bool) (part *network.Multiflow, numbers []int) {
	part = &network.Multiflow{Nodes: m.Nodes, Commodities: []string{c.Name}}
	for a, arc := range m.Arcs {
		add := func(from, to, number int) {
			if !limited[to] && math.IsInf(min(arc.Capacity, c.Capacity[a], c.NodeCapacity[to]), 1) {
				cost := c.Cost[a] + arc.Yield*c.NodeCost[to]
				part.Arcs = append(part.Arcs, network.SharedArc{Tail: from, Head: to, Cost: cost, Capacity: 1, Yield: arc.Yield})
				numbers = append(numbers, number)
			}
		}
		add(arc.Tail, arc.Head, a+1)
		if arc.Undirected {
			add(arc.Head, arc.Tail, -a-1)
		}
	}
	return part, numbers
}

func typicalCost(m *network.Multiflow) float64 {
	var costs commodity.Typical
	for _, arc := range m.Arcs {
		costs.Add(arc.Cost)
	}
	return costs.Size()
}

func addCycle(own *network.CommodityFlow, numbers []int, flows []float64) {
	for i, number := range numbers {
		flow := math.Copysign(flows[i], float64(number))
		switch last := len(own.Arcs) - 1; {
		case flows[i] <= 0:
		case last >= 0 && own.Arcs[last] == -number:
			own.Flows[last] += flow
		default:
			own.Arcs, own.Flows = append(own.Arcs, max(number, -number)), append(own.Flows, flow)
		}
	}
}

func withoutCosts(m *network.Multiflow) *network.Multiflow {
	free := *m
	free.Arcs, free.Terms, free.NodeTerms = slices.Clone(m.Arcs), slices.Clone(m.Terms), slices.Clone(m.NodeTerms)
	for i := range free.Arcs {
		free.Arcs[i].Cost = 0
	}
	for i := range free.Terms {
		free.Terms[i].Cost = 0
	}
	for i := range free.NodeTerms {
		free.NodeTerms[i].Cost = 0
	}
	return &free
}

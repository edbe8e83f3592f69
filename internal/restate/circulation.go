package restate

import (
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// circulation is a maximum flow as a minimum-cost one. It has a last arc, of cost −1,
// that returns the flow from the sink to the source.
type circulation struct{ problem, network *network.Network }

func circulate(problem network.Problem, _ Env) (Restatement, error) {
	n := problem.(*network.Network)
	c := circulation{problem: n, network: n.Clone()}
	c.network.Kind = network.MinCost
	c.network.AddArc(network.Arc{Tail: n.Sink, Head: n.Source, Cost: network.NewDecimal(-1, 0), Uncapacitated: true})
	return c, nil
}

func (c circulation) Problem() network.Problem       { return c.network }
func (c circulation) Objective(cost float64) float64 { return -cost }

func (c circulation) Forward(start *network.Result) {
	var value network.Decimal
	for a, head := range c.problem.Head {
		if int(head) == c.problem.Sink {
			value = value.Add(start.Flows.At(a))
		}
	}
	start.Flows = resized(start.Flows, c.network.Arcs())
	start.Flows.Set(c.problem.Arcs(), value)
}

func (c circulation) Back(r *network.Result) {
	n := c.problem
	if r.Status == network.StatusUnbounded {
		cycle := r.Certificate.Cycle
		back := slices.Index(cycle, n.Arcs()+1)
		r.Certificate = &network.Certificate{Cycle: slices.Concat(cycle[back+1:], cycle[:back])}
		r.Flows = network.Vector{} // Zero flow is feasible, so no other needs showing.
		return
	}
	r.Objective, r.Flows = new(r.Flows.At(n.Arcs())), r.Flows.Slice(0, n.Arcs())
	if r.Exact {
		side := make([]int64, n.Nodes())
		for _, number := range sourceSide(n, &r.Prices) {
			side[number-1] = 1
		}
		r.Prices = network.Ints(side, 0)
		return
	}
	// The sink's price becomes 0, and no other is above 1. Where nothing flows, an iterate's may be further apart.
	prices := make([]float64, n.Nodes())
	for v := range prices {
		prices[v] = min(max(r.Prices.Float(v)-r.Prices.Float(n.Sink), 0), 1)
	}
	r.Prices = network.Floats(prices)
	value, residuals := n.Measure(&r.Flows, &r.Prices)
	r.Objective, r.Residuals = new(network.FloatDecimal(value)), &residuals
}

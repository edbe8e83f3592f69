package intflow

import "github.com/flowd-engine/flowd/network"

// Iterate is a point in a network's own units. It need not be feasible, or even finite.
type Iterate struct {
	Prices []float64
	// Arcs lists, once each, the arcs that are off their lower bounds, and Flows says by how much.
	Arcs  []int32
	Flows []float64
}

// IterateOf returns the flows and prices of a result. That of nil is nil.
func IterateOf(n *network.Network, r *network.Result) *Iterate {
	if r == nil {
		return nil
	}
	it := &Iterate{Prices: make([]float64, r.Prices.Len())}
	for v := range it.Prices {
		it.Prices[v] = r.Prices.Float(v)
	}
	for a := range r.Flows.Len() {
		if flow := r.Flows.Float(a) - n.Lower.Float(a); flow > 0 {
			it.Arcs, it.Flows = append(it.Arcs, int32(a)), append(it.Flows, flow)
		}
	}
	return it
}

// Iterate returns a start as an iterate in the instance's units.
func (s *Start) Iterate() *Iterate {
	it := &Iterate{Prices: make([]float64, len(s.Price))}
	for v, price := range s.Price {
		it.Prices[v] = float64(price)
	}
	for _, u := range s.Used {
		it.Arcs, it.Flows = append(it.Arcs, u.Arc), append(it.Flows, float64(u.Flow))
	}
	return it
}

// Round multiplies the flows and prices into an instance's units, and brings them within its bounds. Nil stays nil.
func (it *Iterate) Round(p *Instance, perFlow, perCost float64) *Start {
	if it == nil {
		return nil
	}
	rounded := &Start{Price: make([]int64, p.Nodes()), Used: make([]UsedArc, 0, len(it.Arcs))}
	longest := p.LongestPath()
	for v, price := range it.Prices {
		rounded.Price[v] = Round(price*perCost, -longest, longest)
	}
	mostFlow := int64(FlowLimit / (len(it.Arcs) + 1))
	for i, a := range it.Arcs {
		flow, capacity := it.Flows[i]*perFlow, p.Capacity[a]
		if flow > 0 && capacity > 0 {
			rounded.Used = append(rounded.Used, UsedArc{
				Arc:   a,
				Flow:  Round(flow, 0, min(capacity, mostFlow)),
				Slack: float32(min(flow, float64(capacity)-flow)),
			})
		}
	}
	return rounded
}

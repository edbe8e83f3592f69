package network

import "math"

// Commodity is a [Multiflow] as one commodity sees it, but for the limits that all share.
// Its costs are costs: gains are negated.
type Commodity struct {
	Name string
	// Origin is the node from which its trips start, or −1 if the problem has no trips.
	Origin int
	// Supply, NodeCost and NodeCapacity go by node. A zone's capacity is what the trips bring to it.
	Supply, NodeCost, NodeCapacity []float64
	// Cost, Lower and Capacity go by arc.
	Cost, Lower, Capacity []float64
}

// Each yields the commodities of a valid problem in order. It changes one value in place, so
// that the time and the memory need not grow with arcs times commodities. The caller must not change it or keep it.
func (m *Multiflow) Each(yield func(k int, c *Commodity) bool) {
	c, own := m.commonTerms(), m.byCommodity()
	common := m.commonTerms()
	for k, name := range m.CommodityNames() {
		c.Name = name
		m.apply(c, &own[k])
		if !yield(k, c) {
			return
		}
		for _, t := range own[k].terms {
			c.Cost[t.Arc], c.Lower[t.Arc], c.Capacity[t.Arc] = common.Cost[t.Arc], 0, common.Capacity[t.Arc]
		}
		copy(c.NodeCost, common.NodeCost)
		copy(c.NodeCapacity, common.NodeCapacity)
		clear(c.Supply)
	}
}

// commonTerms returns a commodity that has nothing of its own.
func (m *Multiflow) commonTerms() *Commodity {
	byNode := func() []float64 { return make([]float64, m.Nodes) }
	byArc := func() []float64 { return make([]float64, len(m.Arcs)) }
	c := &Commodity{
		Supply:       byNode(),
		NodeCost:     byNode(),
		NodeCapacity: byNode(),
		Cost:         byArc(),
		Lower:        byArc(),
		Capacity:     byArc(),
	}
	for a, arc := range m.Arcs {
		c.Cost[a] = m.sense() * arc.Cost
		if !arc.Reserved {
			c.Capacity[a] = math.Inf(1)
		}
	}
	for v := range c.NodeCapacity {
		c.NodeCapacity[v] = math.Inf(1)
	}
	for _, t := range m.NodeTerms {
		if t.Commodity == AllCommodities {
			c.NodeCost[t.Node] = m.sense() * t.Cost
		}
	}
	return c
}

// ownTerms is all that a problem says of one commodity.
type ownTerms struct {
	origin    int
	supplies  []Supply
	terms     []Terms
	nodeTerms []NodeTerms
}

func (m *Multiflow) byCommodity() []ownTerms {
	origins, commodityAt := m.origins()
	own := make([]ownTerms, len(m.Commodities)+len(origins))
	for k := range m.Commodities {
		own[k].origin = -1
	}
	for _, s := range m.Supplies {
		own[s.Commodity].supplies = append(own[s.Commodity].supplies, s)
	}
	for _, t := range m.Trips {
		o := &own[commodityAt[t.Origin]]
		o.origin = t.Origin
		if t.Destination != t.Origin {
			o.supplies = append(
				o.supplies,
				Supply{Node: t.Origin, Amount: t.Amount},
				Supply{Node: t.Destination, Amount: -t.Amount},
			)
		}
	}
	for _, t := range m.Terms {
		own[t.Commodity].terms = append(own[t.Commodity].terms, t)
	}
	for _, t := range m.NodeTerms {
		if t.Commodity != AllCommodities {
			own[t.Commodity].nodeTerms = append(own[t.Commodity].nodeTerms, t)
		}
	}
	return own
}

func (m *Multiflow) apply(c *Commodity, own *ownTerms) {
	c.Origin = own.origin
	for _, s := range own.supplies {
		c.Supply[s.Node] += s.Amount
	}
	for _, t := range own.terms {
		c.Cost[t.Arc], c.Lower[t.Arc], c.Capacity[t.Arc] = m.sense()*t.Cost, t.Lower, t.Capacity
	}
	for _, t := range own.nodeTerms {
		c.NodeCost[t.Node], c.NodeCapacity[t.Node] = m.sense()*t.Cost, t.Capacity
	}
	for _, v := range m.Zones {
		c.NodeCapacity[v] = min(c.NodeCapacity[v], max(-c.Supply[v], 0))
	}
}

// Outflow returns the least and the most that a node with some supply may send, net, under a balance.
func (b Balance) Outflow(supply float64) (least, most float64) {
	switch {
	case b == BalanceSupplyLimit && supply > 0:
		return 0, supply
	case b == BalanceDemandLimit && supply < 0:
		return supply, 0
	}
	return supply, supply
}

// CommodityFlow is one commodity's part of a result, or of a certificate.
type CommodityFlow struct {
	Name string `json:"name"`
	// Period is set for a [Plan] with periods, which has an entry for each commodity in each.
	Period string `json:"period,omitempty"`
	// Arcs lists those that it uses, from 1 and in order, and Flows says how much leaves on each.
	Arcs  []int     `json:"arcs"`
	Flows []float64 `json:"flows"`
	// Prices go by node. A commodity of trips may have none. Its prices are then the
	// distances from its origin, where an arc's length is its cost plus its toll.
	Prices []float64 `json:"prices,omitempty"`
	// NodeTolls, if set, says by node what a unit more of the commodity's own capacity there saves.
	NodeTolls []float64 `json:"node_tolls,omitempty"`
}

// Shared is the part of a result, or of a certificate, that only a [Multiflow] has.
type Shared struct {
	Commodities []CommodityFlow `json:"commodities,omitempty"`
	// Tolls says by arc what a unit more of its shared capacity saves. One is negative where a lower bound holds the flow up.
	// Under congestion a toll is what the flow adds to the arc's cost at the margin.
	Tolls []float64 `json:"tolls,omitempty"`
	// NodeTolls, if set, says the same of the nodes' shared capacities.
	NodeTolls []float64 `json:"node_tolls,omitempty"`
}

package network

import (
	"context"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/shortest"
)

// priceAudit finds the least cost that some prices and tolls allow a [Multiflow]. That is
// the value of its Lagrangian, in which each flow goes to whichever of its own bounds is cheaper.
type priceAudit struct {
	*Multiflow
	*Shared
	balance Balance
	// costs is 1, or 0 for a ray. A ray whose bound is positive shows that there is no flow at all.
	costs float64

	bound sum
	// worst is the most negative reduced cost on a flow with no limit, as a share of its terms.
	worst float64
	// stranded is a trip that has no path, if there is one.
	stranded *Trip
	// blamed marks the commodities that add to the bound.
	blamed []bool

	paths *shortest.Search // nil until a commodity has no prices
}

func (m *Multiflow) auditPrices(ctx context.Context, shared *Shared, balance Balance, costs float64) (*priceAudit, error) {
	u := &priceAudit{Multiflow: m, Shared: shared, balance: balance, costs: costs, blamed: make([]bool, len(shared.Commodities))}
	if len(u.Tolls) != len(m.Arcs) || u.NodeTolls != nil && len(u.NodeTolls) != m.Nodes {
		return nil, refuted("there must be a toll for each of the %d arcs, and for all nodes or none", len(m.Arcs))
	}
	if err := u.addSharedLimits(); err != nil {
		return nil, err
	}
	for k, c := range m.Each {
		add, before := u.addPriced, u.bound.value()
		if shared.Commodities[k].Prices == nil {
			add = u.addTrips
		}
		if err := add(c, &shared.Commodities[k]); err != nil {
			return nil, err
		}
		u.blamed[k] = u.bound.value()-before > rayRounding*u.bound.terms
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return u, nil
}

func (u *priceAudit) addSharedLimits() error {
	if u.Congestion != "" {
		return nil
	}
	for a, toll := range u.Tolls {
		limit := u.Arcs[a].Capacity
		if toll <= 0 {
			limit = u.Arcs[a].Lower
		}
		if !finite(toll * limit) {
			return refuted("%s has the toll %v, and no limit to account for it", u.ArcName(a), toll)
		}
		u.bound.add(-toll, limit)
	}
	capacity := slices.Repeat([]float64{math.Inf(1)}, u.Nodes)
	for _, t := range u.NodeTerms {
		if t.Commodity == AllCommodities {
			capacity[t.Node] = t.Capacity
		}
	}
	return u.addNodeLimits(u.NodeTolls, capacity)
}

func (u *priceAudit) addNodeLimits(tolls, capacity []float64) error {
	for v, toll := range tolls {
		if toll == 0 {
			continue
		}
		if toll < 0 || !finite(toll*capacity[v]) {
			return refuted("node %.80q has the toll %v, and no limit to account for it", u.NodeName(v), toll)
		}
		u.bound.add(-toll, capacity[v])
	}
	return nil
}

func at(values []float64, i int) float64 {
	if values == nil {
		return 0
	}
	return values[i]
}

// addPriced adds a commodity that has prices.
func (u *priceAudit) addPriced(c *Commodity, own *CommodityFlow) error {
	if len(own.Prices) != u.Nodes || own.NodeTolls != nil && len(own.NodeTolls) != u.Nodes {
		return refuted("commodity %.80q must have a price for each of the %d nodes, and a toll for all or none", c.Name, u.Nodes)
	}
	sign := 1.0
	if u.costs != 0 {
		sign = u.sense()
	}
	// entering is what a unit is charged as it arrives at a node.
	entering := make([]float64, u.Nodes)
	for v, price := range own.Prices {
		if !finite(price) {
			return refuted("commodity %.80q has the price %v", c.Name, price)
		}
		least, most := u.balance.Outflow(c.Supply[v])
		u.addLeast(sign*price, least, most)
		entering[v] = sign*price + u.costs*c.NodeCost[v] + at(u.NodeTolls, v) + at(own.NodeTolls, v)
	}
	for a := range u.Arcs {
		arc, charge := &u.Arcs[a], u.costs*c.Cost[a]+u.Tolls[a]
		addWay := func(from, to int) {
			reduced := charge - sign*own.Prices[from] + arc.Yield*entering[to]
			terms := math.Abs(charge) + math.Abs(own.Prices[from]) + arc.Yield*math.Abs(own.Prices[to])
			u.addWay(reduced, c.Lower[a], min(c.Capacity[a], arc.Capacity), terms)
		}
		addWay(arc.Tail, arc.Head)
		if arc.Undirected {
			addWay(arc.Head, arc.Tail)
		}
	}
	return u.addNodeLimits(own.NodeTolls, c.NodeCapacity)
}

func (u *priceAudit) addLeast(slope, least, most float64) {
	if slope < 0 {
		least = most
	}
	u.bound.add(slope, least)
}

// addWay adds a commodity's flow one way along an arc. A reduced cost within the rounding of its terms counts as none.
func (u *priceAudit) addWay(reduced, least, most, terms float64) {
	switch {
	case reduced >= 0 && least == 0 || math.Abs(reduced) <= priceRounding*terms:
	case reduced >= 0 || finite(most):
		u.addLeast(reduced, least, most)
	default:
		u.worst = max(u.worst, -reduced/(u.costs+terms))
	}
}

// addTrips adds a commodity whose prices are its distances. Its own capacities only make it dearer, so they are left out.
func (u *priceAudit) addTrips(c *Commodity, _ *CommodityFlow) error {
	if c.Origin < 0 {
		return refuted("commodity %.80q has no prices", c.Name)
	}
	if u.paths == nil || len(u.Terms)+len(u.NodeTerms) > 0 {
		if err := u.measureArcs(c); err != nil {
			return err
		}
	}
	distance := u.paths.From(int32(c.Origin))
	for v, supply := range c.Supply {
		switch {
		case supply >= 0:
		case finite(distance[v]):
			u.bound.add(distance[v], -supply)
		case u.stranded == nil:
			u.stranded = &Trip{c.Origin, v, -supply}
		}
	}
	return nil
}

// measureArcs prepares the search for a commodity's shortest paths.
func (u *priceAudit) measureArcs(c *Commodity) error {
	var links []shortest.Link
	var lengths []float64
	for a, arc := range u.Arcs {
		ways := []shortest.Link{{From: int32(arc.Tail), To: int32(arc.Head)}, {From: int32(arc.Head), To: int32(arc.Tail)}}
		switch {
		case c.Capacity[a] == 0 || arc.Capacity == 0 && u.Congestion == "":
			continue
		case !arc.Undirected:
			ways = ways[:1]
		}
		for _, way := range ways {
			length := u.costs*(c.Cost[a]+c.NodeCost[way.To]) + u.Tolls[a] + at(u.NodeTolls, int(way.To))
			if !(length >= 0) || arc.Yield != 1 {
				return refuted("commodity %.80q needs prices, since %s has a yield or a negative length", c.Name, u.ArcName(a))
			}
			links, lengths = append(links, way), append(lengths, length)
		}
	}
	u.paths = shortest.NewGraph(u.Nodes, links, u.Zones).NewSearch()
	u.paths.SetLengths(lengths)
	return nil
}

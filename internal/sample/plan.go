package sample

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/flowd-engine/flowd/network"
)

// planDrawer draws the rows of a plan.
type planDrawer struct {
	*rand.Rand
	p *network.Plan
}

// Plan draws a small plan with every kind of row and of balance but "most". Some have no solution.
// Only one that is shared has commodities or yields.
func Plan(seed uint64, shared bool) *network.Plan {
	d := planDrawer{rand.New(rand.NewPCG(seed, 7)), new(network.Plan)}
	p := d.p
	p.Nodes, p.Maximize = 3+d.IntN(4), d.IntN(6) == 0
	p.Balance = []network.Balance{
		network.BalanceSupplyLimit, network.BalanceSupplyLimit, network.BalanceSupplyLimit, network.BalanceDemandLimit, "",
	}[d.IntN(5)]
	p.Periods = []string{"Jan", "Feb", "Mar", "Apr"}[:[]int{0, 2, 3, 4}[d.IntN(4)]]
	if shared && d.IntN(4) > 0 {
		p.Commodities = []string{"Ale", "Stout"}
	}
	for v := range p.Nodes {
		p.Names = append(p.Names, fmt.Sprint("Site ", v+1))
		d.addSite(v)
	}
	for a := range 2*p.Nodes + d.IntN(p.Nodes) {
		d.addLane(a, shared)
	}
	return p
}

// maybe returns, once in so many times, a number of halves from 0 to most.
func (d planDrawer) maybe(times, most int) *network.Decimal {
	if d.IntN(times) > 0 {
		return nil
	}
	return new(network.NewDecimal(5*int64(d.IntN(2*most+1)), 1))
}

// scopes returns each scope but the general one.
func (d planDrawer) scopes() (scopes []network.Scope) {
	for _, period := range append([]string{""}, d.p.Periods...) {
		for _, commodity := range append([]string{""}, d.p.Commodities...) {
			scopes = append(scopes, network.Scope{Period: period, Commodity: commodity})
		}
	}
	return scopes[1:]
}

func (d planDrawer) addSite(v int) {
	p, isPlant := d.p, v < 2
	for i, scope := range append([]network.Scope{{}}, d.scopes()...) {
		site, rarely := network.Site{Node: v, Scope: scope}, 1
		if i > 0 {
			rarely = 5
		}
		mayHold := len(p.Commodities) == 0 || scope.Commodity != ""
		if isPlant && scope.Commodity == "" {
			site.Supply = d.maybe(rarely, 30)
		}
		if isPlant {
			site.ProductionCost = d.maybe(2*rarely, 4)
		} else if mayHold {
			site.Demand = d.maybe(2, 8)
		}
		site.Penalty, site.Capacity, site.Cost = d.maybe(rarely+v%2, 30), d.maybe(5*rarely, 20), d.maybe(4*rarely, 2)
		if len(p.Periods) > 0 {
			site.Storage, site.HoldingCost = d.maybe(2*rarely, 20), d.maybe(2*rarely, 2)
		}
		if len(p.Periods) > 0 && mayHold && scope.Period == "" {
			site.OpeningStock = d.maybe(6, 4)
		}
		p.Sites = append(p.Sites, site)
	}
}

func (d planDrawer) addLane(a int, hasYields bool) {
	p := d.p
	arc := network.PlanArc{Tail: d.IntN(p.Nodes), Undirected: !p.Maximize && d.IntN(6) == 0}
	arc.Head = (arc.Tail + 1 + d.IntN(p.Nodes-1)) % p.Nodes
	lane := network.Lane{Arc: a, Cost: d.maybe(1, 6), Capacity: d.maybe(2, 12)}
	if p.Maximize {
		lane.Capacity = d.maybe(1, 12)
	}
	if !arc.Undirected && len(p.Periods) > 0 && d.IntN(3) == 0 {
		lane.LeadTime = new(network.NewDecimal(int64(1+d.IntN(2)), 0))
	}
	if !arc.Undirected && hasYields && d.IntN(4) == 0 {
		lane.Yield = new(network.NewDecimal(int64(5+d.IntN(5)), 1))
	}
	if !arc.Undirected && lane.Capacity == nil {
		lane.Lower = d.maybe(12, 2)
	}
	p.Arcs, p.Lanes = append(p.Arcs, arc), append(p.Lanes, lane)
	for _, scope := range d.scopes() {
		row := network.Lane{Arc: a, Scope: scope, Cost: d.maybe(8, 6)}
		if lane.Lower == nil {
			row.Capacity = d.maybe(10, 12)
		}
		if lane.Lower == nil && d.IntN(30) == 0 {
			row.Cost = new(network.FloatDecimal(math.Inf(1)))
		}
		if row.Cost != nil || row.Capacity != nil {
			p.Lanes = append(p.Lanes, row)
		}
	}
}

// SupplyChain returns plants that serve shops through depots over some weeks, with about so many lanes.
// Demand has a season that the plants can meet only from stock.
func SupplyChain(seed uint64, lanes, weeks int) *network.Plan {
	const lanesPerShop, lanesPerDepot, meanDemand = 8, 8, 20
	rng := rand.New(rand.NewPCG(seed, 8))
	shops := lanes * 24 / 25 / lanesPerShop
	depots := max(lanes/25/lanesPerDepot, lanesPerShop)
	plants := max(depots/5, lanesPerDepot)
	p := &network.Plan{Balance: network.BalanceSupplyLimit}
	between := func(least, most int) *network.Decimal {
		return new(network.NewDecimal(int64(least+rng.IntN(most-least+1)), 0))
	}
	addSite := func(kind string, i int, site network.Site) int {
		site.Node = p.Nodes
		p.Nodes, p.Names, p.Sites = p.Nodes+1, append(p.Names, fmt.Sprint(kind, " ", i+1)), append(p.Sites, site)
		return site.Node
	}
	addLane := func(tail, head int, lane network.Lane) {
		lane.Arc = len(p.Arcs)
		p.Arcs, p.Lanes = append(p.Arcs, network.PlanArc{Tail: tail, Head: head}), append(p.Lanes, lane)
	}
	for week := range weeks {
		p.Periods = append(p.Periods, fmt.Sprint("W", week+1))
	}
	perPlant, perDepot := shops*meanDemand/plants, shops*meanDemand/depots
	for i := range plants {
		addSite("Plant", i, network.Site{Supply: between(perPlant, perPlant*5/4), ProductionCost: between(100, 200)})
	}
	for i := range depots {
		depot := addSite("Depot", i, network.Site{Storage: between(perDepot, 3*perDepot), HoldingCost: between(2, 6)})
		for _, plant := range rng.Perm(plants)[:lanesPerDepot] {
			addLane(plant, depot, network.Lane{
				Cost: between(20, 200), Capacity: between(perDepot/4, perDepot), LeadTime: between(0, 1),
			})
		}
	}
	for i := range shops {
		shop := addSite("Shop", i, network.Site{Penalty: between(1000, 2000)})
		for _, depot := range rng.Perm(depots)[:lanesPerShop] {
			addLane(plants+depot, shop, network.Lane{Cost: between(20, 300), Capacity: between(meanDemand/2, 2*meanDemand)})
		}
		for week, name := range p.Periods {
			usual := int(meanDemand * (1 - 0.3*math.Cos(2*math.Pi*float64(week)/float64(weeks))))
			p.Sites = append(p.Sites, network.Site{
				Node: shop, Scope: network.Scope{Period: name}, Demand: between(usual/2, usual*3/2),
			})
		}
	}
	return p
}

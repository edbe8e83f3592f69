package jsonfile

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

// jsonLane is an arc of a plan, with its values for every period and commodity. Its rows have those for some.
type jsonLane struct {
	From       jsonName `json:"from"`
	To         jsonName `json:"to"`
	Undirected bool     `json:"undirected,omitempty"`
	laneValues
	Rows []jsonLaneRow `json:"rows,omitempty"`
}

type jsonLaneRow struct {
	jsonScope
	laneValues
}

type laneValues struct {
	Cost     *planNumber `json:"cost,omitempty"`
	Capacity *planNumber `json:"capacity,omitempty"`
	Lower    *planNumber `json:"lower,omitempty"`
	Yield    *planNumber `json:"yield,omitempty"`
	LeadTime *planNumber `json:"lead_time,omitempty"`
}

// jsonSite is to a node what a jsonLane is to an arc.
type jsonSite struct {
	Name jsonName `json:"name"`
	siteValues
	Rows []jsonSiteRow `json:"rows,omitempty"`
}

type jsonSiteRow struct {
	jsonScope
	siteValues
}

type siteValues struct {
	Supply         *planNumber `json:"supply,omitempty"`
	Demand         *planNumber `json:"demand,omitempty"`
	ProductionCost *planNumber `json:"production_cost,omitempty"`
	Penalty        *planNumber `json:"penalty,omitempty"`
	Capacity       *planNumber `json:"capacity,omitempty"`
	Cost           *planNumber `json:"cost,omitempty"`
	Storage        *planNumber `json:"storage,omitempty"`
	HoldingCost    *planNumber `json:"holding_cost,omitempty"`
	OpeningStock   *planNumber `json:"opening_stock,omitempty"`
}

type jsonScope struct {
	Period    jsonName `json:"period,omitempty"`
	Commodity jsonName `json:"commodity,omitempty"`
}

// planNumber is an exact number, or the string "inf".
type planNumber network.Decimal

func (n *planNumber) UnmarshalJSON(raw []byte) error {
	if jsonInfinity(raw) > 0 {
		*n = planNumber(network.FloatDecimal(math.Inf(1)))
		return nil
	}
	return n.decimal().UnmarshalJSON(raw)
}

func (n *planNumber) MarshalJSON() ([]byte, error) {
	if n.decimal().IsInf() {
		return []byte(`"inf"`), nil
	}
	return n.decimal().MarshalJSON()
}

func (n *planNumber) decimal() *network.Decimal { return (*network.Decimal)(n) }

func numberOf(d *network.Decimal) *planNumber { return (*planNumber)(d) }

func (v laneValues) lane(a int, s network.Scope) network.Lane {
	return network.Lane{
		Arc: a, Scope: s, Cost: v.Cost.decimal(), Capacity: v.Capacity.decimal(), Lower: v.Lower.decimal(),
		Yield: v.Yield.decimal(), LeadTime: v.LeadTime.decimal(),
	}
}

func (v siteValues) site(node int, s network.Scope) network.Site {
	return network.Site{
		Node: node, Scope: s, Supply: v.Supply.decimal(), Demand: v.Demand.decimal(), ProductionCost: v.ProductionCost.decimal(),
		Penalty: v.Penalty.decimal(), Capacity: v.Capacity.decimal(), Cost: v.Cost.decimal(),
		Storage: v.Storage.decimal(), HoldingCost: v.HoldingCost.decimal(), OpeningStock: v.OpeningStock.decimal(),
	}
}

func (doc *document) isPlan() bool { return doc.Lanes != nil || doc.Sites != nil || doc.Periods != nil }

// planReader makes a plan of a document.
type planReader struct {
	*document
	p     *network.Plan
	nodes format.Named
	// periods and commodities hold the names that a row may give, the empty one included.
	periods, commodities map[jsonName]bool
}

func (r *reader) plan() (network.Problem, error) {
	allowed := []string{"$schema", "maximize", "balance", "periods", "commodities", "sites", "lanes"}
	if i := slices.IndexFunc(r.keys, func(key string) bool { return !slices.Contains(allowed, key) }); i >= 0 {
		return nil, format.BadInput("a plan, which has periods, sites or lanes, cannot have the key %s", r.keys[i])
	}
	b := &planReader{document: &r.doc, p: &network.Plan{Maximize: r.doc.Maximize, Balance: r.doc.Balance}}
	b.p.Periods, b.periods = namesOf(b.Periods)
	b.p.Commodities, b.commodities = namesOf(b.Commodities)
	for _, step := range []func() error{b.readSites, b.readLanes} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	b.nodes.Finish(r.Source)
	b.p.Nodes, b.p.Names = b.nodes.Nodes(), b.nodes.Names
	if err := r.Limits.AdmitPlan(b.p); err != nil {
		return nil, err
	}
	if err := b.p.Validate(); err != nil {
		return nil, err
	}
	return b.p, nil
}

func namesOf(given []jsonName) (names []string, known map[jsonName]bool) {
	known = map[jsonName]bool{"": true}
	for _, name := range given {
		names, known[name] = append(names, string(name)), true
	}
	return names, known
}

// scopes returns the scopes of the rows of an item of a list.
func (b *planReader) scopes(list string, item, rows int, given func(row int) jsonScope) (scopes []network.Scope, _ error) {
	seen := map[jsonScope]bool{{}: true}
	for row := range rows {
		s, fault := given(row), ""
		switch {
		case !b.periods[s.Period]:
			fault = fmt.Sprintf("%.40q is not among the periods", s.Period)
		case !b.commodities[s.Commodity]:
			fault = fmt.Sprintf("%.40q is not among the commodities", s.Commodity)
		case seen[s]:
			fault = "it needs a period or a commodity, and not those of an earlier row"
		}
		if fault != "" {
			return nil, badItem(list, item, fmt.Sprintf("row %d: %s", row+1, fault))
		}
		seen[s], scopes = true, append(scopes, network.Scope{Period: string(s.Period), Commodity: string(s.Commodity)})
	}
	return scopes, nil
}

func (b *planReader) readSites() error {
	for v, site := range b.Sites {
		if _, isNew := b.nodes.Node(string(site.Name)); !isNew || site.Name == "" {
			return badItem("sites", v, "its name is missing or repeated")
		}
		scopes, err := b.scopes("sites", v, len(site.Rows), func(row int) jsonScope { return site.Rows[row].jsonScope })
		if err != nil {
			return err
		}
		b.p.Sites = append(b.p.Sites, site.site(v, network.Scope{}))
		for row, scope := range scopes {
			b.p.Sites = append(b.p.Sites, site.Rows[row].site(v, scope))
		}
	}
	return nil
}

func (b *planReader) readLanes() error {
	for a, lane := range b.Lanes {
		hasCost := lane.Cost != nil || slices.ContainsFunc(lane.Rows, func(row jsonLaneRow) bool { return row.Cost != nil })
		if lane.From == "" || lane.To == "" || !hasCost {
			return badItem("lanes", a, "it needs from, to, and a cost of its own or in one of its rows")
		}
		scopes, err := b.scopes("lanes", a, len(lane.Rows), func(row int) jsonScope { return lane.Rows[row].jsonScope })
		if err != nil {
			return err
		}
		arc := network.PlanArc{Undirected: lane.Undirected}
		arc.Tail, _ = b.nodes.Node(string(lane.From))
		arc.Head, _ = b.nodes.Node(string(lane.To))
		b.p.Arcs, b.p.Lanes = append(b.p.Arcs, arc), append(b.p.Lanes, lane.lane(a, network.Scope{}))
		for row, scope := range scopes {
			b.p.Lanes = append(b.p.Lanes, lane.Rows[row].lane(a, scope))
		}
	}
	return nil
}

// WritePlan writes a valid plan, with its names.
func WritePlan(w io.Writer, p *network.Plan) error {
	if slices.Contains(p.Names, "") {
		return format.CannotHold(format.JSON, "a node whose name is empty")
	}
	doc := &document{Maximize: p.Maximize, Balance: p.Balance, Sites: sitesOf(p), Lanes: lanesOf(p)}
	for _, name := range p.Periods {
		doc.Periods = append(doc.Periods, jsonName(name))
	}
	for _, name := range p.Commodities {
		doc.Commodities = append(doc.Commodities, jsonName(name))
	}
	return writeDocument(w, doc)
}

func scopeOf(s network.Scope) jsonScope { return jsonScope{jsonName(s.Period), jsonName(s.Commodity)} }

func sitesOf(p *network.Plan) []jsonSite {
	sites := make([]jsonSite, p.Nodes)
	for v := range sites {
		sites[v].Name = jsonName(p.NodeName(v))
	}
	for _, s := range p.Sites {
		values := siteValues{
			numberOf(s.Supply), numberOf(s.Demand), numberOf(s.ProductionCost), numberOf(s.Penalty), numberOf(s.Capacity),
			numberOf(s.Cost), numberOf(s.Storage), numberOf(s.HoldingCost), numberOf(s.OpeningStock),
		}
		if site := &sites[s.Node]; s.Scope == (network.Scope{}) {
			site.siteValues = values
		} else {
			site.Rows = append(site.Rows, jsonSiteRow{scopeOf(s.Scope), values})
		}
	}
	return sites
}

func lanesOf(p *network.Plan) []jsonLane {
	lanes, priced := make([]jsonLane, len(p.Arcs)), make([]bool, len(p.Arcs))
	for _, l := range p.Lanes {
		values := laneValues{numberOf(l.Cost), numberOf(l.Capacity), numberOf(l.Lower), numberOf(l.Yield), numberOf(l.LeadTime)}
		priced[l.Arc] = priced[l.Arc] || l.Cost != nil
		if lane := &lanes[l.Arc]; l.Scope == (network.Scope{}) {
			lane.laneValues = values
		} else {
			lane.Rows = append(lane.Rows, jsonLaneRow{scopeOf(l.Scope), values})
		}
	}
	for a, arc := range p.Arcs {
		lanes[a].From, lanes[a].To = jsonName(p.NodeName(arc.Tail)), jsonName(p.NodeName(arc.Head))
		lanes[a].Undirected = arc.Undirected
		if !priced[a] { // It is closed, and the file must say so.
			lanes[a].Cost = numberOf(new(network.FloatDecimal(math.Inf(1))))
		}
	}
	return lanes
}

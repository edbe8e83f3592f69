package jsonfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// sharedNode and sharedArc are the keys that a node and an arc have only in a multiflow.
type sharedNode struct {
	Capacity    *jsonAmount     `json:"capacity,omitempty"`
	Cost        *jsonNumber     `json:"cost,omitempty"`
	Zone        bool            `json:"zone,omitempty"`
	Commodities []jsonNodeTerms `json:"commodities,omitempty"`
}

type sharedArc struct {
	Yield       *jsonNumber `json:"yield,omitempty"`
	Reserved    bool        `json:"reserved,omitempty"`
	Undirected  bool        `json:"undirected,omitempty"`
	B           *jsonNumber `json:"b,omitempty"`
	Power       *jsonNumber `json:"power,omitempty"`
	Commodities []jsonTerms `json:"commodities,omitempty"`
}

type jsonNodeTerms struct {
	Name     jsonName    `json:"name"`
	Supply   jsonNumber  `json:"supply,omitempty"`
	Capacity *jsonAmount `json:"capacity,omitempty"`
	Cost     *jsonNumber `json:"cost,omitempty"`
}

type jsonTerms struct {
	Name     jsonName    `json:"name"`
	Cost     *jsonAmount `json:"cost,omitempty"`
	Capacity *jsonAmount `json:"capacity,omitempty"`
	Lower    jsonNumber  `json:"lower,omitempty"`
}

type jsonTrip struct {
	Origin      jsonName    `json:"origin"`
	Destination jsonName    `json:"destination"`
	Amount      *jsonNumber `json:"amount"`
}

func (x *jsonNumber) or(otherwise float64) float64 {
	if x == nil {
		return otherwise
	}
	return float64(*x)
}

// limit returns a capacity, which is infinite if it is absent.
func (a *jsonAmount) limit() float64 {
	if a == nil || a.infinite {
		return math.Inf(1)
	}
	return a.Float64()
}

func (doc *document) isMultiflow() bool {
	hasYield := func(a jsonArc) bool { return a.Yield != nil }
	return doc.Commodities != nil || doc.Trips != nil || slices.ContainsFunc(doc.Arcs, hasYield)
}

// admitPlain refuses the keys of a multiflow in a problem that is none.
func (doc *document) admitPlain() error {
	const only = " only with commodities, trips or yields"
	if doc.Maximize || doc.Balance != "" || doc.Congestion != "" {
		return format.BadInput("the keys maximize, balance and congestion apply" + only + "; use the options of those names")
	}
	for i, v := range doc.Nodes {
		if v.Capacity != nil || v.Cost != nil || v.Zone || v.Commodities != nil {
			return badItem("nodes", i, "the keys capacity, cost, zone and commodities apply"+only)
		}
	}
	for i, a := range doc.Arcs {
		if a.Reserved || a.Undirected || a.B != nil || a.Power != nil || a.Commodities != nil {
			return badItem("arcs", i, "the keys reserved, undirected, b, power and commodities apply"+only)
		}
	}
	return nil
}

// multiflowReader makes a multiflow of a document.
type multiflowReader struct {
	*document
	m     *network.Multiflow
	nodes format.Named
	index map[string]int // of the commodities, by their keys
}

func (doc *document) multiflow(s *format.Source) (network.Problem, error) {
	if doc.Budgets != nil || doc.Source != nil || doc.Sink != nil {
		return nil, format.BadInput("a problem with commodities, yields or trips cannot have budgets, a source or a sink")
	}
	if !slices.Contains([]network.Balance{"", network.BalanceExact, network.BalanceSupplyLimit, network.BalanceDemandLimit},
		doc.Balance) {
		return nil, format.BadInput("balance is %.40q, but must be exact, supply-limit or demand-limit", doc.Balance)
	}
	r := &multiflowReader{document: doc, index: map[string]int{}}
	r.m = &network.Multiflow{Maximize: doc.Maximize, Balance: doc.Balance, Congestion: doc.Congestion}
	r.m.Forbidden = map[int]float64{}
	for _, step := range []func() error{r.nameNodes, r.readTrips, r.nameCommodities, r.readNodes, r.readArcs} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	r.nodes.Finish(s)
	r.m.Names = r.nodes.Names
	return r.m, nil
}

func (r *multiflowReader) nameNodes() error {
	for i, node := range r.Nodes {
		if _, isNew := r.nodes.Node(string(node.Name)); !isNew || node.Name == "" {
			return badItem("nodes", i, "its name is missing or repeated")
		}
	}
	for i, a := range r.Arcs {
		if a.From == "" || a.To == "" || a.Cost == nil {
			return badItem("arcs", i, "it needs from, to and cost")
		}
		var arc network.SharedArc
		arc.Tail, _ = r.nodes.Node(string(a.From))
		arc.Head, _ = r.nodes.Node(string(a.To))
		r.m.Arcs = append(r.m.Arcs, arc)
	}
	r.m.Nodes, r.m.Names = r.nodes.Nodes(), r.nodes.Names
	return nil
}

func (r *multiflowReader) readTrips() error {
	for i, t := range r.Trips {
		if !r.nodes.Has(string(t.Origin)) || !r.nodes.Has(string(t.Destination)) || t.Amount == nil {
			return badItem("trips", i, "it needs an origin and a destination that are nodes, and an amount")
		}
		trip := network.Trip{Amount: float64(*t.Amount)}
		trip.Origin, _ = r.nodes.Node(string(t.Origin))
		trip.Destination, _ = r.nodes.Node(string(t.Destination))
		r.m.Trips = append(r.m.Trips, trip)
	}
	return nil
}

func (r *multiflowReader) nameCommodities() error {
	for _, name := range r.Commodities {
		r.m.Commodities = append(r.m.Commodities, string(name))
	}
	if r.Commodities == nil && r.Trips == nil {
		r.m.Commodities = []string{format.SoleCommodity}
	}
	for k, name := range r.m.CommodityNames() {
		if _, isRepeated := r.index[text.NameKey(name)]; isRepeated || name == "" {
			return badItem("commodities", k, "its name is empty or repeated")
		}
		r.index[text.NameKey(name)] = k
	}
	return nil
}

// commodity returns the number of a commodity that an item of a list names.
func (r *multiflowReader) commodity(name jsonName, list string, item int) (int, error) {
	k, known := r.index[text.NameKey(string(name))]
	if !known {
		return 0, badItem(list, item, fmt.Sprintf("%.40q is not among the commodities, or the origins of the trips", name))
	}
	return k, nil
}

func (r *multiflowReader) readNodes() error {
	for v, node := range r.Nodes {
		supply := orZero(node.Supply).Float64()
		if supply != 0 && len(r.m.Commodities) != 1 {
			return badItem("nodes", v, "its supply must be that of one of its commodities")
		}
		if node.Zone {
			r.m.Zones = append(r.m.Zones, v)
		}
		r.addSupply(v, 0, supply)
		r.addNodeTerms(v, network.AllCommodities, node.Capacity, node.Cost, 0)
		for _, own := range node.Commodities {
			k, err := r.commodity(own.Name, "nodes", v)
			if err != nil {
				return err
			}
			r.addSupply(v, k, float64(own.Supply))
			r.addNodeTerms(v, k, own.Capacity, own.Cost, node.Cost.or(0))
		}
	}
	return nil
}

func (r *multiflowReader) addSupply(v, k int, amount float64) {
	if amount != 0 {
		r.m.Supplies = append(r.m.Supplies, network.Supply{Node: v, Commodity: k, Amount: amount})
	}
}

func (r *multiflowReader) addNodeTerms(v, k int, capacity *jsonAmount, cost *jsonNumber, inherited float64) {
	if capacity != nil || cost != nil {
		terms := network.NodeTerms{Node: v, Commodity: k, Cost: cost.or(inherited), Capacity: capacity.limit()}
		r.m.NodeTerms = append(r.m.NodeTerms, terms)
	}
}

func (r *multiflowReader) readArcs() error {
	for a, given := range r.Arcs {
		if !given.IsZero() {
			return badItem("arcs", a, "a problem with commodities, yields or trips cannot have quadratic costs or price breaks")
		}
		arc := &r.m.Arcs[a]
		arc.Cost, arc.Lower, arc.Capacity = given.Cost.Float64(), orZero(given.Lower).Float64(), given.Capacity.limit()
		arc.Yield, arc.Reserved, arc.Undirected = given.Yield.or(1), given.Reserved || given.Cost.infinite, given.Undirected
		b, power := usualDelay(r.m)
		arc.B, arc.Power = given.B.or(b), given.Power.or(power)
		for _, own := range given.Commodities {
			k, err := r.commodity(own.Name, "arcs", a)
			if own.Cost == nil && given.Cost.infinite {
				err = cmp.Or(err, badItem("arcs", a, "its cost is inf, so each of its commodities needs a cost"))
			}
			if err != nil {
				return err
			}
			cost := cmp.Or(own.Cost, given.Cost)
			terms := network.Terms{
				Arc: a, Commodity: k, Cost: cost.Float64(), Lower: float64(own.Lower), Capacity: own.Capacity.limit(),
			}
			if cost.infinite {
				r.m.Forbidden[len(r.m.Terms)], terms.Capacity = terms.Capacity, 0
			}
			r.m.Terms = append(r.m.Terms, terms)
		}
	}
	return nil
}

// usualDelay returns the b and the power of an arc that gives none.
func usualDelay(m *network.Multiflow) (b, power float64) {
	if len(m.Trips) == 0 {
		return 0, 0
	}
	return network.DefaultB, network.DefaultPower
}

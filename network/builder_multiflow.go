package network

import (
	"cmp"
	"math"
	"slices"
)

// sharing is what a [Builder] has been told that only a [Multiflow] can hold. Each list is in the order of the calls.
type sharing struct {
	supplies []ownNumber // by node
	costs    []ownNumber // by arc
	limits   []ownNumber // by arc
	trips    []Trip
	yields   map[int]float64
	delays   map[int][2]float64
}

// ownNumber is one commodity's number at a node or on an arc.
type ownNumber struct {
	index     int
	commodity string
	value     float64
}

func (s *sharing) isEmpty() bool {
	return len(s.supplies)+len(s.costs)+len(s.limits)+len(s.trips)+len(s.yields)+len(s.delays) == 0
}

// SupplyOf sets what the node sends of a commodity, in place of any earlier supply or demand of it.
func (v NodeRef) SupplyOf(commodity string, amount any) NodeRef {
	return v.sends(commodity, v.builder.number(v, "supply", amount))
}

// DemandOf sets what the node receives of a commodity, in place of any earlier supply or demand of it.
func (v NodeRef) DemandOf(commodity string, amount any) NodeRef {
	return v.sends(commodity, v.builder.number(v, "demand", amount).Neg())
}

func (v NodeRef) sends(commodity string, amount Decimal) NodeRef {
	s := &v.builder.sharing
	s.supplies = append(s.supplies, ownNumber{v.index, commodity, amount.Float64()})
	return v
}

// CostOf gives a commodity its own cost on the arc. With trips, a commodity is named after its origin.
func (a ArcRef) CostOf(commodity string, amount any) ArcRef {
	s := &a.builder.sharing
	s.costs = append(s.costs, ownNumber{a.index, commodity, a.builder.number(a, "cost", amount).Float64()})
	return a
}

// CapacityOf gives a commodity its own limit on the arc, beside the capacity that all share. 0 keeps it off the arc.
func (a ArcRef) CapacityOf(commodity string, amount any) ArcRef {
	s := &a.builder.sharing
	s.limits = append(s.limits, ownNumber{a.index, commodity, floatLimit(a.builder.limit(a, amount))})
	return a
}

// Yield sets what arrives of each unit that leaves on the arc.
func (a ArcRef) Yield(share any) ArcRef {
	s := &a.builder.sharing
	if s.yields == nil {
		s.yields = map[int]float64{}
	}
	s.yields[a.index] = a.builder.number(a, "yield", share).Float64()
	return a
}

// Delay sets the arc's [SharedArc.B] and [SharedArc.Power]. Without it they are [DefaultB] and [DefaultPower].
func (a ArcRef) Delay(b, power any) ArcRef {
	s := &a.builder.sharing
	if s.delays == nil {
		s.delays = map[int][2]float64{}
	}
	s.delays[a.index] = [2]float64{a.builder.number(a, "b", b).Float64(), a.builder.number(a, "power", power).Float64()}
	return a
}

// The delay of an arc among trips, where a file or a [Builder] gives none. They are those of the US Bureau of Public Roads.
const (
	DefaultB     float64 = 0.15
	DefaultPower float64 = 4
)

// Trip adds an amount that must travel from one node to another, and any node that is new.
func (b *Builder) Trip(origin, destination string, amount any) {
	from, to := b.Node(origin), b.Node(destination)
	b.sharing.trips = append(b.sharing.trips, Trip{from.index, to.index, b.number(from, "trip", amount).Float64()})
}

// FlowOf returns a commodity's flow on the arc in a result of the multiflow. It is 0 if the result has no solution.
func (a ArcRef) FlowOf(commodity string, r *Result) float64 {
	k := slices.IndexFunc(r.Commodities, func(own CommodityFlow) bool { return own.Name == commodity })
	if r.Status != StatusOptimal || k < 0 {
		return 0
	}
	i, isUsed := slices.BinarySearch(r.Commodities[k].Arcs, a.index+1)
	if !isUsed {
		return 0
	}
	return r.Commodities[k].Flows[i]
}

// Multiflow returns what has been built so far, with its commodities, yields or trips. The error is an [*Error].
// [NodeRef.Supply] and [NodeRef.Demand] give one commodity, named "flow". They do not mix with named ones or with trips.
func (b *Builder) Multiflow() (*Multiflow, error) {
	m := &Multiflow{Nodes: len(b.names), Names: slices.Clone(b.names), Trips: slices.Clone(b.sharing.trips)}
	for a, arc := range b.arcs {
		m.Arcs = append(m.Arcs, b.sharedArc(a, arc))
	}
	for v := range b.names {
		if t := b.throughputs[v]; t != nil {
			capacity := floatLimit(t.Capacity, t.Uncapacitated)
			m.NodeTerms = append(m.NodeTerms, NodeTerms{v, AllCommodities, t.Cost.Float64(), capacity})
		}
	}
	if err := cmp.Or(b.err, b.addSupplies(m), b.addTerms(m), m.Validate()); err != nil {
		return nil, err
	}
	return m, nil
}

func floatLimit(capacity Decimal, none bool) float64 {
	if none {
		return math.Inf(1)
	}
	return capacity.Float64()
}

func (b *Builder) sharedArc(a int, arc Arc) SharedArc {
	shared := SharedArc{
		Tail: arc.Tail, Head: arc.Head, Yield: 1,
		Cost: arc.Cost.Float64(), Lower: arc.Lower.Float64(), Capacity: floatLimit(arc.Upper, arc.Uncapacitated),
	}
	if yield, isSet := b.sharing.yields[a]; isSet {
		shared.Yield = yield
	}
	if len(b.sharing.trips) > 0 {
		shared.B, shared.Power = DefaultB, DefaultPower
	}
	if delay, isSet := b.sharing.delays[a]; isSet {
		shared.B, shared.Power = delay[0], delay[1]
	}
	return shared
}

func (b *Builder) addSupplies(m *Multiflow) error {
	isNamed := len(b.sharing.supplies)+len(m.Trips) > 0
	if !isNamed {
		m.Commodities = []string{"flow"}
	}
	for v, supply := range b.supplies {
		switch {
		case supply.Sign() == 0:
		case isNamed:
			return Errorf(CodeBadInput, "%v has a supply or a demand of no commodity, beside commodities or trips", NodeRef{b, v})
		default:
			m.Supplies = append(m.Supplies, Supply{Node: v, Amount: supply.Float64()})
		}
	}
	commodities, places := map[string]int{}, map[[2]int]int{}
	for _, own := range b.sharing.supplies {
		if _, known := commodities[own.commodity]; !known {
			commodities[own.commodity], m.Commodities = len(m.Commodities), append(m.Commodities, own.commodity)
		}
		key := [2]int{own.index, commodities[own.commodity]}
		if _, known := places[key]; !known {
			places[key], m.Supplies = len(m.Supplies), append(m.Supplies, Supply{Node: key[0], Commodity: key[1]})
		}
		m.Supplies[places[key]].Amount = own.value
	}
	return nil
}

func (b *Builder) addTerms(m *Multiflow) error {
	commodities, places := map[string]int{}, map[[2]int]int{}
	for k, name := range m.CommodityNames() {
		commodities[name] = k
	}
	for i, own := range slices.Concat(b.sharing.costs, b.sharing.limits) {
		k, known := commodities[own.commodity]
		if !known {
			return Errorf(CodeBadInput, "%v has terms for %.80q, which has no supply, demand or trip",
				ArcRef{b, own.index}, own.commodity)
		}
		key := [2]int{own.index, k}
		if _, known := places[key]; !known {
			places[key] = len(m.Terms)
			m.Terms = append(m.Terms, Terms{Arc: own.index, Commodity: k, Cost: m.Arcs[own.index].Cost, Capacity: math.Inf(1)})
		}
		if terms := &m.Terms[places[key]]; i < len(b.sharing.costs) {
			terms.Cost = own.value
		} else {
			terms.Capacity = own.value
		}
	}
	return nil
}

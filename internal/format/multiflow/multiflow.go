// Package multiflow makes a problem with commodities, yields or trips from the rows that the readers of tables have kept.
package multiflow

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// Applies reports whether a source's tables state more than a plain network.
func Applies(s *format.Source) bool {
	hasYield := func(row format.ArcRow) bool { return row.Yield != nil && *row.Yield != 1 }
	return IsShared(s) || slices.ContainsFunc(s.Sharing.Arcs, hasYield)
}

// IsShared reports whether commodities take effect: there are trips, or the supplies name two or more.
func IsShared(s *format.Source) bool { return len(s.Sharing.Trips) > 0 || len(supplied(s)) > 1 }

// supplied returns the commodities that have a supply or a demand, as they first appear.
func supplied(s *format.Source) (names []string) {
	seen := map[string]bool{"": true}
	for _, row := range s.Sharing.Nodes {
		if key := text.NameKey(row.Commodity); row.Supply.Sign() != 0 && !seen[key] {
			seen[key], names = true, append(names, row.Commodity)
		}
	}
	return names
}

// Settle warns of the columns that have taken no effect, and returns any fault that was waiting for that to be known.
// It is told whether commodities and periods take effect in a plan.
func Settle(s *format.Source, isShared, isTimed bool) error {
	hasTrips := len(s.Sharing.Trips) > 0
	isShared = isShared || IsShared(s)
	for _, column := range s.Sharing.Dormant {
		isUsed := isShared
		if column.NeedsTrips || column.NeedsPeriods {
			isUsed = column.NeedsTrips && hasTrips || column.NeedsPeriods && isTimed
		}
		switch {
		case isUsed && s.Layout != nil:
			s.Layout.Arcs.Drop(column.Heading)
			s.Layout.Nodes.Drop(column.Heading)
		case !isUsed && column.Warning != "":
			s.Warnings = append(s.Warnings, column.Warning)
		}
	}
	switch {
	case isTimed:
		return nil
	case hasTrips:
		return cmp.Or(s.Planning.Untimed, s.Sharing.Congested)
	case isShared:
		return s.Planning.Untimed
	}
	return cmp.Or(s.Planning.Untimed, s.Sharing.Unshared)
}

// assembly is a problem that is being put together.
type assembly struct {
	*format.Source
	plain    *network.Network // with an arc for each row
	m        *network.Multiflow
	isShared bool
	index    map[string]int // of the commodities, by their keys
}

// Assemble returns the problem that a plain network and its source's other rows state together.
func Assemble(s *format.Source, n *network.Network) (*network.Multiflow, error) {
	b := &assembly{Source: s, plain: n, isShared: IsShared(s), index: map[string]int{}}
	b.m = &network.Multiflow{Nodes: n.Nodes(), Names: n.Names, Trips: s.Sharing.Trips, Maximize: n.Maximize}
	b.m.Forbidden = map[int]float64{}
	b.nameCommodities()
	for _, step := range []func() error{b.admit, b.addSupplies, b.addArcs, b.addNodeTerms} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	for v := range s.Zones {
		b.m.Zones = append(b.m.Zones, v)
	}
	b.tellOfYields()
	return b.m, nil
}

// cannotHold starts its message with a row's place, which may be empty.
func cannotHold(place, what string) error {
	return format.BadInput("%sa problem with commodities, yields or trips cannot have %s", place, what)
}

func (b *assembly) admit() error {
	switch {
	case b.MaxFlow || b.plain.Kind == network.MaxFlow:
		return cannotHold("", "a source and a sink")
	case len(b.plain.Budgets) > 0:
		return cannotHold("", "budgets")
	case b.Zones > 0 && len(b.m.Trips) == 0:
		return format.BadInput("the zones of a TNTP file need trips, or the supplies of one commodity")
	}
	return nil
}

func (b *assembly) nameCommodities() {
	if len(b.m.Trips) == 0 {
		b.m.Balance, b.m.Commodities = b.plain.Balance, supplied(b.Source)
	}
	if len(b.m.Trips)+len(b.m.Commodities) == 0 {
		b.m.Commodities = []string{format.SoleCommodity}
	}
	for k, name := range b.m.CommodityNames() {
		b.index[text.NameKey(name)] = k
	}
}

// commodity returns the number of a row's commodity. One that has no supplies is added, with a warning.
func (b *assembly) commodity(place, name string) (int, error) {
	key := text.NameKey(name)
	if k, known := b.index[key]; known {
		return k, nil
	}
	if len(b.m.Trips) > 0 {
		return 0, format.BadInput("%sthe commodity %.40q is the origin of no trip", place, name)
	}
	b.Notef("%sthe commodity %.40q has no supply and no demand; is it misspelt?", place, name)
	b.index[key], b.m.Commodities = len(b.m.Commodities), append(b.m.Commodities, name)
	return b.index[key], nil
}

func (b *assembly) addSupplies() error {
	unnamed := b.plain.Supply.Slice(0, b.m.Nodes) // The plain network has the sums of all rows.
	for _, row := range b.Sharing.Nodes {
		if !b.isShared || row.Supply.Sign() == 0 {
			continue
		}
		if err := b.admitSupply(row.Place, row.Node, row.Commodity); err != nil {
			return err
		}
		k := b.index[text.NameKey(row.Commodity)]
		b.m.Supplies = append(b.m.Supplies, network.Supply{Node: row.Node, Commodity: k, Amount: row.Supply.Float64()})
		unnamed.Set(row.Node, unnamed.At(row.Node).Sub(row.Supply))
	}
	for v := range b.m.Nodes {
		if unnamed.At(v).Sign() == 0 {
			continue
		}
		if err := b.admitSupply("", v, ""); err != nil {
			return err
		}
		b.m.Supplies = append(b.m.Supplies, network.Supply{Node: v, Amount: unnamed.Float(v)})
	}
	return nil
}

func (b *assembly) admitSupply(place string, v int, commodity string) error {
	switch name := b.m.NodeName(v); {
	case len(b.m.Trips) > 0:
		return format.BadInput("%s%.40q has a supply or a demand, but a problem with trips has none", place, name)
	case b.isShared && commodity == "":
		return format.BadInput("%sthe supply or the demand of %.40q needs a commodity, since others have one", place, name)
	}
	return nil
}

// addNodeTerms gives the nodes their capacities and costs. A commodity's row with no cost has that of its node.
func (b *assembly) addNodeTerms() error {
	var own []format.NodeRow
	named := map[network.Throughput]int{} // The plain network has these too.
	for _, row := range b.Sharing.Nodes {
		if b.isShared && row.Commodity != "" && (row.HasCost || !row.Uncapacitated) {
			own = append(own, row)
			named[row.Throughput]++
		}
	}
	costs := map[int]float64{}
	for _, t := range b.plain.Throughputs {
		if named[t] > 0 {
			named[t]--
			continue
		}
		costs[t.Node] = t.Cost.Float64()
		b.m.NodeTerms = append(b.m.NodeTerms, nodeTerms(t, network.AllCommodities))
	}
	for _, row := range own {
		k, err := b.commodity(row.Place, row.Commodity)
		if err != nil {
			return err
		}
		terms := nodeTerms(row.Throughput, k)
		if !row.HasCost {
			terms.Cost = costs[row.Node]
		}
		b.m.NodeTerms = append(b.m.NodeTerms, terms)
	}
	return nil
}

func nodeTerms(t network.Throughput, commodity int) network.NodeTerms {
	capacity := limit(t.Capacity, t.Uncapacitated)
	return network.NodeTerms{Node: t.Node, Commodity: commodity, Cost: t.Cost.Float64(), Capacity: capacity}
}

func limit(capacity network.Decimal, none bool) float64 {
	if none {
		return math.Inf(1)
	}
	return capacity.Float64()
}

// tellOfYields says that yields have taken effect, since earlier releases left their columns unused.
func (b *assembly) tellOfYields() {
	lossy := slices.DeleteFunc(slices.Clone(b.m.Arcs), func(arc network.SharedArc) bool { return arc.Yield == 1 })
	if len(lossy) == 0 {
		return
	}
	byYield := func(x, y network.SharedArc) int { return cmp.Compare(x.Yield, y.Yield) }
	b.Notef("yields apply to %d of the %d arcs: from %v to %v arrives of each unit that leaves",
		len(lossy), len(b.m.Arcs), slices.MinFunc(lossy, byYield).Yield, slices.MaxFunc(lossy, byYield).Yield)
}

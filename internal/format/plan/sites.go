package plan

import (
	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

// siteList merges the rows that several tables have for one node and scope.
type siteList struct {
	*assembly
	places map[rowKey]int
}

func (b *assembly) addSites() error {
	list := siteList{b, make(map[rowKey]int, len(b.Planning.Sites))}
	b.p.Sites = make([]network.Site, 0, len(b.Planning.Sites))
	unlisted := b.plain.Supply.Slice(0, b.p.Nodes) // The plain network has the sums of all rows.
	for _, row := range b.Planning.Sites {
		unlisted.Set(row.Node, unlisted.At(row.Node).Sub(row.Net))
		if err := list.add(row); err != nil {
			return err
		}
	}
	for _, site := range b.plainSites(&unlisted) {
		if err := list.add(format.SiteRow{Site: site}); err != nil {
			return err
		}
	}
	return nil
}

// plainSites returns what only the plain network has of its nodes.
func (b *assembly) plainSites(supplies *network.Vector) (sites []network.Site) {
	for v := range supplies.Len() {
		if supply := supplies.At(v); supply.Sign() > 0 {
			sites = append(sites, network.Site{Node: v, Supply: &supply})
		} else if supply.Sign() < 0 {
			sites = append(sites, network.Site{Node: v, Demand: new(supply.Neg())})
		}
	}
	for k, t := range b.plain.Throughputs {
		site := network.Site{Node: t.Node}
		if t.Cost.Sign() != 0 {
			site.Cost = &t.Cost
		}
		if !t.Uncapacitated {
			site.Capacity = &t.Capacity
		}
		if !b.Planning.Listed[k] {
			sites = append(sites, site)
		}
	}
	return sites
}

func (l siteList) add(row format.SiteRow) error {
	row.Scope = l.scope(row.Place, row.Period, row.Commodity)
	if l.calendar == nil {
		row.Storage, row.HoldingCost, row.OpeningStock = nil, nil, nil
	}
	isGeneral := len(l.p.Commodities) > 0 && row.Commodity == ""
	if isGeneral && row.Period == "" && !hasAmount(row.Supply) { // Such a zero only fills its cell.
		row.Supply = nil
	}
	opening := row.OpeningStock
	row.OpeningStock = nil
	switch name := l.p.NodeName(row.Node); {
	case isGeneral && (hasAmount(row.Demand) || hasAmount(opening)):
		return format.BadInput("%sthe demand or the opening stock of %.40q needs a commodity, since others have one",
			row.Place, name)
	case !hasAmount(opening):
		return l.merge(row)
	case row.Period != "" && row.Period != l.p.Periods[0]:
		return format.BadInput("%s%.40q has an opening stock in %.40q, but that is the stock before the first period, %.40q",
			row.Place, name, row.Period, l.p.Periods[0])
	}
	stock := network.Site{Node: row.Node, Scope: network.Scope{Commodity: row.Commodity}, OpeningStock: opening}
	if err := l.merge(format.SiteRow{Site: stock, Place: row.Place}); err != nil {
		return err
	}
	return l.merge(row)
}

var siteColumns = [...]string{
	network.ColumnSupply, network.ColumnDemand, network.ColumnProductionCost, network.ColumnPenalty, network.ColumnCapacity,
	network.ColumnCost, network.ColumnStorage, network.ColumnHoldingCost, network.ColumnOpeningStock,
}

// cellsOf goes by siteColumns.
func cellsOf(s *network.Site) [len(siteColumns)]**network.Decimal {
	return [...]**network.Decimal{
		&s.Supply, &s.Demand, &s.ProductionCost, &s.Penalty, &s.Capacity, &s.Cost, &s.Storage, &s.HoldingCost, &s.OpeningStock,
	}
}

// merge refuses a second value. A cost or a limit may be repeated as it is, and a zero amount yields to any other.
func (l siteList) merge(row format.SiteRow) error {
	key := rowKey{row.Node, row.Scope}
	place, known := l.places[key]
	if !known {
		l.places[key], l.p.Sites = len(l.p.Sites), append(l.p.Sites, row.Site)
		return nil
	}
	earlier := cellsOf(&l.p.Sites[place])
	for c, cell := range cellsOf(&row.Site) {
		column, value, first := siteColumns[c], *cell, *earlier[c]
		isAmount := column == network.ColumnSupply || column == network.ColumnDemand || column == network.ColumnOpeningStock
		switch {
		case value == nil:
		case first == nil || isAmount && first.Sign() == 0:
			*earlier[c] = value
		case isAmount && value.Sign() != 0 || !isAmount && value.Cmp(*first) != 0:
			return format.BadInput("%s%.40q has its %s%v already; give it one value for each period and commodity",
				row.Place, l.p.NodeName(row.Node), column, row.Scope)
		}
	}
	return nil
}

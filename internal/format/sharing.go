package format

import (
	"fmt"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// Sharing is what tables say of commodities, yields and trips. Only the last table shows whether commodities
// take effect, so the rows are read into a plain network as ever, and this is kept beside it.
type Sharing struct {
	// Arcs goes by the plain network's arcs. It ends at the last one whose table has such columns.
	Arcs  []ArcRow
	Nodes []NodeRow
	Trips []network.Trip
	// Dormant has the columns that may yet turn out to be unused.
	Dormant []Dormant
	// Unshared is the first fault of the tables if commodities do not take effect, and Congested if there are trips.
	Unshared, Congested error
}

// ArcRow is what a plain network cannot keep of a row of arcs. A nil number is an empty cell.
type ArcRow struct {
	// Place starts a message about the row.
	Place           string
	Commodity       string
	Yield, B, Power *float64
	// Period is spelt as the file has it.
	Period   Label
	LeadTime *network.Decimal
	// LacksCost and LacksDirection say that those cells are empty, and HasCapacity and HasLower that those are not.
	LacksCost, LacksDirection, HasCapacity, HasLower bool
}

// NodeRow is a node's supply, or its capacity and cost, for one commodity or for none.
type NodeRow struct {
	network.Throughput
	Place     string
	Commodity string
	Supply    network.Decimal
	HasCost   bool
}

// Dormant is a column that takes effect only with commodities, only with trips, or only with periods.
type Dormant struct {
	Heading                  string
	NeedsTrips, NeedsPeriods bool
	// Warning is given if it takes none. It is empty for a format's own column.
	Warning string
}

// SoleCommodity names the commodity of a problem that has yields, and no name for what flows.
const SoleCommodity = "flow"

// AdmitCommodities counts the nodes and the arcs once for each commodity. Trips go on paths, so each counts as one arc.
func (l *Limits) AdmitCommodities(m *network.Multiflow) error {
	copies := int64(max(len(m.Commodities), 1))
	err := l.AdmitSize(copies*int64(m.Nodes), copies*int64(len(m.Arcs))+int64(len(m.Trips)))
	if err == nil {
		return nil
	}
	counted := fmt.Sprintf("each node and arc counts once for each of the %d commodities", copies)
	if len(m.Trips) > 0 {
		counted = "each trip counts as an arc"
	}
	return TooLarge("%v; %s", err, counted)
}

// Select keeps only the rows at some indices, in their order.
func (c *Carried) Select(indices []int) {
	rows := make([][]carriedCell, len(indices))
	for i, index := range indices {
		if index < len(c.rows) {
			rows[i] = c.rows[index]
		}
	}
	c.rows = rows
}

// Drop removes the column with a heading, if there is one.
func (c *Carried) Drop(heading string) {
	column := slices.Index(c.Headings, heading)
	if column < 0 {
		return
	}
	c.Headings = slices.Delete(c.Headings, column, column+1)
	for i, row := range c.rows {
		c.rows[i] = slices.DeleteFunc(row, func(cell carriedCell) bool { return cell.column == column })
		for k, cell := range c.rows[i] {
			if cell.column > column {
				c.rows[i][k].column--
			}
		}
	}
}

// AddTrip adds a trip between two of a network's nodes, within the limits. The error has no place.
func (s *Source) AddTrip(n *Named, origin, destination string, amount network.Decimal) error {
	for _, name := range [...]string{origin, destination} {
		if !n.Has(name) {
			return fmt.Errorf("the trip has the end %.40q, which is no node of the network", name)
		}
	}
	if amount.Sign() < 0 {
		return fmt.Errorf("the trip's amount %v is negative", amount)
	}
	trip := network.Trip{Amount: amount.Float64()}
	trip.Origin, _ = n.Node(origin)
	trip.Destination, _ = n.Node(destination)
	s.Sharing.Trips = append(s.Sharing.Trips, trip)
	return s.Limits.AdmitSize(int64(n.Nodes()), int64(n.Arcs()+len(s.Sharing.Trips)))
}

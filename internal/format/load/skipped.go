package load

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/plan"
	"github.com/flowd-engine/flowd/internal/format/table"
	"github.com/flowd-engine/flowd/network"
)

// admitUnusedRoles refuses a role that was given to no heading, since the column that was meant has then been dropped.
func admitUnusedRoles(s *format.Source) error {
	for _, a := range s.Columns {
		switch {
		case a.Used || s.WithScenarios && table.IsScenarioRole(a.Role):
		case a.Role == table.Ignore:
			s.Notef("there is no column or sheet %.80q to ignore", a.Heading)
		default:
			return network.Errorf(network.CodeBadOption, "column makes %.80q the %s, "+
				"but no table that has such a role has that heading", a.Heading, a.Role)
		}
	}
	return nil
}

// admitSkipped refuses a network that lacks what it needs most, while numbers that may be just that were not used.
func admitSkipped(s *format.Source, n *network.Network) error {
	if len(s.Skipped) == 0 || len(s.Sharing.Trips) > 0 {
		return nil
	}
	if plan.IsTimed(s) { // The columns that need periods have been noted too, in case there were none.
		s.Skipped = slices.DeleteFunc(s.Skipped, func(skipped format.Skipped) bool {
			isIt := func(column format.Dormant) bool { return column.NeedsPeriods && column.Heading == skipped.Name }
			return slices.ContainsFunc(s.Sharing.Dormant, isIt)
		})
	}
	supplies, demands := sidesOf(s, n)
	lack, role := "supplies", "supply"
	if supplies {
		lack, role = "demands", "demand"
	}
	mayBeIt := func(skipped format.Skipped) bool {
		// Numbers beside arcs are rarely supplies, so they count only if nothing else could make flow move.
		return !skipped.Unrelated && (!skipped.OfArcs || !supplies && !demands && !mayCirculate(n))
	}
	switch maxFlow := s.MaxFlow || n.Kind == network.MaxFlow; {
	case maxFlow && !format.HasCapacities(n):
		lack, role = "capacities", "capacity"
		mayBeIt = func(skipped format.Skipped) bool { return skipped.OfArcs }
	case maxFlow || supplies && demands:
		return nil
	}
	k := slices.IndexFunc(s.Skipped, mayBeIt)
	if k < 0 {
		return nil
	}
	skipped := s.Skipped[k]
	if skipped.Name == "" {
		return format.BadInput("the problem has no %s, and %s holds numbers but has no heading; give it one", lack, skipped.Noun)
	}
	return format.BadInput("the problem has no %s, and the %s %.80q holds numbers that are not used; "+
		"give them a role, as in --column '%.80[3]s=%s', or set them aside with --column '%.80[3]s=ignore'",
		lack, skipped.Noun, skipped.Name, role)
}

// mayCirculate reports whether a negative cost or a lower bound may call for flow.
func mayCirculate(n *network.Network) bool {
	for a := range n.Arcs() {
		if n.Cost.At(a).Sign() < 0 || n.Lower.At(a).Sign() != 0 {
			return true
		}
	}
	return false
}

// sidesOf reports whether the tables so far have any supply or opening stock, and whether they have any demand.
// The network has only sums, in which a supply may hide a demand.
func sidesOf(s *format.Source, n *network.Network) (supplies, demands bool) {
	supplies, demands = format.SidesOf(n)
	isTimed := plan.IsTimed(s)
	for _, row := range s.Planning.Sites {
		supplies = supplies || isPositive(row.Supply) || isTimed && isPositive(row.OpeningStock)
		demands = demands || isPositive(row.Demand)
	}
	return supplies, demands
}

func isPositive(d *network.Decimal) bool { return d != nil && d.Sign() > 0 }

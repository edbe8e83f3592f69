package network

import (
	"cmp"
	"fmt"
	"slices"
)

// planIndex is a valid plan whose rows can be looked up.
type planIndex struct {
	*Plan
	lanes *rowIndex[Lane]
	sites *rowIndex[Site]
}

// Validate returns an [*Error] that names the first thing wrong with the plan.
func (p *Plan) Validate() error {
	_, err := p.indexed()
	return err
}

func (p *Plan) indexed() (x planIndex, err error) {
	if err := p.validateShape(); err != nil {
		return x, err
	}
	x.Plan = p
	x.lanes, err = indexRows(p, "lanes", p.Lanes, len(p.Arcs))
	if err == nil {
		x.sites, err = indexRows(p, "sites", p.Sites, p.Nodes)
	}
	for i := 0; err == nil && i < len(p.Lanes); i++ {
		err = x.validateLane(&p.Lanes[i])
	}
	for i := 0; err == nil && i < len(p.Sites); i++ {
		err = p.validateSite(&p.Sites[i])
	}
	return x, err
}

// span returns the number of periods, of which there is always one.
func (p *Plan) span() int { return max(len(p.Periods), 1) }

func (p *Plan) validateShape() error {
	const mostCopies = 8 // of a node or an arc, in one period of the expansion
	switch {
	case p.Nodes < 0 || p.Nodes+len(p.Arcs) > maxElements/mostCopies/p.span():
		return Errorf(CodeTooLarge, "%d nodes and %d arcs in %d periods are past the limit of %d together",
			p.Nodes, len(p.Arcs), p.span(), maxElements/mostCopies)
	case p.Names != nil && len(p.Names) != p.Nodes:
		return Errorf(CodeBadInput, "there are %d names for %d nodes", len(p.Names), p.Nodes)
	case slices.Contains(p.Periods, "") || slices.Contains(p.Commodities, ""):
		return Errorf(CodeBadInput, "each period and each commodity needs a name")
	case !slices.Contains([]Balance{"", BalanceExact, BalanceSupplyLimit, BalanceDemandLimit, BalanceMost}, p.Balance):
		return Errorf(CodeBadInput, "%.40q is no kind of balance", p.Balance)
	}
	for a, arc := range p.Arcs {
		if uint(arc.Tail) >= uint(p.Nodes) || uint(arc.Head) >= uint(p.Nodes) {
			return Errorf(CodeBadInput, "arc %d joins nodes %d and %d, but the nodes are 1 to %d",
				a+1, arc.Tail+1, arc.Head+1, p.Nodes)
		}
	}
	return cmp.Or(distinct("nodes", p.Names), distinct("periods", p.Periods), distinct("commodities", p.Commodities))
}

// IsInf reports whether d is plus infinity, which a [Plan] takes for no limit, or for a cost that forbids.
func (d Decimal) IsInf() bool { return d.large == plusInfinity }

// These report whether a value, which may be missing, is of a kind.
func isNumber(d *Decimal) bool { return d == nil || d.isFinite() }
func isAmount(d *Decimal) bool { return d == nil || d.isFinite() && d.Sign() >= 0 }
func isLimit(d *Decimal) bool  { return isAmount(d) || d.IsInf() }
func isGiven(d *Decimal) bool  { return d != nil && !d.IsInf() }

func orZero(d *Decimal) Decimal {
	if d == nil {
		return Decimal{}
	}
	return *d
}

func (x planIndex) validateLane(l *Lane) error {
	_, isWhole := orZero(l.LeadTime).Units(0)
	pays := isGiven(l.Cost) && x.asCost(l.Cost).Sign() < 0
	var fault string
	switch twoWay := x.Arcs[l.Arc].Undirected; {
	case isGiven(l.Cost) && !isNumber(l.Cost) || isGiven(l.Capacity) && !isNumber(l.Capacity) || !isNumber(l.Lower):
		fault = "a cost or a bound that is no number"
	case l.Yield != nil && (!l.Yield.isFinite() || l.Yield.Sign() <= 0):
		fault = fmt.Sprintf("the yield %v, which must be positive", l.Yield)
	case !isWhole || !isAmount(l.LeadTime):
		fault = fmt.Sprintf("the lead time %v, which must be a whole number of periods", l.LeadTime)
	case l.Delay() > 0 && len(x.Periods) == 0:
		fault = "a lead time, but there are no periods"
	case l.Commodity != "" && (l.Yield != nil || l.LeadTime != nil):
		fault = "a yield or a lead time of its own, but all commodities share those"
	case twoWay && (l.Delay() > 0 || l.HasYield() || orZero(l.Lower).Sign() != 0 || pays):
		fault = "a lead time, a yield, a lower bound, a negative cost or a gain, and so cannot be undirected"
	default:
		fault = x.crossedBounds(l)
	}
	if fault == "" {
		return nil
	}
	arc := x.Arcs[l.Arc]
	return Errorf(CodeBadInput, "the lane from %.80q to %.80q%v has %s",
		x.NodeName(arc.Tail), x.NodeName(arc.Head), l.Scope, fault)
}

// crossedBounds says what is wrong with a row's bounds, once it has inherited those that it lacks.
func (x planIndex) crossedBounds(l *Lane) string {
	values := *l
	if l.Period != "" && (l.Lower != nil || l.Capacity != nil) {
		values = l.over(x.lanes.at(l.Arc, everyPeriod, slices.Index(x.Commodities, l.Commodity)))
	}
	if lower := orZero(values.Lower); isGiven(values.Capacity) && values.Capacity.Cmp(lower) < 0 {
		return fmt.Sprintf("the capacity %v, below its lower bound %v", values.Capacity, lower)
	}
	return ""
}

func (p *Plan) validateSite(s *Site) error {
	var fault string
	switch hasStock := orZero(s.OpeningStock).Sign() != 0; {
	case !isAmount(s.Supply) || !isAmount(s.Demand) || !isAmount(s.OpeningStock):
		fault = "a supply, a demand or an opening stock that is negative or not finite"
	case !isLimit(s.Capacity) || !isLimit(s.Storage) || !isLimit(s.Penalty):
		fault = "a capacity, a storage or a penalty that is negative"
	case !isNumber(s.Cost) || !isNumber(s.ProductionCost) || !isNumber(s.HoldingCost):
		fault = "a cost that is not finite"
	case len(p.Periods) == 0 && (hasStock || s.Storage != nil || s.HoldingCost != nil):
		fault = "storage, a holding cost or an opening stock, but there are no periods"
	case s.OpeningStock != nil && s.Period != "":
		fault = "an opening stock, which belongs to no period"
	case len(p.Commodities) > 0 && s.Commodity == "" && (hasStock || orZero(s.Demand).Sign() != 0):
		fault = "a demand or an opening stock, which needs a commodity"
	default:
		return nil
	}
	return Errorf(CodeBadInput, "the site %.80q%v has %s", p.NodeName(s.Node), s.Scope, fault)
}

// asCost turns the cost of a lane or of handling, which may be a gain, into a cost; or back.
func (p *Plan) asCost(d *Decimal) Decimal {
	if p.Maximize {
		return orZero(d).Neg()
	}
	return orZero(d)
}

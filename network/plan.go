package network

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
)

// Plan is a planner's tables: lanes and sites whose values may differ by period and by commodity.
// [Plan.Expand] says what it means. With no commodities and no yields it is solved exactly.
type Plan struct {
	// Nodes is their number. Names, if set, has a different one for each.
	Nodes int
	Names []string
	Arcs  []PlanArc
	// Periods are in order. Either list may be empty.
	Periods, Commodities []string

	// Lanes has at most one row for an arc and a scope, and Sites for a node and a scope.
	Lanes []Lane
	Sites []Site

	// Maximize says that the costs of lanes, and of handling at sites, are gains. The other costs stay costs.
	Maximize bool
	// Balance, if set, applies where the options give none.
	Balance Balance
}

// PlanArc is one arc of a [Plan]. An undirected one may be used either way, within one capacity.
type PlanArc struct {
	Tail, Head int
	Undirected bool
}

// Scope says where a row holds. An empty name stands for every period, or for every commodity.
//
// A row for one period replaces the values that it has, and inherits the rest. A row for every commodity gives limits
// that all share, and costs that each pays. A row for one commodity gives it costs of its own, and further limits.
type Scope struct {
	Period    string `json:"period,omitempty"`
	Commodity string `json:"commodity,omitempty"`
}

// Lane is a row of values for an arc. A nil value is inherited, and a capacity of plus infinity is no limit.
type Lane struct {
	Arc int
	Scope
	// The arc is open where it has a finite Cost. Its cost and limits count what leaves.
	Cost, Capacity, Lower *Decimal
	// Yield is what arrives of each unit, and LeadTime how many periods later. All commodities share them.
	// Nothing leaves that would arrive after the last period.
	Yield, LeadTime *Decimal
}

// Site is a row of values for a node. A nil value is inherited, and a limit of plus infinity is none.
type Site struct {
	Node int
	Scope
	// Supply and Demand are for each period, and are not negative. ProductionCost is for each unit of supply that is used.
	Supply, Demand, ProductionCost *Decimal
	// Penalty, if it is finite, lets demand go unmet at that cost a unit. What is unmet is not carried over.
	Penalty *Decimal
	// Capacity and Cost apply to what arrives over arcs.
	Capacity, Cost *Decimal
	// Storage is the most stock at the end of a period, and HoldingCost the cost of a unit of it.
	// A node with neither keeps no stock.
	Storage, HoldingCost *Decimal
	// OpeningStock is there before the first period, and must be sent on or kept. Its row names no period.
	OpeningStock *Decimal
}

// over returns the row with the values that it lacks taken from another.
func (l Lane) over(base Lane) Lane {
	l.Cost, l.Capacity, l.Lower = cmp.Or(l.Cost, base.Cost), cmp.Or(l.Capacity, base.Capacity), cmp.Or(l.Lower, base.Lower)
	l.Yield, l.LeadTime = cmp.Or(l.Yield, base.Yield), cmp.Or(l.LeadTime, base.LeadTime)
	return l
}

func (s Site) over(base Site) Site {
	s.Supply, s.Demand = cmp.Or(s.Supply, base.Supply), cmp.Or(s.Demand, base.Demand)
	s.ProductionCost, s.Penalty = cmp.Or(s.ProductionCost, base.ProductionCost), cmp.Or(s.Penalty, base.Penalty)
	s.Capacity, s.Cost = cmp.Or(s.Capacity, base.Capacity), cmp.Or(s.Cost, base.Cost)
	s.Storage, s.HoldingCost = cmp.Or(s.Storage, base.Storage), cmp.Or(s.HoldingCost, base.HoldingCost)
	s.OpeningStock = cmp.Or(s.OpeningStock, base.OpeningStock)
	return s
}

func (l Lane) key() (int, Scope) { return l.Arc, l.Scope }
func (s Site) key() (int, Scope) { return s.Node, s.Scope }

// Delay returns the lead time of a valid row.
func (l Lane) Delay() int {
	if l.LeadTime == nil {
		return 0
	}
	periods, _ := l.LeadTime.Units(0)
	return int(min(periods, maxElements))
}

// HasYield reports whether more or less arrives than leaves.
func (l Lane) HasYield() bool { return l.Yield != nil && l.Yield.Cmp(Decimal{small: 1}) != 0 }

// Size returns the numbers of nodes and arcs, without regard to the periods and the commodities.
func (p *Plan) Size() (nodes, arcs int) { return p.Nodes, len(p.Arcs) }

// NodeName returns the name of node v, or its number from 1.
func (p *Plan) NodeName(v int) string {
	if p.Names == nil {
		return strconv.Itoa(v + 1)
	}
	return p.Names[v]
}

// Scope returns the names of a period and of a commodity, which may be [AllCommodities].
func (p *Plan) Scope(period, commodity int) (s Scope) {
	if len(p.Periods) > 0 {
		s.Period = p.Periods[period]
	}
	if len(p.Commodities) > 0 && commodity != AllCommodities {
		s.Commodity = p.Commodities[commodity]
	}
	return s
}

// String returns the words that follow a thing in a message, as in " for Ale in March".
func (s Scope) String() (words string) {
	if s.Commodity != "" {
		words = fmt.Sprintf(" for %.60s", s.Commodity)
	}
	if s.Period != "" {
		words += fmt.Sprintf(" in %.60s", s.Period)
	}
	return words
}

// asked returns the problem with a question in its own fields.
func (p *Plan) asked(q Question) *Plan {
	plan := *p
	plan.Maximize = p.Maximize || q.Maximize
	if q.Undirected {
		plan.Arcs = slices.Clone(p.Arcs)
		for a := range plan.Arcs {
			plan.Arcs[a].Undirected = true
		}
	}
	return &plan
}

// planRow is a [Lane] or a [Site].
type planRow[R any] interface {
	over(base R) R
	key() (index int, _ Scope)
}

// rowIndex finds the rows of an arc or of a node.
type rowIndex[R planRow[R]] struct {
	// general has the row for every period and commodity. special is nil unless there are others, and then goes by slot.
	general     []*R
	special     [][]*R
	commodities int
}

// everyPeriod stands in place of a period, as [AllCommodities] does in place of a commodity.
const everyPeriod = -1

func (x *rowIndex[R]) slot(t, k int) int { return (t+1)*(x.commodities+1) + k + 1 }

func indexRows[R planRow[R]](p *Plan, noun string, rows []R, count int) (*rowIndex[R], error) {
	x := &rowIndex[R]{general: make([]*R, count), special: make([][]*R, count), commodities: len(p.Commodities)}
	periods, commodities := numbersOf(p.Periods), numbersOf(p.Commodities)
	for i := range rows {
		index, scope := rows[i].key()
		t, isPeriod := periods[scope.Period]
		k, isCommodity := commodities[scope.Commodity]
		if uint(index) >= uint(count) || !isPeriod || !isCommodity {
			return nil, Errorf(CodeBadInput, "row %d of the %s is of an unknown arc, node, period or commodity", i+1, noun)
		}
		place := &x.general[index]
		if scope != (Scope{}) {
			if x.special[index] == nil {
				x.special[index] = make([]*R, x.slot(len(p.Periods), AllCommodities))
			}
			place = &x.special[index][x.slot(t, k)]
		}
		if *place != nil {
			return nil, Errorf(CodeBadInput, "row %d of the %s repeats an earlier one", i+1, noun)
		}
		*place = &rows[i]
	}
	return x, nil
}

// numbersOf numbers some names from 0, and the empty one −1.
func numbersOf(names []string) map[string]int {
	numbers := map[string]int{"": -1}
	for i, name := range names {
		numbers[name] = i
	}
	return numbers
}

// at returns the values that hold in a period: those that all commodities share, or one commodity's own.
func (x *rowIndex[R]) at(index, t, k int) (values R) {
	always, special := x.general[index], x.special[index]
	if k != AllCommodities {
		if special == nil || k >= x.commodities {
			return values
		}
		always = special[x.slot(everyPeriod, k)]
	}
	if always != nil {
		values = *always
	}
	if slot := x.slot(t, k); slot < len(special) && special[slot] != nil {
		return (*special[slot]).over(values)
	}
	return values
}

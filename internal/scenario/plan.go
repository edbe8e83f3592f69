package scenario

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// sheet is the rows of a plan's lanes, or of its sites.
type sheet[R any] struct {
	rows []R
	// places has the rows of each arc or node.
	places  [][]int
	periods []string

	newRow  func(index int, s network.Scope) R
	scopeOf func(*R) network.Scope
	cellOf  func(row *R, column string) **network.Decimal
}

// planDraft is the draft of a plan. Values are replaced, and never written to, so only the rows are copied.
type planDraft struct {
	plan  network.Plan
	lanes sheet[network.Lane]
	sites sheet[network.Site]
}

func newPlanDraft(p *network.Plan) *planDraft {
	d := &planDraft{plan: *p}
	d.lanes = sheet[network.Lane]{
		rows: slices.Clone(p.Lanes), places: make([][]int, len(p.Arcs)), periods: p.Periods, cellOf: laneCell,
		newRow:  func(a int, s network.Scope) network.Lane { return network.Lane{Arc: a, Scope: s} },
		scopeOf: func(l *network.Lane) network.Scope { return l.Scope },
	}
	d.sites = sheet[network.Site]{
		rows: slices.Clone(p.Sites), places: make([][]int, p.Nodes), periods: p.Periods, cellOf: siteCell,
		newRow:  func(v int, s network.Scope) network.Site { return network.Site{Node: v, Scope: s} },
		scopeOf: func(s *network.Site) network.Scope { return s.Scope },
	}
	for i, lane := range p.Lanes {
		d.lanes.places[lane.Arc] = append(d.lanes.places[lane.Arc], i)
	}
	for i, site := range p.Sites {
		d.sites.places[site.Node] = append(d.sites.places[site.Node], i)
	}
	return d
}

func laneCell(l *network.Lane, column string) **network.Decimal {
	switch column {
	case network.ColumnCost:
		return &l.Cost
	case network.ColumnCapacity:
		return &l.Capacity
	case network.ColumnLower:
		return &l.Lower
	case network.ColumnLeadTime:
		return &l.LeadTime
	}
	return &l.Yield
}

func siteCell(s *network.Site, column string) **network.Decimal {
	cells := [...]**network.Decimal{
		&s.Supply, &s.Demand, &s.Capacity, &s.Cost, &s.ProductionCost, &s.Penalty, &s.Storage, &s.HoldingCost, &s.OpeningStock,
	}
	return cells[slices.Index(nodeColumns, column)]
}

func (d *planDraft) problem() network.Problem {
	d.plan.Lanes, d.plan.Sites = d.lanes.rows, d.sites.rows
	return &d.plan
}

// find returns the row of a scope, or nil.
func (s *sheet[R]) find(index int, scope network.Scope) *R {
	for _, i := range s.places[index] {
		if s.scopeOf(&s.rows[i]) == scope {
			return &s.rows[i]
		}
	}
	return nil
}

// value returns the value that a scope has, or inherits from its row for every period.
func (s *sheet[R]) value(index int, scope network.Scope, column string) *network.Decimal {
	for _, from := range []network.Scope{scope, {Commodity: scope.Commodity}} {
		if row := s.find(index, from); row != nil && *s.cellOf(row, column) != nil {
			return *s.cellOf(row, column)
		}
	}
	return nil
}

func (s *sheet[R]) write(index int, scope network.Scope, column string, value *network.Decimal) {
	if s.find(index, scope) == nil {
		s.places[index], s.rows = append(s.places[index], len(s.rows)), append(s.rows, s.newRow(index, scope))
	}
	*s.cellOf(s.find(index, scope), column) = value
}

// holders returns the commodities that have values of their own in a column, and whether any row has one for all.
func (s *sheet[R]) holders(index int, column string) (commodities []string, isShared bool) {
	for _, i := range s.places[index] {
		switch commodity := s.scopeOf(&s.rows[i]).Commodity; {
		case *s.cellOf(&s.rows[i], column) == nil:
		case commodity == "":
			isShared = true
		case !slices.Contains(commodities, commodity):
			commodities = append(commodities, commodity)
		}
	}
	return commodities, isShared
}

// isPrice reports whether a commodity inherits a column's shared value. It inherits no limit, since that holds for the total.
func isPrice(column string) bool {
	return slices.Contains([]string{
		network.ColumnCost, network.ColumnProductionCost, network.ColumnPenalty, network.ColumnHoldingCost,
	}, column)
}

// commoditiesFor returns those whose values a rule changes if it names none. The empty name stands for the shared value.
func (s *sheet[R]) commoditiesFor(index int, setting network.Setting) []string {
	own, isShared := s.holders(index, setting.Column)
	isAmount := slices.Contains([]string{network.ColumnSupply, network.ColumnDemand, network.ColumnOpeningStock}, setting.Column)
	switch {
	case setting.Relative || isPrice(setting.Column) || isAmount && setting.Value.Sign() == 0:
		return append(own, "")
	case isAmount && len(own) > 0 && (!isShared || setting.Column != network.ColumnSupply):
		return own
	}
	return []string{""}
}

// change applies a setting to an arc or a node, and reports whether it found a value to change.
// With keepsClosed it writes only where there is a value, since a lane is open just where it has a cost.
func (s *sheet[R]) change(index int, r *rule, setting network.Setting, keepsClosed bool) (found bool) {
	column, commodities, periods := setting.Column, r.commodities, r.periods
	if commodities == nil {
		commodities = s.commoditiesFor(index, setting)
	}
	if column == network.ColumnOpeningStock {
		periods = nil
	}
	apply := func(old *network.Decimal, write func(*network.Decimal)) {
		if value, has := changedIn(old, setting); has && (old != nil || !keepsClosed) {
			write(value)
			found = true
		}
	}
	for _, commodity := range commodities {
		inherits := r.commodities != nil && isPrice(column)
		if periods == nil && !inherits {
			s.changeRows(index, commodity, column, apply)
			continue
		}
		for _, period := range s.eachOf(periods) {
			scope := network.Scope{Period: period, Commodity: commodity}
			old := s.value(index, scope, column)
			if old == nil && inherits {
				old = s.value(index, network.Scope{Period: period}, column)
			}
			if old != nil || commodity == "" || r.commodities != nil || !isPrice(column) {
				apply(old, func(value *network.Decimal) { s.write(index, scope, column, value) })
			}
		}
	}
	return found
}

// eachOf returns some periods, or else all of them.
func (s *sheet[R]) eachOf(periods []string) []string {
	if periods == nil && len(s.periods) > 0 {
		return s.periods
	}
	return orAll(periods)
}

// changeRows changes a commodity's value in each row that has one, and in that for every period.
func (s *sheet[R]) changeRows(index int, commodity, column string, apply func(*network.Decimal, func(*network.Decimal))) {
	for _, i := range s.places[index] {
		scope, cell := s.scopeOf(&s.rows[i]), s.cellOf(&s.rows[i], column)
		if scope.Commodity == commodity && scope.Period != "" && *cell != nil {
			apply(*cell, func(value *network.Decimal) { *cell = value })
		}
	}
	always := network.Scope{Commodity: commodity}
	apply(s.value(index, always, column), func(value *network.Decimal) { s.write(index, always, column, value) })
}

// changedIn is changed for a plan, which keeps a loss as a yield.
func changedIn(old *network.Decimal, s network.Setting) (_ *network.Decimal, found bool) {
	one := network.NewDecimal(1, 0)
	switch s.Column {
	case network.ColumnYield:
		return changed(cmp.Or(old, &one), s)
	case network.ColumnLoss:
		loss, _ := changed(new(one.Sub(*cmp.Or(old, &one))), s)
		return new(one.Sub(*loss)), old != nil || !s.Relative
	}
	return changed(old, s)
}

func (d *planDraft) set(r *rule, s network.Setting) (found bool) {
	for _, index := range r.indices {
		if r.ofArcs {
			isEverywhere := r.periods == nil && r.commodities == nil
			found = d.lanes.change(index, r, s, s.Column == network.ColumnCost && (isEverywhere || s.Value.IsInf())) || found
		} else {
			found = d.sites.change(index, r, s, false) || found
		}
	}
	return found
}

func (d *planDraft) close(arcs, nodes []closure) {
	for _, c := range arcs {
		d.closeLane(c.index, c.Scope)
	}
	closed := map[int][]network.Scope{}
	for _, c := range nodes {
		closed[c.index] = append(closed[c.index], c.Scope)
	}
	for a, arc := range d.plan.Arcs {
		for _, scope := range closed[arc.Tail] {
			d.closeLane(a, scope)
		}
		for _, scope := range closed[arc.Head] {
			d.closeArrivals(a, scope)
		}
	}
}

func (d *planDraft) closeLane(a int, scope network.Scope) {
	r := &rule{ofArcs: true, indices: []int{a}}
	if scope.Period != "" {
		r.periods = []string{scope.Period}
	}
	if scope.Commodity != "" {
		r.commodities = []string{scope.Commodity}
	}
	d.set(r, network.Setting{Column: network.ColumnCost, Value: network.FloatDecimal(math.Inf(1))})
}

// closeArrivals closes a lane to what would arrive in a scope.
func (d *planDraft) closeArrivals(a int, scope network.Scope) {
	if scope.Period == "" {
		d.closeLane(a, scope)
		return
	}
	then := slices.Index(d.plan.Periods, scope.Period)
	for t, period := range d.plan.Periods {
		lane := network.Lane{LeadTime: d.lanes.value(a, network.Scope{Period: period}, network.ColumnLeadTime)}
		if t+lane.Delay() == then {
			d.closeLane(a, network.Scope{Period: period, Commodity: scope.Commodity})
		}
	}
}

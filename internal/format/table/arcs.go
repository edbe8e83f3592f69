package table

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// IsGuessedArcHeader reports whether a row heads arcs in other words than from and to, as "Plant, Customer, Cost" does.
func IsGuessedArcHeader(r grid.Row, columns []column) bool {
	keys := KeysOf(r)
	either := func(c int) func(string) bool {
		return func(key string) bool { return columns[c].IsMeant(key) || columns[c].isGuessed(key) }
	}
	from := slices.IndexFunc(keys, either(arcFrom))
	return from >= 0 && slices.ContainsFunc(keys[from+1:], either(arcTo)) && HasCosts(r)
}

// HasCosts reports whether a header has a heading that may mean the cost.
func HasCosts(header grid.Row) bool {
	cost := ArcColumns[ArcCost]
	return slices.ContainsFunc(KeysOf(header), func(key string) bool { return cost.IsMeant(key) || cost.isGuessed(key) })
}

// arcTable reads tables of arcs into one network.
type arcTable struct {
	*Table
	n        format.Named
	supplied map[int]bool
	// earlier has the ends of the arcs of earlier tables.
	earlier map[[2]int]bool
	// doubtful has the rows that give totals, unless a node turns out to have their name.
	doubtful []doubtfulRow
}

type doubtfulRow struct {
	name, warning string
	supply        network.Decimal
}

// ReadArcs reads one table, or the several sheets over which a workbook spreads its arcs.
func ReadArcs(s *format.Source, tables ...*Table) (network.Problem, error) {
	r := &arcTable{supplied: map[int]bool{}, earlier: map[[2]int]bool{}}
	for _, t := range tables {
		r.Table = t
		for a, tail := range r.n.Tail {
			r.earlier[[2]int{int(tail), int(r.n.Head[a])}] = true
		}
		if err := t.begin(s); err != nil {
			return nil, err
		}
		if !t.has(ArcCost) && !s.MaxFlow {
			return nil, t.lacks("the table has no column cost, or weight, and no source and sink ask for a maximum flow")
		}
		if err := t.each(r.take); err != nil {
			return nil, err
		}
		s.Layout.NoteStyle(t.style.Separator, t.style.Mark)
	}
	for _, row := range r.doubtful {
		if r.n.Has(row.name) {
			r.addSupply(row.name, row.supply)
		} else {
			s.Warnings = append(s.Warnings, row.warning)
		}
	}
	if r.n.Nodes() == 0 {
		return nil, s.Errorf("the table has a header but no arcs")
	}
	return s.Keep(&r.n), nil
}

// take reads a row: an arc, a node's supply, totals or a note.
func (r *arcTable) take() error {
	if err := r.AdmitSize(int64(r.n.Nodes()), int64(r.n.Arcs())); err != nil {
		return err
	}
	from, to := r.cell(arcFrom), r.cell(arcTo)
	switch label := r.Cells[r.First()]; {
	case len(from) > 0 && len(to) > 0 && !r.isSubtotal():
		return r.arc()
	case IsTotals(label) || IsTotals(from) || IsTotals(to):
		r.totals()
		return nil
	case r.isAside(label):
		r.skip("a note")
		return nil
	case len(from) == 0 && len(to) == 0 && r.holdsSums():
		r.skip("totals")
		return nil
	case len(from) == 0:
		return r.errorIn(arcFrom, "the row has no from; if it is that of the row above, fill it in")
	}
	return r.supply()
}

// isAside reports whether a row that is no arc is a note.
// A lone cell under from may be the start of an arc, unless it stands apart.
func (r *arcTable) isAside(label []byte) bool {
	standsApart := r.afterGap || r.First() != r.at[arcFrom]
	return IsNote(label) && !slices.ContainsFunc(r.Cells, grid.IsNumber) ||
		r.IsLone() && standsApart && !grid.IsNumber(label) && !r.n.Has(r.Decode(label))
}

// isSubtotal reports whether a row with both ends only adds up others, as "Leeds, Total" with no cost does.
func (r *arcTable) isSubtotal() bool {
	return r.has(ArcCost) && len(r.cell(ArcCost)) == 0 && (IsTotals(r.cell(arcFrom)) || IsTotals(r.cell(arcTo))) ||
		bytes.EqualFold(r.cell(arcFrom), r.cell(arcTo)) && IsTotals(r.cell(arcFrom))
}

func (r *arcTable) totals() {
	supply, err := r.netSupply()
	if err != nil || supply.Sign() == 0 || len(r.cell(arcTo)) > 0 {
		r.skip("totals")
		return
	}
	warning := r.Locate(format.WholeRow, "the row is read as totals, and is not used")
	r.doubtful = append(r.doubtful, doubtfulRow{r.name(arcFrom), warning, supply})
}

// holdsSums reports whether a row with no label has the sum of the capacities or of the costs above it.
func (r *arcTable) holdsSums() bool {
	for c, values := range map[int]*network.Vector{arcCapacity: &r.n.Upper, ArcCost: &r.n.Cost} {
		if sum, err := r.number(c); err == nil && r.n.Arcs() > 1 && sum.Cmp(values.Sum()) == 0 {
			return true
		}
	}
	return false
}

func (r *arcTable) netSupply() (network.Decimal, error) {
	supply, supplyErr := r.amount(arcSupply)
	demand, demandErr := r.amount(arcDemand)
	return supply.Sub(demand), cmp.Or(supplyErr, demandErr)
}

// supply reads a row that has a from and no to.
func (r *arcTable) supply() error {
	supply, err := r.netSupply()
	if err != nil {
		return err
	}
	for _, c := range []int{ArcCost, arcCapacity, arcLower, arcQuadratic, arcBreaks} {
		if cell := r.cell(c); len(bytes.Trim(cell, "0.,")) > 0 && !grid.IsDash(cell) {
			return r.errorIn(arcTo, "the row has a %s but no to", r.columns[c].name())
		}
	}
	if len(r.cell(arcSupply))+len(r.cell(arcDemand)) == 0 {
		return r.errorIn(arcTo, "the row has neither a to nor a supply")
	}
	v := r.addSupply(r.name(arcFrom), supply)
	if r.Layout != nil {
		r.carry(&r.Layout.Nodes, v)
	}
	return nil
}

func (r *arcTable) addSupply(name string, supply network.Decimal) (v int) {
	v, _ = r.n.Node(name)
	if r.supplied[v] {
		r.WarnOfSome("%.40q has a supply already; the two are added", name)
	}
	r.supplied[v] = true
	r.n.Supply.Set(v, r.n.Supply.At(v).Add(supply))
	return v
}

func (r *arcTable) arc() error {
	supply, supplyErr := r.amount(arcSupply)
	demand, demandErr := r.amount(arcDemand)
	if err := cmp.Or(supplyErr, demandErr); err != nil {
		return err
	}
	if supply.Sign() != 0 || demand.Sign() != 0 {
		return r.Errorf("an arc's row has a supply or a demand; give it a row of its own with an empty to, or a table of nodes")
	}
	var arc network.Arc
	arc.Tail, _ = r.n.Node(r.name(arcFrom))
	arc.Head, _ = r.n.Node(r.name(arcTo))
	if r.earlier[[2]int{arc.Tail, arc.Head}] {
		return r.Errorf("an earlier sheet too has an arc from %.40q to %.40q; if the sheets are alternatives, hide all but one",
			r.name(arcFrom), r.name(arcTo))
	}
	if err := cmp.Or(r.bounds(&arc), r.costs(&arc)); err != nil {
		return err
	}
	if r.Layout != nil {
		r.carry(&r.Layout.Arcs, r.n.Arcs())
	}
	r.n.AddArc(arc)
	return nil
}

func (r *arcTable) bounds(arc *network.Arc) error {
	lower, lowerErr := r.amount(arcLower)
	upper, none, upperErr := r.limit(arcCapacity)
	arc.Lower, arc.Uncapacitated = lower, none
	if err := cmp.Or(lowerErr, upperErr); err != nil || none {
		return err
	}
	if err := r.SetCapacity(arc, upper); err != nil {
		return err
	}
	if arc.Uncapacitated {
		r.WarnOfSome("the capacity -1 is read as no limit")
	}
	return nil
}

// costs completes an arc that has its bounds.
func (r *arcTable) costs(arc *network.Arc) error {
	if format.IsInfinite(r.cell(ArcCost)) {
		if err := format.Forbid(arc); err != nil {
			return r.errorIn(ArcCost, "%w", err)
		}
		return nil
	}
	var costErr error
	if r.has(ArcCost) {
		arc.Cost, costErr = r.number(ArcCost)
	}
	if costErr != nil && (len(r.cell(ArcCost)) == 0 || grid.IsForbidding(r.cell(ArcCost))) {
		return r.errorIn(ArcCost, "the cost is missing; write 0 if the arc is free, or inf if it is closed")
	}
	quadratic, quadraticErr := r.amount(arcQuadratic)
	arc.Curve.Quadratic = quadratic.Float64()
	for _, field := range text.Fields(nil, r.cell(arcBreaks)) {
		at, cost, _ := bytes.Cut(field, []byte{':'})
		from, fromErr := r.style.Parse(at)
		slope, slopeErr := r.style.Parse(cost)
		if err := cmp.Or(fromErr, slopeErr); err != nil {
			return r.errorIn(arcBreaks, "the break %.40q must read FLOW:COST: %w", field, err)
		}
		arc.Curve.Breaks = append(arc.Curve.Breaks, network.Break{From: from.Float64(), Cost: slope.Float64()})
	}
	return cmp.Or(costErr, quadraticErr)
}

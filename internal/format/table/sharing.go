package table

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/format/unit"
	"github.com/flowd-engine/flowd/network"
)

// The functions here read the columns of commodities, yields and congestion into the source's [format.Sharing].

func readCommodity(f field, r *record) error {
	if len(f.text()) == 0 {
		return nil
	}
	name, err := f.name()
	r.sharing.Commodity = name
	return err
}

func readYield(f field, r *record) error {
	return f.yield(r, func(share network.Decimal) network.Decimal { return share })
}

func readLoss(f field, r *record) error { return f.yield(r, format.One.Sub) }

// yield reads a share, from which arrives makes a yield.
func (f field) yield(r *record, arrives func(network.Decimal) network.Decimal) error {
	if cell := f.text(); len(cell) == 0 || grid.IsDash(cell) {
		return nil
	}
	share, err := f.share()
	if err != nil {
		return f.errorf("the %s: %w", f.role(), err)
	}
	switch yield := arrives(share).Float64(); {
	case yield <= 0:
		return f.errorf("the %s %.40q lets nothing arrive; write a share such as 0.03, or a percentage such as 3%%",
			f.role(), f.text())
	case r.sharing.Yield != nil && *r.sharing.Yield != yield:
		return f.errorf("the yield and the loss do not add up to 1; give only one of them")
	default:
		r.sharing.Yield = &yield
		if 50 <= yield && yield <= 100 { // A real gain is rarely so large.
			f.warnf("the yield %v makes so many units arrive for each that leaves; if it is a percentage, write %[1]v%%", yield)
		}
	}
	return nil
}

var percentHeading = format.NewPattern(`(?i)%|percent|per cent|pct`)

// isInPercent reports whether the heading makes the cell's number a percentage. A workbook may store that as a share already.
func (f field) isInPercent() bool {
	place := f.t.at[f.c]
	form := f.t.Form(place)
	return (form == nil || !form.Percent) && percentHeading().Match(f.t.header.Cell(place))
}

// share returns the cell's number as a share of 1. A sign in the cell or in its heading makes it a percentage.
func (f field) share() (network.Decimal, error) {
	t, place := f.t, f.t.at[f.c]
	hundredth := network.NewDecimal(1, 2)
	if digits, isPercent := bytes.CutSuffix(f.text(), []byte{'%'}); isPercent {
		percent, err := t.style.Parse(bytes.TrimSpace(digits), unit.None)
		return percent.Mul(hundredth), err
	}
	number, err := t.style.Read(t.Row, place, unit.None)
	if f.isInPercent() {
		return number.Mul(hundredth), err
	}
	return number, err
}

func readB(f field, r *record) error {
	r.sharing.B = f.delayTerm()
	return nil
}

func readPower(f field, r *record) error {
	r.sharing.Power = f.delayTerm()
	return nil
}

// delayTerm returns the cell's number, or nil. Without trips the column may mean anything, so a fault is only noted.
func (f field) delayTerm() *float64 {
	if len(f.text()) == 0 || f.t.Sharing.Congested != nil {
		return nil
	}
	number, err := f.number()
	if err == nil && number.Sign() < 0 {
		err = f.errorf("%s is %v, and may not be negative", f.role(), number)
	}
	f.t.Sharing.Congested = err
	return new(number.Float64())
}

// unlessShared notes a fault that commodities would excuse. Only the first is put into words.
func (t *Table) unlessShared(fault func() error) {
	if t.Sharing.Unshared == nil {
		t.Sharing.Unshared = format.BadInput("%s%v; commodities take effect only where the supplies name two or more",
			t.Planning.File, fault())
	}
}

// noteDormant notes the columns that may take no effect. They are carried into the plan, as unused ones are.
func (t *Table) noteDormant() {
	for c, column := range t.columns {
		if column.needs == "" || !t.has(c) {
			continue
		}
		heading := t.heading(t.at[c])
		dormant := format.Dormant{
			Heading: heading, NeedsTrips: column.needs == needsTrips, NeedsPeriods: column.needs == needsPeriods,
		}
		if t.listing == nil || t.listing.Roles[heading] == "" {
			complaint := fmt.Sprintf("the %s %.80q is not used, since %s", t.noun(), heading, column.needs)
			dormant.Warning = t.placeOf(format.WholeRow) + complaint
		}
		t.Sharing.Dormant, t.carried = append(t.Sharing.Dormant, dormant), append(t.carried, t.at[c])
	}
	slices.Sort(t.carried)
}

// noteArc keeps what the plain network's next arc cannot.
func (r *arcTable) noteArc() {
	if !r.hasAny(arcCommodity, arcLeadTime) {
		return
	}
	row := r.record.sharing
	row.Place, row.LacksDirection = r.Locate(format.WholeRow, ""), !r.record.hasDirection
	row.HasCapacity, row.HasLower = !r.field(arcCapacity).isBlank(), !r.field(arcLower).isBlank()
	row.LacksCost = row.LacksCost || r.givesTerms
	if row.Period.Text != "" {
		row.Period.Place = r.Locate(r.at[arcPeriod], "")
	}
	missing := make([]format.ArcRow, r.n.Arcs()-len(r.Sharing.Arcs))
	r.Sharing.Arcs = append(append(r.Sharing.Arcs, missing...), row)
}

// noteNode keeps a node's row, if its table has a column of commodities.
func (t *Table) noteNode(commodityColumn int, row format.NodeRow) {
	if t.has(commodityColumn) {
		row.Place = t.placeOf(format.WholeRow)
		t.Sharing.Nodes = append(t.Sharing.Nodes, row)
	}
}

// FindTrips returns a table of trips, or nil.
func FindTrips(s *format.Source, grids ...grid.Grid) *Table {
	return find(s, grids, hasAllNeeded, tripColumns)
}

// ReadTrips reads tables of trips between the nodes of a network.
func ReadTrips(n *format.Named, tables ...*Table) error {
	for _, t := range tables {
		if err := t.begin(); err != nil {
			return err
		}
		if err := t.each(func() error { return t.trip(n) }); err != nil {
			return err
		}
	}
	return nil
}

func (t *Table) trip(n *format.Named) error {
	origin, originErr := t.field(tripOrigin).name()
	destination, destinationErr := t.field(tripDestination).name()
	switch label := t.Cells[t.First()]; {
	case originErr != nil || destinationErr != nil:
		return cmp.Or(originErr, destinationErr)
	case n.Has(origin) && n.Has(destination):
	case grid.IsTotals(label) || grid.IsTotals(t.cell(tripOrigin)) || grid.IsTotals(t.cell(tripDestination)):
		t.skip("totals")
		return nil
	case grid.IsNote(label) && !slices.ContainsFunc(t.Cells, grid.IsNumber):
		t.skip("a note")
		return nil
	}
	amount, err := t.field(tripAmount).number()
	if err != nil {
		return err
	}
	if err := t.AddTrip(n, origin, destination, amount); err != nil {
		return t.Errorf("%w", err)
	}
	return nil
}

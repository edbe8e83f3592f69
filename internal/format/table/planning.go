package table

import (
	"bytes"
	"cmp"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/network"
)

// The functions here read the columns of periods and of sites into the source's [format.Planning].

var infinite = network.FloatDecimal(math.Inf(1))

// meansAll reports whether the cell stands for every period.
func (f field) meansAll() bool {
	cell := f.text()
	return len(cell) == 0 || string(cell) == "*" || bytes.EqualFold(cell, []byte("all"))
}

func readPeriod(f field, r *record) error {
	if f.meansAll() {
		return nil
	}
	name, err := f.name()
	r.sharing.Period.Text = name
	return f.t.ifTimed(err)
}

// ifTimed notes a fault of a column that needs periods. Without them the column may mean anything.
func (t *Table) ifTimed(fault error) error {
	if fault != nil && t.Planning.Timed == nil {
		t.Planning.Timed = format.BadInput("%s%v", t.Planning.File, fault)
	}
	return nil
}

// placeOf starts a message about a cell of the row, which is given only once all files are read.
func (t *Table) placeOf(column int) string { return t.Planning.File + t.Locate(column, "") }

// unlessTimed notes a fault that periods would excuse. Only the first is put into words.
func (t *Table) unlessTimed(fault func() error) {
	if t.Planning.Untimed == nil {
		t.Planning.Untimed = format.BadInput("%s%v; periods take effect only where the nodes' table names two or more",
			t.Planning.File, fault())
	}
}

// isBlank reports whether the cell has no value.
func (f field) isBlank() bool {
	cell := f.text()
	return len(cell) == 0 || cell[0]-'0' > 9 && (grid.IsDash(cell) || grid.IsMissing(cell))
}

// optional returns the number in the cell, or nil if it is blank.
func (f field) optional() (*network.Decimal, error) {
	if f.isBlank() {
		if cell := f.text(); len(cell) > 0 && !grid.IsDash(cell) {
			f.warnf("the %s %.40q is read as an empty cell", f.role(), cell)
		}
		return nil, nil //nolint:nilnil // The value is inherited.
	}
	d, err := f.number()
	return &d, err
}

// amount is optional for a number that may not be negative. If it is a limit, it may be infinite.
func (f field) amount(isLimit bool) (*network.Decimal, error) {
	if cell := f.text(); isLimit && len(cell) > 0 && cell[0]-'0' > 9 && (format.IsInfinite(cell) || noLimit().Match(cell)) {
		return new(infinite), nil
	}
	d, err := f.optional()
	if err == nil && d != nil && d.Sign() < 0 {
		err = f.errorf("the %s %v is negative", f.role(), d)
	}
	return d, err
}

func readLeadTime(f field, r *record) error {
	periods, err := f.amount(false)
	if err != nil || periods == nil {
		return f.t.ifTimed(err)
	}
	if _, isWhole := periods.Units(0); !isWhole {
		return f.t.ifTimed(f.errorf("the lead time %v is not a whole number of periods", periods))
	}
	r.sharing.LeadTime = periods
	return nil
}

func readProductionCost(f field, r *record) (err error) {
	r.site.ProductionCost, err = f.optional()
	return err
}

func readPenalty(f field, r *record) (err error) {
	r.site.Penalty, err = f.amount(true)
	return err
}

func readStorage(f field, r *record) (err error) {
	r.site.Storage, err = f.amount(true)
	return f.t.ifTimed(err)
}

func readHoldingCost(f field, r *record) (err error) {
	r.site.HoldingCost, err = f.optional()
	return f.t.ifTimed(err)
}

func readOpeningStock(f field, r *record) (err error) {
	r.site.OpeningStock, err = f.amount(false)
	return f.t.ifTimed(err)
}

// notePlanning notes the headings that matter if periods take effect.
func (t *Table) notePlanning() {
	for c, column := range t.columns {
		if column.needs != needsPeriods || !t.has(c) {
			continue
		}
		heading := format.Label{Text: t.heading(t.at[c]), Place: t.placeOf(t.at[c])}
		switch {
		case t.is(arcColumns) && c == arcLeadTime:
			t.Planning.LeadTimes = append(t.Planning.LeadTimes, heading)
		case column.name() == periodColumn.name():
			t.Planning.PeriodHeading = cmp.Or(t.Planning.PeriodHeading, heading.Text)
		default:
			if c == nodeHoldingCost {
				t.Planning.HoldingHeading = heading.Text
			}
			t.noteSkipped(t.at[c])
			t.Planning.Units = append(t.Planning.Units, func() error {
				if err := t.Units.Heading(heading.Text, column.measure); err != nil {
					return format.BadInput("%s%v", heading.Place, err)
				}
				return nil
			})
		}
	}
}

// noteLeadTimeUnit notes what a row of units says of the lead times.
func (t *Table) noteLeadTimeUnit() {
	if t.is(arcColumns) && t.has(arcLeadTime) {
		heading := t.heading(t.at[arcLeadTime]) + " " + t.Decode(t.cell(arcLeadTime))
		t.Planning.LeadTimes = append(t.Planning.LeadTimes, format.Label{Text: heading, Place: t.placeOf(t.at[arcLeadTime])})
	}
}

// hasAny reports whether the table has one of a run of columns.
func (t *Table) hasAny(first, last int) bool {
	return slices.ContainsFunc(t.at[first:last+1], func(place int) bool { return place >= 0 })
}

// noteSite keeps a node's row for a plan. A negative supply is a demand, and a negative demand a supply.
func (t *Table) noteSite(v int, r *record, supplyColumn, demandColumn, periodColumn int) {
	row := format.SiteRow{Site: r.site, Place: t.placeOf(format.WholeRow), Net: r.supply.Sub(r.demand)}
	row.Node, row.Scope = v, network.Scope{Period: r.sharing.Period.Text, Commodity: r.sharing.Commodity}
	var supply, demand network.Decimal
	for _, amount := range [...]network.Decimal{r.supply, r.demand.Neg()} {
		if amount.Sign() > 0 {
			supply = supply.Add(amount)
		} else {
			demand = demand.Sub(amount)
		}
	}
	hasSupply := len(t.cell(supplyColumn)) > 0
	if hasSupply || supply.Sign() > 0 {
		row.Supply = new(supply)
	}
	// In a period's row, a net supply replaces the demand too.
	isNet := hasSupply && (supply.Sign() == 0 || row.Period != "") && t.hasNetSupplies(supplyColumn)
	if len(t.cell(demandColumn)) > 0 || demand.Sign() > 0 || isNet {
		row.Demand = new(demand)
	}
	t.Planning.NotePeriod(row.Period, func() string { return t.placeOf(t.at[periodColumn]) })
	t.Planning.Sites = append(t.Planning.Sites, row)
}

// hasNetSupplies reports whether the first rows write a demand as a negative supply.
func (t *Table) hasNetSupplies(supplyColumn int) bool {
	if t.netSupplies == nil {
		isNegative := func(r grid.Row) bool {
			cell := r.Cell(t.at[supplyColumn])
			return bytes.HasPrefix(cell, []byte{'-'}) && grid.IsNumber(cell)
		}
		t.netSupplies = new(t.listing == nil && slices.ContainsFunc(t.below(), isNegative))
	}
	return *t.netSupplies
}

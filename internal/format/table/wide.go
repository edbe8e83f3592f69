package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/calendar"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/text"
)

// periodCell is a column of a table of nodes that holds one period's values, as "Jan" or "Supply W7" does.
type periodCell struct {
	place int
	// column is the one whose values it holds, or -1 if its heading does not say.
	column int
	period string
}

// periodCellsOf returns the columns of a header that are headed by periods, if there are two or more.
func periodCellsOf(s *format.Source, sheet string, header grid.Row) (cells []periodCell) {
	given := assigned(s, sheet, header.Cells, nodeColumns)
	var counting []periodCell
	for i, cell := range header.Cells {
		heading, _ := text.UTF8(cell)
		if _, err := strconv.Atoi(text.WithoutZeroFraction(heading)); err == nil && given[i] == nil {
			counting = append(counting, periodCell{i, -1, text.WithoutZeroFraction(heading)})
		} else if c, period := splitHeading(heading); period != "" && given[i] == nil {
			cells = append(cells, periodCell{i, c, period})
		}
	}
	if len(cells) == 0 && countsUp(counting) {
		cells = counting
	}
	if len(cells) < 2 {
		return nil
	}
	return cells
}

func countsUp(cells []periodCell) bool {
	for i, cell := range cells {
		first, _ := strconv.Atoi(cells[0].period)
		if cell.period != strconv.Itoa(first+i) {
			return false
		}
	}
	return true
}

var wordBreak = format.NewPattern(`[\s_:(),]+|\s-\s`)

// splitHeading returns the period that a heading names, or "", and the column that its other words mean, or -1.
func splitHeading(heading string) (c int, period string) {
	if calendar.IsPeriod(heading) {
		return -1, heading
	}
	const parting = " _:(),-"
	for _, gap := range wordBreak().FindAllStringIndex(heading, -1) {
		before, after := strings.Trim(heading[:gap[0]], parting), strings.Trim(heading[gap[1]:], parting)
		for _, parts := range [][2]string{{before, strings.TrimPrefix(after, "in ")}, {after, before}} {
			key := headingKey([]byte(parts[0]))
			c := slices.IndexFunc(nodeColumns, func(c column) bool { return c.numeric && c.isMeant(key) })
			if c < 0 && siteDemand.isGuessed(key) {
				c = nodeDemand
			}
			if _, err := strconv.Atoi(parts[1]); c >= 0 && (err == nil || calendar.IsPeriod(parts[1])) {
				return c, parts[1]
			}
		}
	}
	return -1, ""
}

// FindWide returns a table of nodes that has a column for each period, with the side that it holds; or nil.
func FindWide(s *format.Source, grids ...grid.Grid) (*Table, Margin) {
	for above := range grid.TitleLines {
		for _, g := range grids {
			if above+1 >= len(g.Preview()) {
				continue
			}
			header := g.Preview()[above]
			cells := periodCellsOf(s, g.Name(), header)
			if len(cells) == 0 || cells[0].place == 0 {
				continue
			}
			t := newTable(s, g, above, keysFor(s, g.Name(), header.Cells, nodeColumns), nodeColumns)
			if grid.IsNumber(header.Cell(cells[0].place)) && !slices.ContainsFunc(t.keys, nodeColumns[nodeLabel].isMeant) {
				continue // It is more likely a row of numbers.
			}
			if c := t.columnOfPeriods(cells[0]); c == nodeSupply {
				return t, SupplyMargin
			}
			return t, DemandMargin
		}
	}
	return nil, NoMargin
}

// columnOfPeriods returns what a period's column holds. Unless its heading or the sheet's name says, that is a demand.
func (t *Table) columnOfPeriods(cell periodCell) int {
	if cell.column >= 0 {
		return cell.column
	}
	side, named := t.sideOfSheet(), t.columnOfSheet()
	if side == NoMargin && named >= 0 {
		return named
	}
	if side == NoMargin && !slices.ContainsFunc(t.keys, siteSupply.mayBeMeant) {
		for _, key := range t.keys {
			side = max(side, sideOfSites(key))
		}
	}
	if side == SupplyMargin {
		return nodeSupply
	}
	return nodeDemand
}

// columnOfSheet returns the column of numbers for which the sheet is named, or -1.
func (t *Table) columnOfSheet() int {
	sheet := headingKey([]byte(t.Rows.Name()))
	return slices.IndexFunc(nodeColumns, func(c column) bool { return c.numeric && c.isMeant(sheet) })
}

var totalHeading = format.NewPattern(`(?i)total|annual|yearly`)

// placePeriods finds the columns that are headed by periods. They yield to a column of periods, and bare
// ones yield to a column for the same values, unless that holds their total. A longer period among
// shorter ones holds their total too, and is not used.
func (r *nodeTable) placePeriods() {
	if slices.ContainsFunc(r.keys, periodColumn.isMeant) {
		return
	}
	cells := periodCellsOf(r.Source, r.Rows.Name(), r.header)
	for k := range cells {
		c := r.columnOfPeriods(cells[k])
		rival := slices.IndexFunc(r.keys, r.columns[c].isMeant)
		switch isPeriod := slices.ContainsFunc(cells, func(cell periodCell) bool { return cell.place == rival }); {
		case rival < 0 || isPeriod:
		case totalHeading().MatchString(r.heading(rival)):
			r.keys[rival] = ""
		case cells[k].column < 0:
			return
		}
	}
	var periods []string
	for _, cell := range cells {
		r.keys[cell.place], periods = "", append(periods, cell.period)
	}
	totals := calendar.Longer(periods)
	r.periodCells = slices.DeleteFunc(cells, func(cell periodCell) bool { return slices.Contains(totals, cell.period) })
}

// beginPeriods notes the periods of the columns, in the header's order.
func (r *nodeTable) beginPeriods() error {
	for k, cell := range r.periodCells {
		c := r.columnOfPeriods(cell)
		if k == 0 && cell.column < 0 {
			r.Warnf("the columns from %.40q on are read as the %s in each period", r.heading(cell.place), r.columns[c].title())
		}
		repeats := func(earlier periodCell) bool { return earlier.column == c && earlier.period == cell.period }
		if slices.ContainsFunc(r.periodCells[:k], repeats) {
			return r.ErrorAt(cell.place, "an earlier column too has the %s in %.40q; if they are of two years, write the years",
				r.columns[c].title(), cell.period)
		}
		r.periodCells[k].column = c
		r.Planning.NotePeriod(cell.period, func() string { return r.placeOf(cell.place) })
		if err := r.Units.Heading(r.heading(cell.place), r.columns[c].measure); err != nil && cell.column >= 0 {
			return r.ErrorAt(cell.place, "%w", err)
		}
		for _, row := range r.below() {
			r.style.Learn(row, cell.place)
		}
	}
	return nil
}

// takePeriods reads each filled cell under a period as a row of its own, which has that one column.
func (r *nodeTable) takePeriods(v int, commodity string) error {
	at := r.at
	defer func() { r.at = at }()
	for _, cell := range r.periodCells {
		if len(r.Cell(cell.place)) == 0 {
			continue
		}
		r.at = slices.Repeat([]int{-1}, len(at))
		r.at[cell.column] = cell.place
		row := newNodeRecord(v)
		row.sharing.Commodity, row.sharing.Period.Text = commodity, cell.period
		if err := r.read(&row, false); err != nil {
			return err
		}
		if err := r.add(v, &row, true); err != nil {
			return err
		}
	}
	return nil
}

// NamesItsValues reports whether the table has a column for each period, and its headings or its name say what they hold.
func (t *Table) NamesItsValues() bool {
	cells := periodCellsOf(t.Source, t.Rows.Name(), t.header)
	return len(cells) > 0 && (t.columnOfSheet() >= 0 || cells[0].column >= 0)
}

// NamesItsSide reports whether the sheet's name, or its role, says that it holds supplies or that it holds demands.
func (t *Table) NamesItsSide() bool { return t.sideOfSheet() != NoMargin }

package table

import (
	"bytes"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/network"
)

// Table is a grid with a header that names its columns.
type Table struct {
	*format.Source
	grid.Row // the last one read
	Rows     grid.Grid

	header  grid.Row // as it is written
	keys    []string // of its cells
	above   int      // how many rows stand above the first under the header, the header among them
	columns []column
	listing *Listing // nil if people may have written the table

	at              []int        // where each column is in a row, or -1
	preset, guessed map[int]int  // places by column that are known, or guessed, from something other than a heading
	setAside        map[int]bool // the places that have the role "ignore"
	carried         []int        // the places whose headings mean no column
	untitled        []int        // the places that have no heading, and no value so far
	unitPlaces      []int        // those of the carried that state each row's currency or unit
	periodCells     []periodCell // the places that are headed by periods
	netSupplies     *bool        // whether a negative supply stands for a demand, once that is known

	style     grid.Style
	begun     bool                      // whether a row under the header has been read
	afterGap  bool                      // whether a blank row stands between this row and an earlier one
	carriedAs map[*format.Carried][]int // by part of the layout, the columns there of the places in carried
}

// newTable returns the table whose header is a grid's row with some index.
func newTable(s *format.Source, g grid.Grid, index int, keys []string, columns []column) *Table {
	return &Table{Source: s, Rows: g, header: g.Preview()[index], keys: keys, above: index + 1, columns: columns}
}

func (t *Table) is(kind []column) bool { return &t.columns[0] == &kind[0] }

// IsProcess reports whether the table is a decision process.
func (t *Table) IsProcess() bool { return t.is(processColumns) }

// HasCosts reports whether a heading may mean the cost of an arc.
func (t *Table) HasCosts() bool { return hasCosts(t.keys) }

// HasAmounts reports whether a heading means supplies or demands.
func (t *Table) HasAmounts() bool { return hasAmounts(t.keys) }

// LimitsPeriods reports whether a table of arcs has a column of periods, and one of capacities or of lower bounds.
func (t *Table) LimitsPeriods() bool {
	has := func(c int) bool { return slices.ContainsFunc(t.keys, arcColumns[c].isMeant) }
	return has(arcPeriod) && (has(arcCapacity) || has(arcLower))
}

// HasPeriods reports whether a table of nodes has a column of periods, or a column for each.
func (t *Table) HasPeriods() bool {
	return slices.ContainsFunc(t.keys, periodColumn.isMeant) || periodCellsOf(t.Source, t.Rows.Name(), t.header) != nil
}

// Read reads a decision process, or a table that has all the arcs of its network.
func (t *Table) Read() (network.Problem, error) {
	if t.IsProcess() {
		return readProcess(t)
	}
	return ReadArcs(new(format.Named), t)
}

// below returns the previewed rows under the header.
func (t *Table) below() []grid.Row { return t.Rows.Preview()[t.above:] }

// sample returns the first of them.
func (t *Table) sample() []grid.Row { return t.below()[:min(len(t.below()), sampledRows)] }

// begin reads up to the header and places the columns. It learns from the first rows how numbers are written.
func (t *Table) begin() error {
	t.Place = t.Rows
	below := t.below()
	for range t.above {
		if _, _, err := t.Rows.Next(); err != nil {
			return err
		}
	}
	t.at, t.setAside = slices.Repeat([]int{-1}, len(t.columns)), map[int]bool{}
	t.carriedAs = map[*format.Carried][]int{}
	if t.listing != nil {
		t.applyListing()
	}
	if err := t.placeColumns(); err != nil {
		return err
	}
	t.style = grid.NewStyle(t.Source, t.Rows)
	for _, r := range below {
		for c, column := range t.columns {
			if column.numeric {
				t.style.Learn(r, t.at[c])
			}
		}
	}
	return nil
}

// each calls take for every row that holds data. A table with none is an error, unless a program listed it.
func (t *Table) each(take func() error) error {
	for {
		ok, err := t.next()
		switch {
		case err != nil:
			return err
		case !ok && !t.begun && t.listing == nil:
			return t.Errorf("the table has a header but no rows")
		case !ok:
			t.Layout.NoteStyle(t.style.Separator, t.style.Mark)
			return nil
		}
		t.begun = true
		if err := take(); err != nil {
			return err
		}
	}
}

// next reads the next row that holds data.
func (t *Table) next() (ok bool, err error) {
	for {
		t.Row, ok, err = t.Rows.Next()
		if !ok {
			return false, err
		}
		isData, err := t.screen()
		if isData || err != nil {
			return isData, err
		}
	}
}

// screen reports whether the row holds data, and deals with it if not.
func (t *Table) screen() (isData bool, _ error) {
	switch {
	case t.Extent() == 0:
		t.afterGap = t.begun
	case t.isMisshapen() && grid.IsNote(t.Cell(0)):
		t.skip("a note")
	case t.isMisshapen():
		return false, t.Errorf("the row has %d cells, but the header has %d; "+
			"the file may be cut short, or a cell with %q may lack quotes", len(t.Cells), len(t.header.Cells), t.Rows.Separator())
	case t.listing != nil:
		return true, nil
	case slices.EqualFunc(t.Cells, t.header.Cells, bytes.Equal): // Joined files and printed pages repeat their header.
	case !t.begun && t.isUnits():
		t.skip("the columns' units")
		t.noteLeadTimeUnit()
		return false, t.agreeOnUnits(t.Row, t.Units.Label)
	default:
		t.warnOfUntitled()
		return true, t.agreeOnRowUnits()
	}
	return false, nil
}

// isMisshapen reports whether a line has too many cells, or too few where the empty ones cannot have been left out.
func (t *Table) isMisshapen() bool {
	separator, width := t.Rows.Separator(), len(t.header.Cells)
	switch {
	case separator == 0:
		return false
	case len(t.Cells) < width:
		return t.Unended || separator == ' ' || t.listing != nil
	}
	return t.Extent() > width
}

// skip warns that the row is not used.
func (t *Table) skip(reading string) {
	t.WarnOfSome("the row that starts with %.40q is read as "+reading+", and is not used", t.Decode(t.Cells[t.First()]))
}

// isUnits reports whether the row has no name and no number, as a second line of headings does.
func (t *Table) isUnits() bool {
	for c, column := range t.columns {
		cell := t.cell(c)
		isName := column.needed && len(bytes.Trim(cell, "-")) > 0 && cell[0] != '(' && cell[0] != '['
		if isName || column.numeric && grid.IsNumber(cell) {
			return false
		}
	}
	return true
}

func (t *Table) has(c int) bool { return t.at[c] >= 0 }

// cell returns the row's text in a column, which is empty if there is none.
func (t *Table) cell(c int) []byte { return t.Cell(t.at[c]) }

// field returns the row's cell in a column.
func (t *Table) field(c int) field { return field{t, c} }

// read fills in a record from the row's cells: from those of nodes alone, or from all.
func (t *Table) read(into *record, nodesOnly bool) error {
	for c := range t.columns {
		column := &t.columns[c]
		if column.read == nil || !t.has(c) || nodesOnly && !column.ofNode {
			continue
		}
		if err := column.read(t.field(c), into); err != nil {
			return err
		}
	}
	return nil
}

// carry keeps the row's unused cells for the solution's row of an arc or a node.
func (t *Table) carry(into *format.Carried, index int) {
	columns, known := t.carriedAs[into]
	if !known {
		headings := make([]string, len(t.carried))
		for k, i := range t.carried {
			headings[k] = t.heading(i)
		}
		columns = into.Add(headings)
		t.carriedAs[into] = columns
	}
	for k, i := range t.carried {
		into.Set(index, columns[k], t.Cell(i))
	}
}

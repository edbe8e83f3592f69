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
	grid.Row          // the last one read
	Header   grid.Row // as it is written
	above    int      // how many rows stand above the header
	columns  []column
	at       []int // where each column is in a row, or -1
	unused   []int // the places whose headings mean no column
	untitled []int // the places that have no heading, and no value so far
	style    grid.Style
	begun    bool // whether a row under the header has been read
	afterGap bool // whether a blank row stands between this row and an earlier one

	Rows grid.Grid
}

// Find returns the table whose header is highest in any of some grids, or nil.
func Find(grids []grid.Grid, isHeader func(grid.Row, []column) bool, kinds ...[]column) *Table {
	for above := range grid.TitleLines {
		for _, columns := range kinds {
			for _, g := range grids {
				if head := g.Preview(); above < len(head) && isHeader(head[above], columns) {
					return &Table{Rows: g, Header: head[above], above: above, columns: columns}
				}
			}
		}
	}
	return nil
}

// Is reports whether the table is of a kind.
func (t *Table) Is(kind []column) bool { return &t.columns[0] == &kind[0] }

// below returns the previewed rows under the header.
func (t *Table) below() []grid.Row { return t.Rows.Preview()[t.above+1:] }

// begin reads up to the header and places the columns. It learns from the first rows how numbers are written.
func (t *Table) begin(s *format.Source) error {
	t.Source, s.Grid = s, t.Rows
	below := t.below()
	for range t.above + 1 {
		if _, _, err := t.Rows.Next(); err != nil {
			return err
		}
	}
	if err := t.placeColumns(); err != nil {
		return err
	}
	t.style = grid.Style{Limits: &s.Limits, Separator: t.Rows.Separator()}
	for _, r := range below {
		for c, column := range t.columns {
			if column.numeric && !r.IsStored(t.at[c]) {
				t.style.Learn(r.Cell(t.at[c]))
			}
		}
	}
	return nil
}

// each calls take for every row that holds data. A table with none is an error.
func (t *Table) each(take func() error) error {
	for {
		ok, err := t.next()
		switch {
		case err != nil:
			return err
		case !ok && !t.begun:
			return t.Errorf("the table has a header but no rows")
		case !ok:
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
		filled, width := t.Extent(), len(t.Header.Cells)
		separator := t.Rows.Separator()
		if separator != 0 && (filled > width || filled > 0 && len(t.Cells) < width && t.Unended) {
			if !IsNote(t.Cell(0)) {
				return false, t.Errorf("the row has %d cells, but the header has %d; "+
					"the file may be cut short, or a cell with %q may lack quotes", len(t.Cells), width, separator)
			}
			t.skip("a note")
			continue
		}
		switch {
		case filled == 0:
			t.afterGap = t.begun
		case bytes.Equal(t.cell(0), t.Header.Cell(t.at[0])) && slices.EqualFunc(t.Cells, t.Header.Cells, bytes.Equal):
			// Joined files and printed pages repeat their header.
		case !t.begun && t.isUnits():
			t.skip("the columns' units")
		default:
			t.warnOfUntitled()
			return true, nil
		}
	}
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

var (
	noteStart = format.NewPattern(`^(?i:(notes?|nb|n\.b\.|sources?|remarks?|comments?|legend|key|assumptions?)\s*:|` +
		`notes?$|[*†]|# |//)`)
	// totalsLabel matches "Total", "Grand total:", "Total capacity" and a subtotal's "Leeds Total", in several languages.
	totalsLabel = format.NewPattern(`^(?i:(.*[ -]|sub)?totals?|totals?[ (].*|sum|sum of .*|all|summe|gesamt(summe)?|` +
		`totale|totaal|σ|合計|合计)\s*:?$`)
)

// IsNote reports whether a cell starts a note.
func IsNote(cell []byte) bool { return noteStart().Match(cell) }

// IsTotals reports whether a cell labels totals.
func IsTotals(cell []byte) bool { return totalsLabel().Match(cell) }

func (t *Table) has(c int) bool { return t.at[c] >= 0 }

// cell returns the row's text in a column, which is empty if there is none.
func (t *Table) cell(c int) []byte { return t.Cell(t.at[c]) }

// name returns the row's name in a column.
func (t *Table) name(c int) string { return grid.UnescapeFormula(t.Decode(t.cell(c))) }

// errorIn returns an error that names the row's cell in a column.
func (t *Table) errorIn(c int, format string, args ...any) error {
	return t.ErrorAt(t.at[c], format, args...)
}

// number returns the row's number in a column. An empty cell is an error.
func (t *Table) number(c int) (network.Decimal, error) {
	if len(t.cell(c)) == 0 {
		return network.Decimal{}, t.errorIn(c, "the %s is missing", t.columns[c].name())
	}
	d, err := t.style.Read(t.Row, t.at[c])
	if err != nil {
		return d, t.errorIn(c, "the %s: %w", t.columns[c].name(), err)
	}
	return d, nil
}

// amount is number for a column in which an empty cell or a dash is zero.
func (t *Table) amount(c int) (network.Decimal, error) {
	if cell := t.cell(c); len(cell) == 0 || grid.IsDash(cell) {
		return network.Decimal{}, nil
	}
	return t.number(c)
}

var (
	noLimit = format.NewPattern(`^(?i:unlimited|no ?(limit|cap|max)|unbounded|unconstrained|uncapped|uncapacitated|infinite)$`)
)

// limit returns the row's capacity in a column, or that it has none.
func (t *Table) limit(c int) (_ network.Decimal, none bool, _ error) {
	switch cell := t.cell(c); {
	case len(cell) > 0 && cell[0]-'0' <= 9:
	case len(cell) == 0 || format.IsInfinite(cell) || noLimit().Match(cell):
		return network.Decimal{}, true, nil
	case grid.IsDash(cell) || grid.NotApplicable().Match(cell):
		t.WarnOfSomeAt(t.at[c], "the capacity %q is read as no limit; write 0 if nothing may pass", t.Decode(cell))
		return network.Decimal{}, true, nil
	}
	d, err := t.number(c)
	return d, false, err
}

// carry keeps the row's unused cells for the solution's row of an arc or a node.
func (t *Table) carry(into *format.Carried, index int) {
	for _, i := range t.unused {
		into.Set(t.heading(i), index, t.Cell(i))
	}
}

// ReadProblem reads a table that is the whole of its file.
func (t *Table) ReadProblem(s *format.Source) (network.Problem, error) {
	if !t.Is(ProcessColumns) {
		return ReadArcs(s, t)
	}
	if err := t.begin(s); err != nil {
		return nil, err
	}
	return readMDP(t)
}

package bridge

import (
	"bytes"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// table is a grid with a header that names its columns.
type table struct {
	*source
	row          // the last one read
	header   row // as it is written
	above    int // how many rows stand above the header
	columns  []column
	at       []int // where each column is in a row, or -1
	unused   []int // the places whose headings mean no column
	untitled []int // the places that have no heading, and no value so far
	style    numberStyle
	begun    bool // whether a row under the header has been read
	afterGap bool // whether a blank row stands between this row and an earlier one

	rows grid
}

// findTable returns the table whose header is highest in any of some grids, or nil.
func findTable(grids []grid, isHeader func(row, []column) bool, kinds ...[]column) *table {
	for above := range titleLines {
		for _, columns := range kinds {
			for _, g := range grids {
				if head := g.preview(); above < len(head) && isHeader(head[above], columns) {
					return &table{rows: g, header: head[above], above: above, columns: columns}
				}
			}
		}
	}
	return nil
}

// is reports whether the table is of a kind.
func (t *table) is(kind []column) bool { return &t.columns[0] == &kind[0] }

// below returns the previewed rows under the header.
func (t *table) below() []row { return t.rows.preview()[t.above+1:] }

// begin reads up to the header and places the columns. It learns from the first rows how numbers are written.
func (t *table) begin(s *source) error {
	t.source, s.grid = s, t.rows
	below := t.below()
	for range t.above + 1 {
		if _, _, err := t.rows.next(); err != nil {
			return err
		}
	}
	if err := t.placeColumns(); err != nil {
		return err
	}
	t.style = numberStyle{limits: &s.limits, separator: t.rows.separator()}
	for _, r := range below {
		for c, column := range t.columns {
			if column.numeric && !r.isStored(t.at[c]) {
				t.style.learn(r.cell(t.at[c]))
			}
		}
	}
	return nil
}

// each calls take for every row that holds data. A table with none is an error.
func (t *table) each(take func() error) error {
	for {
		ok, err := t.next()
		switch {
		case err != nil:
			return err
		case !ok && !t.begun:
			return t.errorf("the table has a header but no rows")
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
func (t *table) next() (ok bool, err error) {
	for {
		t.row, ok, err = t.rows.next()
		if !ok {
			return false, err
		}
		filled, width := t.extent(), len(t.header.cells)
		separator := t.rows.separator()
		if separator != 0 && (filled > width || filled > 0 && len(t.cells) < width && t.unended) {
			if !isNote(t.row.cell(0)) {
				return false, t.errorf("the row has %d cells, but the header has %d; "+
					"the file may be cut short, or a cell with %q may lack quotes", len(t.cells), width, separator)
			}
			t.skip("a note")
			continue
		}
		switch {
		case filled == 0:
			t.afterGap = t.begun
		case bytes.Equal(t.cell(0), t.header.cell(t.at[0])) && slices.EqualFunc(t.cells, t.header.cells, bytes.Equal):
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
func (t *table) skip(reading string) {
	t.warnOfSome("the row that starts with %.40q is read as "+reading+", and is not used", t.decode(t.cells[t.first()]))
}

// isUnits reports whether the row has no name and no number, as a second line of headings does.
func (t *table) isUnits() bool {
	for c, column := range t.columns {
		cell := t.cell(c)
		isName := column.needed && len(bytes.Trim(cell, "-")) > 0 && cell[0] != '(' && cell[0] != '['
		if isName || column.numeric && isNumber(cell) {
			return false
		}
	}
	return true
}

var (
	noteStart = pattern(`^(?i:(notes?|nb|n\.b\.|sources?|remarks?|comments?|legend|key|assumptions?)\s*:|notes?$|[*†]|# |//)`)
	// totalsLabel matches "Total", "Grand total:", "Total capacity" and a subtotal's "Leeds Total", in several languages.
	totalsLabel = pattern(`^(?i:(.*[ -]|sub)?totals?|totals?[ (].*|sum|sum of .*|all|summe|gesamt(summe)?|totale|totaal|` +
		`σ|合計|合计)\s*:?$`)
)

func isNote(cell []byte) bool { return noteStart().Match(cell) }

func isTotals(cell []byte) bool { return totalsLabel().Match(cell) }

func (t *table) has(c int) bool { return t.at[c] >= 0 }

// cell returns the row's text in a column, which is empty if there is none.
func (t *table) cell(c int) []byte { return t.row.cell(t.at[c]) }

// name returns the row's name in a column.
func (t *table) name(c int) string { return unescapeFormula(t.decode(t.cell(c))) }

// errorIn returns an error that names the row's cell in a column.
func (t *table) errorIn(c int, format string, args ...any) error {
	return t.errorAt(t.at[c], format, args...)
}

// number returns the row's number in a column. An empty cell is an error.
func (t *table) number(c int) (network.Decimal, error) {
	if len(t.cell(c)) == 0 {
		return network.Decimal{}, t.errorIn(c, "the %s is missing", t.columns[c].name())
	}
	d, err := t.style.read(t.row, t.at[c])
	if err != nil {
		return d, t.errorIn(c, "the %s: %w", t.columns[c].name(), err)
	}
	return d, nil
}

// amount is number for a column in which an empty cell or a dash is zero.
func (t *table) amount(c int) (network.Decimal, error) {
	if cell := t.cell(c); len(cell) == 0 || isDash(cell) {
		return network.Decimal{}, nil
	}
	return t.number(c)
}

var (
	noLimit       = pattern(`^(?i:unlimited|no ?(limit|cap|max)|unbounded|unconstrained|uncapped|uncapacitated|infinite)$`)
	notApplicable = pattern(`^(?i:n/?a|n\.a\.)$`)
)

// limit returns the row's capacity in a column, or that it has none.
func (t *table) limit(c int) (_ network.Decimal, none bool, _ error) {
	switch cell := t.cell(c); {
	case len(cell) > 0 && cell[0]-'0' <= 9:
	case len(cell) == 0 || isInfinite(cell) || noLimit().Match(cell):
		return network.Decimal{}, true, nil
	case isDash(cell) || notApplicable().Match(cell):
		t.warnOfSomeAt(t.at[c], "the capacity %q is read as no limit; write 0 if nothing may pass", t.decode(cell))
		return network.Decimal{}, true, nil
	}
	d, err := t.number(c)
	return d, false, err
}

// carry keeps the row's unused cells for the solution's row of an arc or a node.
func (t *table) carry(into *carried, index int) {
	for _, i := range t.unused {
		into.set(t.heading(i), index, t.row.cell(i))
	}
}

package matrix

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/format/table"
	"github.com/flowd-engine/flowd/internal/format/unit"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// reader reads a matrix from a grid.
type reader struct {
	*format.Source
	*Shape
	grid.Row
	style  grid.Style
	matrix costCells

	places   []int           // where each column of costs is in a row
	width    int             // how many cells a row has
	marginAt int             // where the column of supplies or demands is, or -1
	totalsAt int             // where a column of totals is, or -1
	byRow    table.Margin    // what the column at marginAt holds
	byColumn table.Margin    // what the row at the edge holds
	untitled []int           // the places that have no heading
	seen     map[string]bool // the names of the columns, and then those of the rows
	afterGap bool
}

// Read reads the matrix, or the list of arcs that its numbers turn out to be.
func (m *Shape) Read() (network.Problem, error) {
	if m.startsWithCounts() {
		return nil, format.BadInput("the file looks like a list of arcs under a line that counts its nodes and arcs; " +
			"put a header such as from,to,capacity in place of that line")
	}
	if m.isList() {
		return m.readList()
	}
	if err := m.admitLabelled(); err != nil {
		return nil, err
	}
	r := &reader{Source: m.source, Shape: m, marginAt: -1, totalsAt: -1, seen: map[string]bool{}}
	if err := r.begin(); err != nil {
		return nil, err
	}
	for {
		var ok bool
		var err error
		r.Row, ok, err = m.Rows.Next()
		if err == nil && !ok {
			return r.finish()
		}
		if err != nil {
			return nil, err
		}
		if err := r.take(); err != nil {
			return nil, err
		}
	}
}

// begin reads the top row, and learns from the first rows how numbers are written.
func (r *reader) begin() (err error) {
	r.Place = r.Rows
	head := r.Rows.Preview()[r.above:]
	r.style = grid.NewStyle(r.Source, r.Rows)
	skipped := 0
	if r.labelled {
		skipped = 1
	}
	for _, row := range head[skipped:] {
		for i := r.left + skipped; i < len(row.Cells); i++ {
			r.style.Learn(row, i)
		}
	}
	for range r.above + 1 {
		r.Row, _, err = r.Rows.Next()
		if err != nil {
			return err
		}
	}
	if r.fatal {
		return r.ErrorAt(r.left, "%s", r.doubt)
	}
	if r.doubt != "" {
		r.WarnAt(r.left, "%s", r.doubt)
	}
	if r.labelled {
		return r.header(head[1:])
	}
	for _, row := range head {
		r.width = max(r.width, entriesEnd(row))
	}
	for i := r.left; i < r.width; i++ {
		r.places = append(r.places, i)
	}
	return r.take()
}

func (r *reader) header(below []grid.Row) error {
	headings := r.Cells[:r.Extent()]
	first := slices.IndexFunc(below, func(row grid.Row) bool { return entriesEnd(row) > 0 })
	if r.Rows.Separator() != 0 && len(below[first].Cells) == len(r.Cells)+1 && len(r.Cell(r.left)) > 0 {
		headings = slices.Insert(slices.Clone(headings), r.left, nil) // R writes no corner.
	}
	r.Cells = headings
	r.width, r.matrix.corner = len(headings), r.Decode(r.Cell(r.left))
	for i, heading := range headings {
		switch {
		case i == r.left:
		case len(heading) == 0:
			r.untitled = append(r.untitled, i)
		case i > r.left:
			if err := r.column(i); err != nil {
				return err
			}
		}
	}
	clear(r.seen)
	if table.NamesAField(r.Cell(r.left)) { // Any other corner names the rows and the columns, and not a unit.
		return r.agreeOnUnit(r.left, unit.Price)
	}
	return nil
}

// column takes a heading: of costs, a margin, totals or notes.
func (r *reader) column(i int) error {
	heading := r.Cell(i)
	switch margin := r.marginOf(heading); {
	case margin == table.SetAside:
	case margin != table.NoMargin && r.marginAt < 0:
		r.marginAt, r.byRow = i, margin
		return r.agreeOnUnit(i, unit.Amount)
	case grid.IsTotals(heading):
		r.totalsAt = i
		r.WarnAt(i, "the column %.40q is read as totals, and is not used", r.Decode(heading))
	case table.NamesNotes(heading):
		r.WarnAt(i, "the column %.80q is not used", r.Decode(heading))
	default:
		name, err := r.newName(i, "two columns are named %.40q")
		r.places, r.matrix.columnNames = append(r.places, i), append(r.matrix.columnNames, name)
		return err
	}
	return nil
}

// newName returns the name in a cell, which no other row or column may have.
func (r *reader) newName(i int, ifRepeated string) (string, error) {
	if err := r.Fault(i); err != nil {
		return "", r.ErrorAt(i, "%w", err)
	}
	name := grid.UnescapeFormula(r.Decode(r.Cell(i)))
	if r.seen[text.NameKey(name)] {
		return "", r.ErrorAt(i, ifRepeated, name)
	}
	r.seen[text.NameKey(name)] = true
	return name, nil
}

func (r *reader) agreeOnUnit(i int, m unit.Measure) error {
	if err := r.Units.Heading(r.Decode(r.Cell(i)), m); err != nil {
		return r.ErrorAt(i, "%w", err)
	}
	return nil
}

// take reads a row: costs, a margin, totals or a note.
func (r *reader) take() error {
	switch {
	case r.Extent() == 0:
		r.afterGap = r.matrix.rows > 0
		return nil
	case r.isNote():
		r.WarnOfSome("the row that starts with %.40q is read as a note, and is not used", r.Decode(r.Cells[r.First()]))
		return nil
	case r.isUnits():
		return r.units()
	}
	if err := r.admitShape(); err != nil {
		return err
	}
	if !r.labelled {
		return r.costs()
	}
	label := r.Cell(r.left)
	switch margin := r.marginOf(label); {
	case margin == table.SetAside:
		return nil
	case margin != table.NoMargin:
		return r.margin(margin)
	case grid.IsTotals(label):
		return r.totals()
	case len(label) == 0:
		return r.ErrorAt(r.left, "the row has no name")
	}
	name, err := r.newName(r.left, "two rows are named %.40q; in a table of arcs, the header must have from and to")
	r.matrix.rowNames = append(r.matrix.rowNames, name)
	return cmp.Or(err, r.costs(), r.rowEnd())
}

// isNote reports whether the row starts as a note does, or is a lone text that stands apart from the rows' names.
func (r *reader) isNote() bool {
	label := r.Cells[r.First()]
	if grid.IsNote(label) && entriesEnd(r.Row) == 0 {
		return true
	}
	standsApart := r.afterGap || r.byColumn != table.NoMargin || r.First() != r.left || !r.labelled
	return standsApart && r.IsLone() && !grid.IsEntry(label)
}

// isUnits reports whether the row is a second line of headings, with no name and no number.
func (r *reader) isUnits() bool {
	isFirst := r.labelled && r.matrix.rows == 0
	return isFirst && len(bytes.Trim(r.Cell(r.left), "-")) == 0 && !slices.ContainsFunc(r.Cells, grid.IsNumber)
}

func (r *reader) units() error {
	r.Warnf("the row is read as the columns' units, and is not used")
	for i, cell := range r.Cells {
		measure := unit.Price
		if i == r.marginAt {
			measure = unit.Amount
		}
		if err := r.Units.Label(r.Decode(cell), measure); err != nil {
			return r.ErrorAt(i, "%w", err)
		}
	}
	return nil
}

// admitShape refuses a row that has a cell out of place, or too few.
func (r *reader) admitShape() error {
	stray := slices.IndexFunc(r.untitled, func(i int) bool { return len(r.Cell(i)) > 0 })
	separator := r.Rows.Separator()
	switch short := len(r.Cells) < r.width && separator != 0; {
	case stray >= 0:
		return r.ErrorAt(r.untitled[stray], "the column has a value but no name")
	case r.Extent() > r.width:
		return r.ErrorAt(r.Extent()-1, "the row has %d cells, but the matrix is %d wide", r.Extent(), r.width)
	case !short || r.marginOf(r.Cell(r.left)) != table.NoMargin:
	case r.Unended || !r.labelled || separator == ' ':
		return r.Errorf("the row has %d cells, but the matrix is %d wide; the file may be cut short", len(r.Cells), r.width)
	default:
		r.WarnOfSome("the row has %d cells, but the matrix is %d wide; the last pairs are forbidden", len(r.Cells), r.width)
	}
	return r.AdmitSize(int64(r.matrix.rows+len(r.places)), int64(r.matrix.cost.Len()))
}

func (r *reader) costs() error {
	for _, i := range r.places {
		cell := r.Cell(i)
		if len(cell) == 0 || grid.IsForbidding(cell) {
			if format.IsMinusInfinite(cell) {
				r.WarnOfSomeAt(i, minusInfinity)
			}
			r.matrix.forbid(r.MaxFlow && format.IsInfinite(cell))
			continue
		}
		cost, err := r.style.Read(r.Row, i, unit.Price)
		if err != nil {
			return r.ErrorAt(i, "the cost: %w", err)
		}
		r.matrix.add(cost)
	}
	r.matrix.rows++
	return nil
}

func (r *reader) finish() (network.Problem, error) {
	switch {
	case r.matrix.rows == 0 || len(r.places) == 0:
		return nil, r.Errorf("the matrix has no costs")
	case r.squareOnly && r.matrix.rows != len(r.places):
		return nil, format.BadInput("%s; if it holds costs, write its 0 as 0.0", r.doubt)
	case r.byRow != table.NoMargin && r.byColumn == table.NoMargin:
		return nil, r.Errorf("the matrix has a column %v, but no row %v; if it is a table of nodes, give it as --nodes",
			r.byRow, r.byRow.Opposite())
	case r.byRow == table.NoMargin && r.byColumn != table.NoMargin:
		return nil, r.Errorf("the matrix has a row %v, but no column %v", r.byColumn,
			r.byColumn.Opposite())
	}
	r.matrix.columns, r.matrix.columnsSend = len(r.places), r.byColumn == table.SupplyMargin
	r.Layout.NoteStyle(r.style.Separator, r.style.Mark)
	return r.matrix.problem(r.Source)
}

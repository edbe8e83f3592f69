package matrix

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/format/table"
	"github.com/flowd-engine/flowd/network"
)

// matrixReader reads a matrix from a grid.
type matrixReader struct {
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
	seen     map[string]bool // the rows' names
	afterGap bool
}

func (m *Shape) Read(s *format.Source) (network.Problem, error) {
	r := &matrixReader{Source: s, Shape: m, marginAt: -1, totalsAt: -1, seen: map[string]bool{}}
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
func (r *matrixReader) begin() (err error) {
	r.Grid = r.Rows
	head := r.Rows.Preview()[r.Above:]
	r.style = grid.Style{Limits: &r.Limits, Separator: r.Rows.Separator()}
	skipped := 0
	if r.labelled {
		skipped = 1
	}
	for _, row := range head[skipped:] {
		for i := r.Left + skipped; i < len(row.Cells); i++ {
			if !row.IsStored(i) {
				r.style.Learn(row.Cells[i])
			}
		}
	}
	for range r.Above + 1 {
		r.Row, _, err = r.Rows.Next()
		if err != nil {
			return err
		}
	}
	if r.fatal {
		return r.ErrorAt(r.Left, "%s", r.doubt)
	}
	if r.doubt != "" {
		r.WarnAt(r.Left, "%s", r.doubt)
	}
	if r.labelled {
		return r.header(head[1:])
	}
	for _, row := range head {
		r.width = max(r.width, EntriesEnd(row))
	}
	for i := r.Left; i < r.width; i++ {
		r.places = append(r.places, i)
	}
	return r.take()
}

func (r *matrixReader) header(below []grid.Row) error {
	headings := r.Cells[:r.Extent()]
	first := slices.IndexFunc(below, func(row grid.Row) bool { return EntriesEnd(row) > 0 })
	if r.Rows.Separator() != 0 && len(below[first].Cells) == len(r.Cells)+1 && len(r.Cell(r.Left)) > 0 {
		headings = slices.Insert(slices.Clone(headings), r.Left, nil) // R writes no corner.
	}
	r.width, r.matrix.corner = len(headings), r.Decode(headings[r.Left])
	seen := map[string]bool{}
	for i := r.Left + 1; i < len(headings); i++ {
		name, key := grid.UnescapeFormula(r.Decode(headings[i])), table.HeadingKey(headings[i])
		switch margin := table.MarginOf(key); {
		case margin != table.NoMargin && r.marginAt < 0:
			r.marginAt, r.byRow = i, margin
		case table.IsTotals(headings[i]):
			r.totalsAt = i
		case name == "":
		case table.Among("notes note comments comment remarks", key):
			r.WarnAt(i, "the column %.80q is not used", name)
		case seen[format.NameKey(name)]:
			return r.ErrorAt(i, "two columns are named %.40q", name)
		default:
			seen[format.NameKey(name)] = true
			r.places, r.matrix.columnNames = append(r.places, i), append(r.matrix.columnNames, name)
		}
	}
	if r.totalsAt >= 0 {
		r.WarnAt(r.totalsAt, "the column %.40q is read as totals, and is not used", r.Decode(headings[r.totalsAt]))
	}
	r.untitled = nil
	for i := range headings {
		if len(headings[i]) == 0 && i != r.Left {
			r.untitled = append(r.untitled, i)
		}
	}
	return nil
}

// take reads a row: costs, a margin, totals or a note.
func (r *matrixReader) take() error {
	if r.Extent() == 0 {
		r.afterGap = r.matrix.rows > 0
		return nil
	}
	label := r.Cells[r.First()]
	isAside := r.afterGap || r.byColumn != table.NoMargin || r.First() != r.Left || !r.labelled
	if table.IsNote(label) && EntriesEnd(r.Row) == 0 || r.IsLone() && isAside && !grid.IsEntry(label) {
		r.WarnOfSome("the row that starts with %.40q is read as a note, and is not used", r.Decode(label))
		return nil
	}
	if r.labelled && r.matrix.rows == 0 && len(bytes.Trim(r.Cell(r.Left), "-")) == 0 &&
		!slices.ContainsFunc(r.Cells, grid.IsNumber) {
		r.Warnf("the row is read as the columns' units, and is not used")
		return nil
	}
	if err := r.admitShape(); err != nil {
		return err
	}
	if !r.labelled {
		return r.costs()
	}
	name := grid.UnescapeFormula(r.Decode(r.Cell(r.Left)))
	switch margin := table.MarginOf(table.HeadingKey(r.Cell(r.Left))); {
	case margin != table.NoMargin:
		return r.margin(margin)
	case table.IsTotals(r.Cell(r.Left)):
		return r.totals()
	case name == "":
		return r.ErrorAt(r.Left, "the row has no name")
	case r.seen[format.NameKey(name)]:
		return r.ErrorAt(r.Left, "two rows are named %.40q; in a table of arcs, the header must have from and to", name)
	}
	r.seen[format.NameKey(name)] = true
	r.matrix.rowNames = append(r.matrix.rowNames, name)
	return cmp.Or(r.costs(), r.rowEnd())
}

// admitShape refuses a row that has a cell out of place, or too few.
func (r *matrixReader) admitShape() error {
	stray := slices.IndexFunc(r.untitled, func(i int) bool { return len(r.Cell(i)) > 0 })
	separator := r.Rows.Separator()
	switch short := len(r.Cells) < r.width && separator != 0; {
	case stray >= 0:
		return r.ErrorAt(r.untitled[stray], "the column has a value but no name")
	case r.Extent() > r.width:
		return r.ErrorAt(r.Extent()-1, "the row has %d cells, but the matrix is %d wide", r.Extent(), r.width)
	case !short || table.MarginOf(table.HeadingKey(r.Cell(r.Left))) != table.NoMargin:
	case r.Unended || !r.labelled || separator == ' ':
		return r.Errorf("the row has %d cells, but the matrix is %d wide; the file may be cut short", len(r.Cells), r.width)
	default:
		r.WarnOfSome("the row has %d cells, but the matrix is %d wide; the last pairs are forbidden", len(r.Cells), r.width)
	}
	return r.AdmitSize(int64(r.matrix.rows+len(r.places)), int64(r.matrix.cost.Len()))
}

func (r *matrixReader) costs() error {
	for _, i := range r.places {
		cell := r.Cell(i)
		if len(cell) == 0 || grid.IsForbidding(cell) {
			if format.IsMinusInfinite(cell) {
				r.WarnOfSomeAt(i, minusInfinity)
			}
			r.matrix.forbid()
			continue
		}
		cost, err := r.style.Read(r.Row, i)
		if err != nil {
			return r.ErrorAt(i, "the cost: %w", err)
		}
		r.matrix.add(cost)
	}
	r.matrix.rows++
	return nil
}

// rowEnd reads a row's supply or demand, and makes sure that its total is neither.
func (r *matrixReader) rowEnd() error {
	if r.marginAt >= 0 {
		amount, err := r.amount(r.marginAt, r.byRow)
		r.matrix.byRow = append(r.matrix.byRow, amount)
		return err
	}
	if r.totalsAt >= 0 {
		return r.admitTotal(r.totalsAt, r.matrix.cost.Len()-len(r.places), 1, table.SupplyMargin)
	}
	return nil
}

func (r *matrixReader) amount(i int, of table.Margin) (network.Decimal, error) {
	if len(r.Cell(i)) == 0 {
		return network.Decimal{}, r.ErrorAt(i, "the %v is missing", of)
	}
	if grid.IsDash(r.Cell(i)) {
		return network.Decimal{}, nil
	}
	amount, err := r.style.Read(r.Row, i)
	switch {
	case err != nil:
		return amount, r.ErrorAt(i, "the %v: %w", of, err)
	case amount.Sign() < 0:
		return amount, r.ErrorAt(i, "the %v %v is negative; write it with no sign", of, amount)
	}
	return amount, nil
}

// margin reads the row of demands, or of supplies. Its corner is only a total.
func (r *matrixReader) margin(of table.Margin) error {
	if r.byColumn != table.NoMargin || of == r.byRow {
		return r.ErrorAt(r.Left, "the matrix has its %v already", of)
	}
	r.byColumn = of
	for _, i := range r.places {
		amount, err := r.amount(i, of)
		if err != nil {
			return err
		}
		r.matrix.byColumn = append(r.matrix.byColumn, amount)
	}
	return nil
}

// totals skips a row of totals. Where there is no margin at all, it might be one.
func (r *matrixReader) totals() error {
	for k, i := range r.places {
		if r.marginAt >= 0 {
			break
		}
		if err := r.admitTotal(i, k, len(r.places), table.DemandMargin); err != nil {
			return err
		}
	}
	r.Warnf("the row %.40q is read as totals, and is not used", r.Decode(r.Cell(r.Left)))
	return nil
}

// admitTotal refuses a total that is not the sum of the costs from one on, at some stride.
func (r *matrixReader) admitTotal(i, from, stride int, otherwise table.Margin) error {
	if !grid.IsNumber(r.Cell(i)) {
		return nil
	}
	var sum network.Decimal
	for k := from; k < r.matrix.cost.Len(); k += stride {
		sum = sum.Add(r.matrix.cost.At(k))
	}
	total, err := r.style.Read(r.Row, i)
	const rounding = 1e-3 // A sheet may show its costs rounded.
	if miss := total.Sub(sum).Float64(); err != nil || max(miss, -miss) > rounding*max(sum.Float64(), -sum.Float64()) {
		return r.ErrorAt(i, "the total is not the sum of the costs, %v; if it is a %v, call it so", sum, otherwise)
	}
	return nil
}

func (r *matrixReader) finish() (network.Problem, error) {
	switch {
	case r.matrix.rows == 0 || len(r.places) == 0:
		return nil, r.Errorf("the matrix has no costs")
	case r.byRow != table.NoMargin && r.byColumn == table.NoMargin:
		return nil, r.Errorf("the matrix has a column %v, but no row %v; if it is a table of nodes, give it as --nodes",
			r.byRow, table.SupplyMargin+table.DemandMargin-r.byRow)
	case r.byRow == table.NoMargin && r.byColumn != table.NoMargin:
		return nil, r.Errorf("the matrix has a row %v, but no column %v", r.byColumn,
			table.SupplyMargin+table.DemandMargin-r.byColumn)
	}
	r.matrix.columns, r.matrix.columnsSend = len(r.places), r.byColumn == table.SupplyMargin
	r.Layout.NoteStyle(r.style.Separator, r.style.Mark)
	return r.matrix.problem(r.Source), nil
}

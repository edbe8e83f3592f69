package bridge

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// matrixReader reads a matrix from a grid.
type matrixReader struct {
	*source
	*matrixShape
	row
	style  numberStyle
	matrix costCells

	places   []int           // where each column of costs is in a row
	width    int             // how many cells a row has
	marginAt int             // where the column of supplies or demands is, or -1
	totalsAt int             // where a column of totals is, or -1
	byRow    margin          // what the column at marginAt holds
	byColumn margin          // what the row at the edge holds
	untitled []int           // the places that have no heading
	seen     map[string]bool // the rows' names
	afterGap bool
}

func (m *matrixShape) read(s *source) (network.Problem, error) {
	r := &matrixReader{source: s, matrixShape: m, marginAt: -1, totalsAt: -1, seen: map[string]bool{}}
	if err := r.begin(); err != nil {
		return nil, err
	}
	for {
		var ok bool
		var err error
		r.row, ok, err = m.rows.next()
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
	r.grid = r.rows
	head := r.rows.preview()[r.above:]
	r.style = numberStyle{limits: &r.limits, separator: r.rows.separator()}
	skipped := 0
	if r.labelled {
		skipped = 1
	}
	for _, row := range head[skipped:] {
		for i := r.left + skipped; i < len(row.cells); i++ {
			if !row.isStored(i) {
				r.style.learn(row.cells[i])
			}
		}
	}
	for range r.above + 1 {
		r.row, _, err = r.rows.next()
		if err != nil {
			return err
		}
	}
	if r.fatal {
		return r.errorAt(r.left, "%s", r.doubt)
	}
	if r.doubt != "" {
		r.warnAt(r.left, "%s", r.doubt)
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

func (r *matrixReader) header(below []row) error {
	headings := r.cells[:r.extent()]
	first := slices.IndexFunc(below, func(row row) bool { return entriesEnd(row) > 0 })
	if r.rows.separator() != 0 && len(below[first].cells) == len(r.cells)+1 && len(r.cell(r.left)) > 0 {
		headings = slices.Insert(slices.Clone(headings), r.left, nil) // R writes no corner.
	}
	r.width, r.matrix.corner = len(headings), r.decode(headings[r.left])
	seen := map[string]bool{}
	for i := r.left + 1; i < len(headings); i++ {
		name, key := unescapeFormula(r.decode(headings[i])), headingKey(headings[i])
		switch margin := marginOf(key); {
		case margin != noMargin && r.marginAt < 0:
			r.marginAt, r.byRow = i, margin
		case isTotals(headings[i]):
			r.totalsAt = i
		case name == "":
		case among("notes note comments comment remarks", key):
			r.warnAt(i, "the column %.80q is not used", name)
		case seen[nameKey(name)]:
			return r.errorAt(i, "two columns are named %.40q", name)
		default:
			seen[nameKey(name)] = true
			r.places, r.matrix.columnNames = append(r.places, i), append(r.matrix.columnNames, name)
		}
	}
	if r.totalsAt >= 0 {
		r.warnAt(r.totalsAt, "the column %.40q is read as totals, and is not used", r.decode(headings[r.totalsAt]))
	}
	r.untitled = nil
	for i := range headings {
		if len(headings[i]) == 0 && i != r.left {
			r.untitled = append(r.untitled, i)
		}
	}
	return nil
}

// take reads a row: costs, a margin, totals or a note.
func (r *matrixReader) take() error {
	if r.extent() == 0 {
		r.afterGap = r.matrix.rows > 0
		return nil
	}
	label := r.cells[r.first()]
	isAside := r.afterGap || r.byColumn != noMargin || r.first() != r.left || !r.labelled
	if isNote(label) && entriesEnd(r.row) == 0 || r.isLone() && isAside && !isEntry(label) {
		r.warnOfSome("the row that starts with %.40q is read as a note, and is not used", r.decode(label))
		return nil
	}
	if r.labelled && r.matrix.rows == 0 && len(bytes.Trim(r.cell(r.left), "-")) == 0 && !slices.ContainsFunc(r.cells, isNumber) {
		r.warnf("the row is read as the columns' units, and is not used")
		return nil
	}
	if err := r.admitShape(); err != nil {
		return err
	}
	if !r.labelled {
		return r.costs()
	}
	name := unescapeFormula(r.decode(r.cell(r.left)))
	switch margin := marginOf(headingKey(r.cell(r.left))); {
	case margin != noMargin:
		return r.margin(margin)
	case isTotals(r.cell(r.left)):
		return r.totals()
	case name == "":
		return r.errorAt(r.left, "the row has no name")
	case r.seen[nameKey(name)]:
		return r.errorAt(r.left, "two rows are named %.40q; in a table of arcs, the header must have from and to", name)
	}
	r.seen[nameKey(name)] = true
	r.matrix.rowNames = append(r.matrix.rowNames, name)
	return cmp.Or(r.costs(), r.rowEnd())
}

// admitShape refuses a row that has a cell out of place, or too few.
func (r *matrixReader) admitShape() error {
	stray := slices.IndexFunc(r.untitled, func(i int) bool { return len(r.cell(i)) > 0 })
	separator := r.rows.separator()
	switch short := len(r.cells) < r.width && separator != 0; {
	case stray >= 0:
		return r.errorAt(r.untitled[stray], "the column has a value but no name")
	case r.extent() > r.width:
		return r.errorAt(r.extent()-1, "the row has %d cells, but the matrix is %d wide", r.extent(), r.width)
	case !short || marginOf(headingKey(r.cell(r.left))) != noMargin:
	case r.unended || !r.labelled || separator == ' ':
		return r.errorf("the row has %d cells, but the matrix is %d wide; the file may be cut short", len(r.cells), r.width)
	default:
		r.warnOfSome("the row has %d cells, but the matrix is %d wide; the last pairs are forbidden", len(r.cells), r.width)
	}
	return r.admitSize(int64(r.matrix.rows+len(r.places)), int64(r.matrix.cost.Len()))
}

func (r *matrixReader) costs() error {
	for _, i := range r.places {
		cell := r.cell(i)
		if len(cell) == 0 || isForbidding(cell) {
			if isMinusInfinite(cell) {
				r.warnOfSomeAt(i, minusInfinity)
			}
			r.matrix.forbid()
			continue
		}
		cost, err := r.style.read(r.row, i)
		if err != nil {
			return r.errorAt(i, "the cost: %w", err)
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
		return r.admitTotal(r.totalsAt, r.matrix.cost.Len()-len(r.places), 1, supplyMargin)
	}
	return nil
}

func (r *matrixReader) amount(i int, of margin) (network.Decimal, error) {
	if len(r.cell(i)) == 0 {
		return network.Decimal{}, r.errorAt(i, "the %v is missing", of)
	}
	if isDash(r.cell(i)) {
		return network.Decimal{}, nil
	}
	amount, err := r.style.read(r.row, i)
	switch {
	case err != nil:
		return amount, r.errorAt(i, "the %v: %w", of, err)
	case amount.Sign() < 0:
		return amount, r.errorAt(i, "the %v %v is negative; write it with no sign", of, amount)
	}
	return amount, nil
}

// margin reads the row of demands, or of supplies. Its corner is only a total.
func (r *matrixReader) margin(of margin) error {
	if r.byColumn != noMargin || of == r.byRow {
		return r.errorAt(r.left, "the matrix has its %v already", of)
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
		if err := r.admitTotal(i, k, len(r.places), demandMargin); err != nil {
			return err
		}
	}
	r.warnf("the row %.40q is read as totals, and is not used", r.decode(r.cell(r.left)))
	return nil
}

// admitTotal refuses a total that is not the sum of the costs from one on, at some stride.
func (r *matrixReader) admitTotal(i, from, stride int, otherwise margin) error {
	if !isNumber(r.cell(i)) {
		return nil
	}
	var sum network.Decimal
	for k := from; k < r.matrix.cost.Len(); k += stride {
		sum = sum.Add(r.matrix.cost.At(k))
	}
	total, err := r.style.read(r.row, i)
	const rounding = 1e-3 // A sheet may show its costs rounded.
	if miss := total.Sub(sum).Float64(); err != nil || max(miss, -miss) > rounding*max(sum.Float64(), -sum.Float64()) {
		return r.errorAt(i, "the total is not the sum of the costs, %v; if it is a %v, call it so", sum, otherwise)
	}
	return nil
}

func (r *matrixReader) finish() (network.Problem, error) {
	switch {
	case r.matrix.rows == 0 || len(r.places) == 0:
		return nil, r.errorf("the matrix has no costs")
	case r.byRow != noMargin && r.byColumn == noMargin:
		return nil, r.errorf("the matrix has a column %v, but no row %v; if it is a table of nodes, give it as --nodes",
			r.byRow, supplyMargin+demandMargin-r.byRow)
	case r.byRow == noMargin && r.byColumn != noMargin:
		return nil, r.errorf("the matrix has a row %v, but no column %v", r.byColumn, supplyMargin+demandMargin-r.byColumn)
	}
	r.matrix.columns, r.matrix.columnsSend = len(r.places), r.byColumn == supplyMargin
	r.layout.noteStyle(&r.style)
	return r.matrix.problem(r.source), nil
}

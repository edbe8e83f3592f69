package bridge

import (
	"cmp"
	"slices"

	"github.com/flowd-engine/flowd/internal/text"
)

// Layout is what a file holds beside its problem: its other columns, the shape of its matrix, and its way
// of writing numbers. [WithLayout] fills one in, and [Layout.WriteSolution] gives a solution in the same terms.
type Layout struct {
	// LikeInput makes CSV use the input's separator and decimal mark.
	LikeInput bool
	// Pairs makes CSV list a matrix's pairs that have flow, in place of a matrix of flows.
	Pairs bool

	separator, mark byte
	arcs, nodes     carried
	matrix          *matrixLayout
}

// WithLayout has [Read] note the file's layout. A nil layout notes nothing.
func WithLayout(l *Layout) Option { return func(s *source) { s.layout = l } }

// noteStyle keeps the first separator and decimal mark that any table shows.
func (l *Layout) noteStyle(style *numberStyle) {
	if l != nil {
		l.separator, l.mark = cmp.Or(l.separator, style.separator), cmp.Or(l.mark, style.mark)
	}
}

// matrixLayout is a matrix's headings as they were written.
type matrixLayout struct {
	corner                string
	rowNames, columnNames []string
	// transposed says that the file's columns are the problem's rows.
	transposed bool
	senders    int // how many rows the problem has
}

// carried is the columns that flowd does not use, by arc or by node.
type carried struct {
	headings []string
	columns  [][]string
}

// set stores a cell. Where a heading is repeated, the cell goes to the first such column that the row has not filled.
func (c *carried) set(heading string, index int, cell []byte) {
	k := 0
	for k < len(c.headings) && (c.headings[k] != heading || index < len(c.columns[k]) && c.columns[k][index] != "") {
		k++
	}
	if k == len(c.headings) && len(cell) == 0 && slices.Contains(c.headings, heading) {
		return
	}
	if k == len(c.headings) {
		c.headings, c.columns = append(c.headings, heading), append(c.columns, nil)
	}
	for len(c.columns[k]) <= index {
		c.columns[k] = append(c.columns[k], "")
	}
	c.columns[k][index], _ = text.UTF8(cell)
}

// row returns an arc's or a node's cells.
func (c *carried) row(index int) []any {
	cells := make([]any, len(c.columns))
	for k, column := range c.columns {
		if index < len(column) && column[index] != "" {
			cells[k] = column[index]
		}
	}
	return cells
}

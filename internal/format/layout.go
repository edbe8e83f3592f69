package format

import (
	"cmp"
	"slices"

	"github.com/flowd-engine/flowd/internal/text"
)

// Layout is what a file holds beside its problem, so that a solution can be given in the same terms.
type Layout struct {
	Separator, Mark byte
	Arcs, Nodes     Carried
	Matrix          *MatrixLayout
}

// NoteStyle keeps the first separator and decimal mark that any table shows.
func (l *Layout) NoteStyle(separator, mark byte) {
	if l != nil {
		l.Separator, l.Mark = cmp.Or(l.Separator, separator), cmp.Or(l.Mark, mark)
	}
}

// MatrixLayout is a matrix's headings as they were written.
type MatrixLayout struct {
	Corner                string
	RowNames, ColumnNames []string
	// Transposed says that the file's columns are the problem's rows.
	Transposed bool
	Senders    int // how many rows the problem has
}

// Carried is the columns that flowd does not use, by arc or by node.
type Carried struct {
	Headings []string
	columns  [][]string
}

// Set stores a cell. Where a heading is repeated, the cell goes to the first such column that the row has not filled.
func (c *Carried) Set(heading string, index int, cell []byte) {
	k := 0
	for k < len(c.Headings) && (c.Headings[k] != heading || index < len(c.columns[k]) && c.columns[k][index] != "") {
		k++
	}
	if k == len(c.Headings) && len(cell) == 0 && slices.Contains(c.Headings, heading) {
		return
	}
	if k == len(c.Headings) {
		c.Headings, c.columns = append(c.Headings, heading), append(c.columns, nil)
	}
	for len(c.columns[k]) <= index {
		c.columns[k] = append(c.columns[k], "")
	}
	c.columns[k][index], _ = text.UTF8(cell)
}

// Row returns an arc's or a node's cells.
func (c *Carried) Row(index int) []any {
	cells := make([]any, len(c.columns))
	for k, column := range c.columns {
		if index < len(column) && column[index] != "" {
			cells[k] = column[index]
		}
	}
	return cells
}

package format

import (
	"cmp"

	"github.com/flowd-engine/flowd/internal/format/unit"
	"github.com/flowd-engine/flowd/internal/text"
)

// Layout is what a file holds beside its problem, so that a solution can be given in the same terms.
type Layout struct {
	Separator, Mark byte
	Arcs, Nodes     Carried
	Matrix          *MatrixLayout
	Units           unit.Agreement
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
	rows     [][]carriedCell
}

type carriedCell struct {
	column  int
	content string
}

// Add returns the indices of the columns with some headings, and adds those that are new.
// Tables share a column that has one heading, but a table that repeats a heading gets a column for each.
func (c *Carried) Add(headings []string) (indices []int) {
	earlier := map[string][]int{}
	for k, heading := range c.Headings {
		earlier[heading] = append(earlier[heading], k)
	}
	for _, heading := range headings {
		if free := earlier[heading]; len(free) > 0 {
			indices, earlier[heading] = append(indices, free[0]), free[1:]
			continue
		}
		indices = append(indices, len(c.Headings))
		c.Headings = append(c.Headings, heading)
	}
	return indices
}

// Set stores the cell of an arc or a node in a column.
func (c *Carried) Set(index, column int, cell []byte) {
	if len(cell) == 0 {
		return
	}
	c.rows = append(c.rows, make([][]carriedCell, max(index+1-len(c.rows), 0))...)
	content, _ := text.UTF8(cell)
	c.rows[index] = append(c.rows[index], carriedCell{column, content})
}

// Row returns an arc's or a node's cells. Where two tables have filled a cell, it holds both texts.
func (c *Carried) Row(index int) []any {
	cells := make([]any, len(c.Headings))
	if index >= len(c.rows) {
		return cells
	}
	for _, cell := range c.rows[index] {
		if first, filled := cells[cell.column].(string); filled && first != cell.content {
			cell.content = first + "; " + cell.content
		}
		cells[cell.column] = cell.content
	}
	return cells
}

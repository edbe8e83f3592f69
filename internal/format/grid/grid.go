package grid

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
)

// Grid is rows of cells: a text that is parted by a separator, or a sheet of a workbook.
type Grid interface {
	// Preview returns the first rows, and leaves them unread. It is for use before Next.
	Preview() []Row
	// Next returns the next row, which may be blank. It is good until the next call.
	Next() (r Row, ok bool, _ error)
	format.Locator
	// Separator is what parts the cells of a text, and 0 for a sheet.
	Separator() byte
	// Name is that of a sheet, and "" for a text.
	Name() string
}

// Form says that a cell holds a number as programs write them, with a decimal point and no separators.
type Form struct {
	// Label is what a workbook shows beside the number, such as "€/t".
	Label string
	// Percent says that the workbook shows a hundred times the number, as a percentage.
	Percent bool
}

var (
	// Stored is the form of a number with no label.
	Stored = new(Form)
	// Faulty stands for the form of a cell that holds an error, or a formula with no saved value.
	Faulty = new(Form)
)

// Row is trimmed cells.
type Row struct {
	Cells [][]byte
	// Forms has, by cell, what a workbook or a program says of it. It is nil for text, and for a cell that is text.
	Forms []*Form
	// Unended says that the text stops within this row's line.
	Unended bool
}

// Cell returns a cell's text, which is empty if there is no such cell.
func (r Row) Cell(i int) []byte {
	if uint(i) < uint(len(r.Cells)) {
		return r.Cells[i]
	}
	return nil
}

// Form returns a cell's form, or nil.
func (r Row) Form(i int) *Form {
	if uint(i) < uint(len(r.Forms)) {
		return r.Forms[i]
	}
	return nil
}

// Set fills a cell of a row that has a form for each, and lengthens the row if need be.
func (r *Row) Set(i int, cell []byte, form *Form) {
	missing := max(i+1-len(r.Cells), 0)
	r.Cells, r.Forms = append(r.Cells, make([][]byte, missing)...), append(r.Forms, make([]*Form, missing)...)
	r.Cells[i], r.Forms[i] = cell, form
}

// Extent returns how many cells there are up to the last that is filled.
func (r Row) Extent() int {
	extent := len(r.Cells)
	for extent > 0 && len(r.Cells[extent-1]) == 0 {
		extent--
	}
	return extent
}

// First returns the place of the first cell that is filled, or -1.
func (r Row) First() int {
	return slices.IndexFunc(r.Cells, func(cell []byte) bool { return len(cell) > 0 })
}

// IsLone reports whether just one cell is filled.
func (r Row) IsLone() bool { return r.First() >= 0 && r.First() == r.Extent()-1 }

func (r Row) clone() Row {
	r.Cells = slices.Clone(r.Cells)
	for i, cell := range r.Cells {
		r.Cells[i] = bytes.Clone(cell)
	}
	return r
}

// CellName gives a place as spreadsheets do: C2 for the column 2, which counts from 0, and the row 2.
func CellName(column, row int) string {
	var letters []byte
	for ; column >= 0; column = column/26 - 1 {
		letters = slices.Insert(letters, 0, byte('A'+column%26))
	}
	return fmt.Sprintf("%s%d", letters, row)
}

// These values are judgements, not measurements.
const (
	// TitleLines is how far down a header may be.
	TitleLines = 50
	// previewCells is about how many cells are looked at to learn a table's shape and its decimal mark.
	previewCells = 1 << 13
)

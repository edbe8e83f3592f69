package grid

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// Grid is rows of cells: a text that is parted by a separator, or a sheet of a workbook.
type Grid interface {
	// Preview returns the first rows, and leaves them unread. It is for use before next.
	Preview() []Row
	// Next returns the next row, which may be blank. It is good until the next call.
	Next() (r Row, ok bool, _ error)
	// Locate adds to a message the last row read, and the cell if column is not wholeRow.
	Locate(column int, message string) string
	// Separator is what parts the cells of a text, and 0 for a sheet.
	Separator() byte
}

// Row is trimmed cells.
type Row struct {
	Cells [][]byte
	// Stored marks the cells that a workbook stores as numbers, which always have a decimal point.
	Stored []bool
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

// IsStored reports whether a workbook stores a cell as a number.
func (r Row) IsStored(i int) bool { return uint(i) < uint(len(r.Stored)) && r.Stored[i] }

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

// Text is CSV as spreadsheets and programs write it.
type Text struct {
	Lines *text.Lines
	Parts byte // the separator; a space stands for any run of spaces
	// Comments says that # starts a comment.
	Comments bool

	head     []Row
	rows     int // read so far
	cells    [][]byte
	unquoted []byte
}

// OfText returns the ways to read a text, one for each separator.
func OfText(lines *text.Lines, separators string) (grids []Grid) {
	for _, separator := range []byte(separators) {
		grids = append(grids, &Text{Lines: lines, Parts: separator})
	}
	return grids
}

// Separator implements [Grid].
func (g *Text) Separator() byte { return g.Parts }

// Locate implements [Grid].
func (g *Text) Locate(column int, message string) string {
	if column != format.WholeRow {
		message += " (cell " + CellName(column, g.rows) + ")"
	}
	return fmt.Sprintf("line %d: %s", g.Lines.Number(), message)
}

// Preview implements [Grid].
func (g *Text) Preview() []Row {
	if g.head != nil {
		return g.head
	}
	buffered := g.Lines.Buffered()
	ahead := &Text{Lines: text.NewLines(bytes.NewReader(buffered), len(buffered)), Parts: g.Parts, Comments: g.Comments}
	for cells := 0; len(g.head) <= TitleLines && cells < 100*previewCells || cells < previewCells; {
		r, ok, _ := ahead.Next() // Reading in earnest meets any error again.
		if !ok {
			break
		}
		g.head = append(g.head, r.clone())
		cells += len(r.Cells) + 1
	}
	return g.head
}

// Next implements [Grid].
func (g *Text) Next() (_ Row, ok bool, _ error) {
	line, ok := g.Lines.Next()
	if !ok {
		return Row{}, false, nil
	}
	g.rows++
	if g.Comments {
		line = withoutComment(line)
	}
	if g.Parts == ' ' {
		g.cells = text.Fields(g.cells[:0], line)
		return Row{Cells: g.cells, Unended: g.Lines.Unended()}, true, nil
	}
	opened := g.Lines.Number()
	closed := g.split(line)
	for !closed { // A quoted cell may span lines.
		const longestCell = 1 << 16
		line = append(bytes.Clone(line), '\n')
		more, ok := g.Lines.Next()
		line = append(line, more...)
		if !ok || len(line) > longestCell {
			return Row{}, false, network.Errorf(network.CodeBadInput, "line %d: a quotation mark is never closed", opened)
		}
		closed = bytes.IndexByte(more, '"') >= 0 && g.split(line)
	}
	return Row{Cells: g.cells, Unended: g.Lines.Unended()}, true, nil
}

// errorValue matches what a spreadsheet shows in place of a number, such as #N/A, #DIV/0! or ####.
var errorValue = format.NewPattern(`^#(N/A|[A-Z/0]+[!?]|#+[,;\t]|#+$)`)

func withoutComment(line []byte) []byte {
	at := bytes.IndexByte(line, '#')
	if at < 0 || errorValue().Match(line[at:]) && strings.Trim(string(line), "# ") != "" {
		return line
	}
	return line[:at]
}

// split cuts a line into trimmed cells. It reports false if the line ends within quotes.
func (g *Text) split(line []byte) bool {
	g.cells, g.unquoted = g.cells[:0], g.unquoted[:0]
	for start, i := 0, 0; i <= len(line); i++ {
		switch {
		case i == len(line) || line[i] == g.Parts:
			g.cells = append(g.cells, text.Trim(line[start:i]))
			start = i + 1
		case line[i] == '"' && len(text.Trim(line[start:i])) == 0:
			from := len(g.unquoted)
			for quoted := true; ; {
				i++
				if i == len(line) && quoted {
					return false
				} else if i == len(line) || !quoted && line[i] == g.Parts {
					break
				}
				if line[i] == '"' {
					quoted = !quoted
				}
				if line[i] != '"' || quoted { // the second of a doubled mark stands for one
					g.unquoted = append(g.unquoted, line[i])
				}
			}
			g.cells = append(g.cells, text.Trim(g.unquoted[from:]))
			start = i + 1
		}
	}
	return true
}

// EscapeFormula keeps a spreadsheet from running a name as a formula. The reader undoes it.
func EscapeFormula(name string) string {
	if rest := strings.TrimLeft(name, "'"); rest != "" && strings.ContainsAny(rest[:1], "=+-@\t\r") {
		return "'" + name
	}
	return name
}

// UnescapeFormula undoes [EscapeFormula].
func UnescapeFormula(name string) string {
	if bare, ok := strings.CutPrefix(name, "'"); ok && EscapeFormula(bare) != bare {
		return bare
	}
	return name
}

// IsForbidding reports whether a cell that is not empty forbids its pair.
func IsForbidding(cell []byte) bool {
	if len(cell) == 0 || cell[0]-'0' <= 9 {
		return false
	}
	return IsDash(cell) || bytes.EqualFold(cell, []byte("x")) || string(cell) == "×" || format.IsInfinite(cell) ||
		format.IsMinusInfinite(cell) || NotApplicable().Match(cell)
}

// IsEntry reports whether a cell could be one of a matrix's costs.
func IsEntry(cell []byte) bool { return IsForbidding(cell) || IsNumber(cell) }

// NotApplicable matches "n/a" and its like.
var NotApplicable = format.NewPattern(`^(?i:n/?a|n\.a\.)$`)

// These values are judgements, not measurements.
const (
	// TitleLines is how far down a header may be.
	TitleLines = 50
	// previewCells is about how many cells are looked at to learn a table's shape and its decimal mark.
	previewCells = 1 << 13
)

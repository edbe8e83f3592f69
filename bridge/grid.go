package bridge

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// grid is rows of cells: a text that is parted by a separator, or a sheet of a workbook.
type grid interface {
	// preview returns the first rows, and leaves them unread. It is for use before next.
	preview() []row
	// next returns the next row, which may be blank. It is good until the next call.
	next() (r row, ok bool, _ error)
	// locate adds to a message the last row read, and the cell if column is not wholeRow.
	locate(column int, message string) string
	// separator is what parts the cells of a text, and 0 for a sheet.
	separator() byte
}

const wholeRow = -1

// row is trimmed cells.
type row struct {
	cells [][]byte
	// stored marks the cells that a workbook stores as numbers, which always have a decimal point.
	stored []bool
	// unended says that the text stops within this row's line.
	unended bool
}

// cell returns a cell's text, which is empty if there is no such cell.
func (r row) cell(i int) []byte {
	if uint(i) < uint(len(r.cells)) {
		return r.cells[i]
	}
	return nil
}

func (r row) isStored(i int) bool { return uint(i) < uint(len(r.stored)) && r.stored[i] }

// extent returns how many cells there are up to the last that is filled.
func (r row) extent() int {
	extent := len(r.cells)
	for extent > 0 && len(r.cells[extent-1]) == 0 {
		extent--
	}
	return extent
}

// first returns the place of the first cell that is filled, or -1.
func (r row) first() int {
	return slices.IndexFunc(r.cells, func(cell []byte) bool { return len(cell) > 0 })
}

// isLone reports whether just one cell is filled.
func (r row) isLone() bool { return r.first() >= 0 && r.first() == r.extent()-1 }

func (r row) clone() row {
	r.cells = slices.Clone(r.cells)
	for i, cell := range r.cells {
		r.cells[i] = bytes.Clone(cell)
	}
	return r
}

// cellName gives a place as spreadsheets do: C2 for the column 2, which counts from 0, and the row 2.
func cellName(column, row int) string {
	var letters []byte
	for ; column >= 0; column = column/26 - 1 {
		letters = slices.Insert(letters, 0, byte('A'+column%26))
	}
	return fmt.Sprintf("%s%d", letters, row)
}

// textGrid is CSV as spreadsheets and programs write it.
type textGrid struct {
	lines *text.Lines
	parts byte // the separator; a space stands for any run of spaces
	// comments says that # starts a comment.
	comments bool

	head     []row
	rows     int // read so far
	cells    [][]byte
	unquoted []byte
}

// textGrids returns the ways to read a text, one for each separator.
func textGrids(lines *text.Lines, separators string) (grids []grid) {
	for _, separator := range []byte(separators) {
		grids = append(grids, &textGrid{lines: lines, parts: separator})
	}
	return grids
}

func (g *textGrid) separator() byte { return g.parts }

func (g *textGrid) locate(column int, message string) string {
	if column != wholeRow {
		message += " (cell " + cellName(column, g.rows) + ")"
	}
	return fmt.Sprintf("line %d: %s", g.lines.Number(), message)
}

func (g *textGrid) preview() []row {
	if g.head != nil {
		return g.head
	}
	buffered := g.lines.Buffered()
	ahead := &textGrid{lines: text.NewLines(bytes.NewReader(buffered), len(buffered)), parts: g.parts, comments: g.comments}
	for cells := 0; len(g.head) <= titleLines && cells < 100*previewCells || cells < previewCells; {
		r, ok, _ := ahead.next() // Reading in earnest meets any error again.
		if !ok {
			break
		}
		g.head = append(g.head, r.clone())
		cells += len(r.cells) + 1
	}
	return g.head
}

func (g *textGrid) next() (_ row, ok bool, _ error) {
	line, ok := g.lines.Next()
	if !ok {
		return row{}, false, nil
	}
	g.rows++
	if g.comments {
		line = withoutComment(line)
	}
	if g.parts == ' ' {
		g.cells = text.Fields(g.cells[:0], line)
		return row{cells: g.cells, unended: g.lines.Unended()}, true, nil
	}
	opened := g.lines.Number()
	closed := g.split(line)
	for !closed { // A quoted cell may span lines.
		const longestCell = 1 << 16
		line = append(bytes.Clone(line), '\n')
		more, ok := g.lines.Next()
		line = append(line, more...)
		if !ok || len(line) > longestCell {
			return row{}, false, network.Errorf(network.CodeBadInput, "line %d: a quotation mark is never closed", opened)
		}
		closed = bytes.IndexByte(more, '"') >= 0 && g.split(line)
	}
	return row{cells: g.cells, unended: g.lines.Unended()}, true, nil
}

// errorValue matches what a spreadsheet shows in place of a number, such as #N/A, #DIV/0! or ####.
var errorValue = pattern(`^#(N/A|[A-Z/0]+[!?]|#+[,;\t]|#+$)`)

func withoutComment(line []byte) []byte {
	at := bytes.IndexByte(line, '#')
	if at < 0 || errorValue().Match(line[at:]) && strings.Trim(string(line), "# ") != "" {
		return line
	}
	return line[:at]
}

// split cuts a line into trimmed cells. It reports false if the line ends within quotes.
func (g *textGrid) split(line []byte) bool {
	g.cells, g.unquoted = g.cells[:0], g.unquoted[:0]
	for start, i := 0, 0; i <= len(line); i++ {
		switch {
		case i == len(line) || line[i] == g.parts:
			g.cells = append(g.cells, text.Trim(line[start:i]))
			start = i + 1
		case line[i] == '"' && len(text.Trim(line[start:i])) == 0:
			from := len(g.unquoted)
			for quoted := true; ; {
				i++
				if i == len(line) && quoted {
					return false
				} else if i == len(line) || !quoted && line[i] == g.parts {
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

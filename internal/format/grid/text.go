package grid

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// Text is CSV as spreadsheets and programs write it.
type Text struct {
	Lines *text.Lines
	Parts byte // the separator; a space stands for any run of spaces
	// Comments says that # starts a comment, and so does % at the start of a line.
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

// Name implements [Grid].
func (g *Text) Name() string { return "" }

// Locate implements [Grid].
func (g *Text) Locate(column int, message string) string {
	if column != format.WholeRow && message == "" { // The message is yet to be added.
		return fmt.Sprintf("line %d, cell %s: ", g.Lines.Number(), CellName(column, g.rows))
	}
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

func withoutComment(line []byte) []byte {
	if bytes.HasPrefix(line, []byte{'%'}) { // as MATLAB's users write them
		return nil
	}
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

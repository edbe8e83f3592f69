package bridge

import (
	"bytes"

	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// tableKind is one kind of problem in CSV.
type tableKind struct {
	columns []column
	read    func(*table) (network.Problem, error)
}

var tableKinds = []tableKind{{mdpColumns, readMDP}, {arcColumns, readArcTable}}

// table is CSV as spreadsheets and programs write it.
type table struct {
	*source
	separator byte
	columns   []column
	at        []int // where each column is in a row, or -1
	width     int
	unused    []string // the headings that mean no column
	untitled  []int    // the places that have no heading, and no value so far
	cells     [][]byte
	unquoted  []byte
	style     numberStyle
}

// titleLines is how far down a header may be.
const titleLines = 50

// findTable returns a reader if a line near the top is the header of a known table.
func findTable(head []byte) reader {
	lines := bytes.SplitN(head, []byte{'\n'}, titleLines+1)
	for above, line := range lines[:len(lines)-1] {
		for _, kind := range tableKinds {
			for _, separator := range []byte(",;\t|") {
				t := &table{separator: separator, columns: kind.columns}
				t.split(line)
				if t.isHeader() {
					return func(s *source) (network.Problem, error) {
						if err := t.begin(s, above); err != nil {
							return nil, err
						}
						return kind.read(t)
					}
				}
			}
		}
	}
	return nil
}

// begin reads up to the header, and learns from the first rows how numbers are written.
func (t *table) begin(s *source, above int) error {
	t.source = s
	var header []byte
	for range above + 1 {
		header, _ = t.Next()
	}
	t.split(header)
	t.width = len(t.cells)
	if err := t.placeColumns(); err != nil {
		return err
	}
	t.style = numberStyle{limits: &t.limits, separator: t.separator}
	for line := range bytes.Lines(t.Buffered()) {
		t.split(line)
		for c, column := range t.columns {
			if column.numeric {
				t.style.learn(t.cell(c))
			}
		}
	}
	return nil
}

// next reads the next row that is not blank.
func (t *table) next() (ok bool, _ error) {
	for {
		line, ok := t.Next()
		if !ok {
			return false, nil
		}
		opened := t.Number()
		closed := t.split(line)
		for !closed { // A quoted cell may span lines.
			const longestCell = 1 << 16
			line = append(bytes.Clone(line), '\n')
			more, ok := t.Next()
			line = append(line, more...)
			if !ok || len(line) > longestCell {
				return false, network.Errorf(network.CodeBadInput, "line %d: a quotation mark is never closed", opened)
			}
			closed = t.split(line)
		}
		filled := len(t.cells)
		for filled > 0 && len(t.cells[filled-1]) == 0 {
			filled--
		}
		if filled > t.width || filled > 0 && len(t.cells) < t.width && t.Unended() {
			return false, t.errorf("the row has %d cells, but the header has %d; "+
				"the file may be cut short, or a cell with %q may lack quotes", len(t.cells), t.width, t.separator)
		}
		if filled > 0 {
			t.warnOfUntitled()
			return true, nil
		}
	}
}

// split cuts a line into trimmed cells. It reports false if the line ends within quotes.
func (t *table) split(line []byte) bool {
	t.cells, t.unquoted = t.cells[:0], t.unquoted[:0]
	for start, i := 0, 0; i <= len(line); i++ {
		switch {
		case i == len(line) || line[i] == t.separator:
			t.cells = append(t.cells, text.Trim(line[start:i]))
			start = i + 1
		case line[i] == '"' && len(text.Trim(line[start:i])) == 0:
			from := len(t.unquoted)
			for quoted := true; ; {
				i++
				if i == len(line) && quoted {
					return false
				} else if i == len(line) || !quoted && line[i] == t.separator {
					break
				}
				if line[i] == '"' {
					quoted = !quoted
				}
				if line[i] != '"' || quoted { // the second of a doubled mark stands for one
					t.unquoted = append(t.unquoted, line[i])
				}
			}
			t.cells = append(t.cells, text.Trim(t.unquoted[from:]))
			start = i + 1
		}
	}
	return true
}

func (t *table) has(c int) bool { return t.at[c] >= 0 }

// cell returns the row's text in a column, which is empty if there is none.
func (t *table) cell(c int) []byte {
	if i := t.at[c]; i >= 0 && i < len(t.cells) {
		return t.cells[i]
	}
	return nil
}

// number returns the row's number in a column. An empty cell is an error.
func (t *table) number(c int) (network.Decimal, error) {
	cell := t.cell(c)
	if len(cell) == 0 {
		return network.Decimal{}, t.errorf("the %s is missing", t.columns[c].name())
	}
	d, err := t.style.parse(cell)
	if err != nil {
		return d, t.errorf("the %s: %w", t.columns[c].name(), err)
	}
	return d, nil
}

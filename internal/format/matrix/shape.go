package matrix

import (
	"bytes"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/format/table"
	"github.com/flowd-engine/flowd/internal/text"
)

// Shape is where a matrix stands in a grid.
type Shape struct {
	source *format.Source
	Rows   grid.Grid
	above  int // how many rows stand above it
	left   int // how many empty columns stand to its left
	// labelled says that its first row and column hold names.
	labelled bool
	// named says that it is no matrix, but a list of arcs whose nodes have names.
	named bool
	// doubt says why the first row or column may not be what it is taken for. If fatal, it is an error.
	doubt string
	fatal bool
	// squareOnly makes the doubt an error unless the matrix is square.
	squareOnly bool
}

// FindInText returns the matrix, or the list of arcs with no header, that a text holds, or nil.
func FindInText(s *format.Source) *Shape {
	const separators = "\t;|, " // A comma may be a decimal mark, so it is tried late.
	s.Widen(matrixHead)
	for _, separator := range []byte(separators) {
		bare := &grid.Text{Lines: s.Lines, Parts: separator, Comments: true}
		if isNamedList(bare) {
			return &Shape{source: s, Rows: bare, named: true}
		}
		if m := Find(s, bare); m != nil && !m.labelled {
			return m
		}
		if m := Find(s, &grid.Text{Lines: s.Lines, Parts: separator}); m != nil && m.labelled {
			return m
		}
	}
	return nil
}

// entriesEnd returns how many cells there are up to a row's last entry. It is 0 unless
// most of the cells after the first are entries, so that one slip does not make a header of the row.
func entriesEnd(r grid.Row) (end int) {
	lead := 0
	for i := r.First() + 1; i < len(r.Cells); i++ {
		if cell := r.Cells[i]; grid.IsEntry(cell) {
			lead++
			end = i + 1
		} else if len(cell) > 0 {
			lead--
		}
	}
	if lead <= 0 {
		return 0
	}
	return end
}

// Find returns the matrix that a grid holds, or nil.
func Find(s *format.Source, g grid.Grid) *Shape {
	head := g.Preview()
	head = head[:min(len(head), 2*grid.TitleLines)]
	m := &Shape{source: s, Rows: g, left: 1 << 30}
	ends := make([]int, len(head))
	for i, r := range head {
		ends[i] = entriesEnd(r)
	}
	if len(head) == 0 || slices.Max(ends) == 0 {
		return nil
	}
	for i, r := range head {
		if ends[i] == slices.Max(ends) {
			m.left = min(m.left, r.First())
		}
	}
	width := slices.Max(ends) - m.left
	m.above = slices.IndexFunc(head, func(r grid.Row) bool { return startsMatrix(r, width) })
	if m.above < 0 {
		return nil
	}
	var below []grid.Row
	others := 0
	for i := m.above + 1; i < len(head); i++ {
		if ends[i] > 0 {
			below = append(below, head[i])
			m.left = min(m.left, head[i].First())
		} else if head[i].Extent() > 0 {
			others++
		}
	}
	isProse := g.Separator() == ' ' && others > len(below)
	if isProse || !m.judge(head[m.above], below, ends[m.above] > 0) {
		return nil
	}
	if !m.labelled && slices.ContainsFunc(head[:m.above], startsWithEntry) { // The separator is the wrong one.
		return nil
	}
	return m
}

// startsMatrix reports whether a row spans the entries, give or take its corner, or starts with an entry as a bare matrix does.
func startsMatrix(r grid.Row, width int) bool {
	filled := len(slices.DeleteFunc(slices.Clone(r.Cells), func(cell []byte) bool { return len(cell) == 0 }))
	if filled >= max(width-1, 2) {
		return true
	}
	return grid.IsEntry(r.Cell(r.First())) && (filled > 1 || len(r.Cells) >= width)
}

func (m *Shape) marginOf(heading []byte) table.Margin {
	return table.MarginOf(m.source, m.Rows.Name(), heading)
}

// HasMarginRow tells a transportation problem from a table of nodes, both of which may have a column of supplies.
func (m *Shape) HasMarginRow() bool {
	return slices.ContainsFunc(m.Rows.Preview()[m.above+1:], func(r grid.Row) bool {
		margin := m.marginOf(r.Cell(m.left))
		return (margin == table.SupplyMargin || margin == table.DemandMargin) && entriesEnd(r) > 0
	})
}

func startsWithEntry(r grid.Row) bool {
	words := text.Fields(nil, r.Cell(r.First()))
	return len(words) > 0 && grid.IsEntry(words[0])
}

// judge decides whether the top row and the first column are names. It reports false if the grid is no matrix.
func (m *Shape) judge(top grid.Row, below []grid.Row, topIsNumeric bool) bool {
	corner := top.Cell(m.left)
	across := top.Cells[min(m.left+1, top.Extent()):top.Extent()]
	var down [][]byte
	for _, r := range below {
		down = append(down, r.Cell(m.left))
	}
	namesDown := slices.ContainsFunc(down, func(cell []byte) bool { return len(cell) > 0 && !grid.IsEntry(cell) })
	numbered := areNumbering(across) && areNumbering(down) ||
		areIDs(across) && areIDs(down) && m.standApart(slices.Concat(across, down), below)
	switch {
	case grid.IsEntry(corner) && (topIsNumeric || !namesDown):
		m.doubtCounting(corner, across, down)
		return true
	case len(below) == 0 || !topIsNumeric && !m.mayHeadMatrix(top):
		return false
	case len(corner) == 0 && !namesDown && (topIsNumeric || len(across) == 1) && !numbered:
		m.fatal = len(below[0].Cell(m.left+1)) > 0 // An empty diagonal is usual in a bare matrix.
		if m.fatal || areIDs(across) && areIDs(down) {
			m.doubt = "the empty corner may be a forbidden pair, or the first row and column may be names; " +
				"write x there, or a heading"
		}
		return true
	}
	m.labelled = true
	switch {
	case len(corner) == 0:
	case !namesDown && !topIsNumeric && len(below[0].Cells) == len(top.Cells) && startsSeries(corner, across):
		m.doubt, m.fatal = "the columns have names, but the rows have none"+bothOrNone, true
		return true
	case topIsNumeric && !countsUp(across):
		m.doubt, m.fatal = "the first row holds numbers, which are read as the columns' names", !areIDs(across)
	case !namesDown && !countsUp(down):
		m.doubt, m.fatal = "the first column holds numbers, which are read as the rows' names", !areIDs(down)
	}
	if m.fatal {
		m.doubt += ", but are not distinct whole numbers" + bothOrNone
	}
	return true
}

const bothOrNone = "; a matrix has names both on top and at the left, or none"

// doubtCounting doubts a bare matrix that starts as pandas numbers a frame's columns, or its rows.
// A square one may well be costs that a formula has made, such as the distances along a line.
func (m *Shape) doubtCounting(corner []byte, across, down [][]byte) {
	counts := func(rest [][]byte) bool {
		return string(corner) == "0" && len(rest) > 1 && countsUp(slices.Concat([][]byte{corner}, rest))
	}
	switch row, column := counts(across) && len(down) > 0, counts(down); {
	case row:
		m.doubt, m.squareOnly = "the first row counts up from 0; if it numbers the columns, remove it", !column
	case column:
		m.doubt, m.squareOnly = "the first column counts up from 0; if it numbers the rows, remove it", true
	}
}

// standApart reports whether some cells are plain whole numbers, while each number of the rows' entries has a point.
// pandas writes numbered nodes so, wherever a pair is missing.
func (m *Shape) standApart(labels [][]byte, rows []grid.Row) bool {
	isPlain := func(cell []byte) bool { return len(cell) > 0 && len(bytes.Trim(cell, "0123456789")) == 0 }
	hasPlain := func(r grid.Row) bool { return slices.ContainsFunc(r.Cells[m.left+1:], isPlain) }
	isOther := func(cell []byte) bool { return !isPlain(cell) }
	return m.Rows.Separator() != 0 && !slices.ContainsFunc(labels, isOther) && !slices.ContainsFunc(rows, hasPlain)
}

// startsSeries reports whether the corner is the first of the columns' names, as V1 is before V2 and V3.
func startsSeries(corner []byte, across [][]byte) bool {
	return bytes.ContainsAny(corner, "01") && isSeries(slices.Concat([][]byte{corner}, across))
}

// mayHeadMatrix tells a matrix's header from that of a table of arcs or of nodes whose other headings are unknown.
func (m *Shape) mayHeadMatrix(top grid.Row) bool {
	margins := 0
	for _, heading := range top.Cells[min(m.left+1, len(top.Cells)):] {
		switch margin := m.marginOf(heading); {
		case margin == table.SetAside:
		case margin != table.NoMargin:
			margins++
		case table.NamesAField(heading):
			return false
		}
	}
	return margins <= 1 && top.Extent()-m.left >= 2+margins
}

// wholes returns the cells that are numbers, if all of those are whole.
func wholes(cells [][]byte) (numbers []int64, ok bool) {
	for _, cell := range cells {
		if !grid.IsEntry(cell) && len(cell) > 0 { // such as a margin's heading
			continue
		}
		d, isPlain := format.PlainDecimal(cell)
		number, isWhole := format.AsWhole(d)
		if !isPlain || !isWhole {
			return nil, false
		}
		numbers = append(numbers, number)
	}
	return numbers, true
}

// countsUp reports whether the numbers among some cells go up by one, from 0 or 1.
func countsUp(cells [][]byte) bool {
	numbers, _ := wholes(cells)
	return slices.IsSorted(numbers) && areNumbering(cells)
}

// areNumbering is countsUp for cells in any order.
func areNumbering(cells [][]byte) bool {
	numbers, ok := wholes(cells)
	slices.Sort(numbers)
	for i, number := range numbers {
		ok = ok && number == numbers[0]+int64(i)
	}
	return ok && len(numbers) > 0 && uint64(numbers[0]) <= 1
}

// areIDs reports whether the numbers among some cells are whole and distinct.
func areIDs(cells [][]byte) bool {
	numbers, ok := wholes(cells)
	slices.Sort(numbers)
	return ok && len(slices.Compact(slices.Clone(numbers))) == len(numbers)
}

// matrixHead is how many bytes are looked at to recognise a matrix. It holds a few of the longest lines.
const matrixHead = 4 * format.LongestLine

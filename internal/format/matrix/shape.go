package matrix

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/format/table"
	"github.com/flowd-engine/flowd/internal/text"
)

// Shape is where a matrix stands in a grid.
type Shape struct {
	Rows  grid.Grid
	Above int // how many rows stand above it
	Left  int // how many empty columns stand to its left
	// labelled says that its first row and column hold names.
	labelled bool
	// doubt says why the first row or column may not be what it is taken for. If fatal, it is an error.
	doubt string
	fatal bool
}

// FindInText returns the matrix that a text holds, or nil.
func FindInText(lines *text.Lines) *Shape {
	const separators = "\t;|, " // A comma may be a decimal mark, so it is tried late.
	lines.Widen(matrixHead)
	for _, separator := range []byte(separators) {
		if m := Find(&grid.Text{Lines: lines, Parts: separator, Comments: true}); m != nil && !m.labelled {
			return m
		}
		if m := Find(&grid.Text{Lines: lines, Parts: separator}); m != nil && m.labelled {
			return m
		}
	}
	return nil
}

// EntriesEnd returns how many cells there are up to a row's last entry. It is 0 unless
// most of the cells after the first are entries, so that one slip does not make a header of the row.
func EntriesEnd(r grid.Row) (end int) {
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
func Find(g grid.Grid) *Shape {
	head := g.Preview()
	head = head[:min(len(head), 2*grid.TitleLines)]
	m := &Shape{Rows: g, Left: 1 << 30}
	ends := make([]int, len(head))
	for i, r := range head {
		ends[i] = EntriesEnd(r)
	}
	if len(head) == 0 || slices.Max(ends) == 0 {
		return nil
	}
	for i, r := range head {
		if ends[i] == slices.Max(ends) {
			m.Left = min(m.Left, r.First())
		}
	}
	// The header is the first row that spans the entries, give or take its corner. A bare matrix starts with an entry.
	width := slices.Max(ends) - m.Left
	m.Above = slices.IndexFunc(head, func(r grid.Row) bool {
		filled := len(slices.DeleteFunc(slices.Clone(r.Cells), func(cell []byte) bool { return len(cell) == 0 }))
		return filled >= max(width-1, 2) || filled > 0 && grid.IsEntry(r.Cells[r.First()]) && (filled > 1 ||
			len(r.Cells) >= width)
	})
	if m.Above < 0 {
		return nil
	}
	var below []grid.Row
	others := 0
	for i := m.Above + 1; i < len(head); i++ {
		if ends[i] > 0 {
			below = append(below, head[i])
			m.Left = min(m.Left, head[i].First())
		} else if head[i].Extent() > 0 {
			others++
		}
	}
	isProse := g.Separator() == ' ' && others > len(below)
	if isProse || !m.judge(head[m.Above], below, ends[m.Above] > 0) {
		return nil
	}
	if !m.labelled && slices.ContainsFunc(head[:m.Above], startsWithEntry) { // The separator is the wrong one.
		return nil
	}
	return m
}

func startsWithEntry(r grid.Row) bool {
	words := text.Fields(nil, r.Cell(r.First()))
	return len(words) > 0 && grid.IsEntry(words[0])
}

// judge decides whether the top row and the first column are names. It reports false if the grid is no matrix.
func (m *Shape) judge(top grid.Row, below []grid.Row, topIsNumeric bool) bool {
	corner := top.Cell(m.Left)
	across := top.Cells[min(m.Left+1, top.Extent()):top.Extent()]
	var down [][]byte
	for _, r := range below {
		down = append(down, r.Cell(m.Left))
	}
	namesDown := slices.ContainsFunc(down, func(cell []byte) bool { return len(cell) > 0 && !grid.IsEntry(cell) })
	numbered := countsUp(across) && countsUp(down)
	switch {
	case grid.IsEntry(corner) && (topIsNumeric || !namesDown):
		if len(below) > 0 && string(corner) == "0" && countsUp(top.Cells[m.Left:]) && len(across) > 1 {
			m.doubt = "the first row counts up from 0, but is read as costs; if it numbers the columns, remove it"
		}
		return true
	case len(below) == 0 || !topIsNumeric && !m.mayHeadMatrix(top):
		return false
	case len(corner) == 0 && !namesDown && (topIsNumeric || len(across) == 1) && !numbered:
		m.fatal = len(below[0].Cell(m.Left+1)) > 0 // An empty diagonal is usual in a bare matrix.
		if m.fatal {
			m.doubt = "the empty corner may be a forbidden pair, or the first row and column may be names; " +
				"write x there, or a heading"
		}
		return true
	}
	m.labelled = true
	switch {
	case len(corner) == 0:
	case topIsNumeric && !countsUp(across):
		m.doubt, m.fatal = "the first row holds numbers, which are read as the columns' names", !areIDs(across)
	case !namesDown && !countsUp(down):
		m.doubt, m.fatal = "the first column holds numbers, which are read as the rows' names", !areIDs(down)
	}
	if m.fatal {
		m.doubt += ", but are not distinct whole numbers; a matrix has names both on top and at the left, or none"
	}
	return true
}

// mayHeadMatrix tells a matrix's header from that of a table of arcs or of nodes whose other headings are unknown.
func (m *Shape) mayHeadMatrix(top grid.Row) bool {
	keys := table.KeysOf(top)
	keys = keys[min(m.Left+1, len(keys)):]
	margins := 0
	for _, key := range keys {
		if table.MarginOf(key) != table.NoMargin {
			margins++
		} else if table.ArcColumns[table.ArcCost].IsMeant(key) ||
			table.Among("to target destination probability reward handling throughput", key) {
			return false
		}
	}
	return margins <= 1 && top.Extent()-m.Left >= 2+margins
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
	numbers, ok := wholes(cells)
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

package bridge

import (
	"bytes"
	"slices"

	"github.com/flowd-engine/flowd/internal/text"
)

// matrixShape is where a matrix stands in a grid.
type matrixShape struct {
	rows  grid
	above int // how many rows stand above it
	left  int // how many empty columns stand to its left
	// labelled says that its first row and column hold names.
	labelled bool
	// doubt says why the first row or column may not be what it is taken for. If fatal, it is an error.
	doubt string
	fatal bool
}

// findTextMatrix returns the matrix that a text holds, or nil.
func findTextMatrix(lines *text.Lines) *matrixShape {
	const separators = "\t;|, " // A comma may be a decimal mark, so it is tried late.
	lines.Widen(matrixHead)
	for _, separator := range []byte(separators) {
		if m := findMatrix(&textGrid{lines: lines, parts: separator, comments: true}); m != nil && !m.labelled {
			return m
		}
		if m := findMatrix(&textGrid{lines: lines, parts: separator}); m != nil && m.labelled {
			return m
		}
	}
	return nil
}

// isForbidding reports whether a cell that is not empty forbids its pair.
func isForbidding(cell []byte) bool {
	if len(cell) == 0 || cell[0]-'0' <= 9 {
		return false
	}
	return isDash(cell) || bytes.EqualFold(cell, []byte("x")) || string(cell) == "×" || isInfinite(cell) ||
		isMinusInfinite(cell) || notApplicable().Match(cell)
}

func isEntry(cell []byte) bool { return isForbidding(cell) || isNumber(cell) }

// entriesEnd returns how many cells there are up to a row's last entry. It is 0 unless
// most of the cells after the first are entries, so that one slip does not make a header of the row.
func entriesEnd(r row) (end int) {
	lead := 0
	for i := r.first() + 1; i < len(r.cells); i++ {
		if cell := r.cells[i]; isEntry(cell) {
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

// findMatrix returns the matrix that a grid holds, or nil.
func findMatrix(g grid) *matrixShape {
	head := g.preview()
	head = head[:min(len(head), 2*titleLines)]
	m := &matrixShape{rows: g, left: 1 << 30}
	ends := make([]int, len(head))
	for i, r := range head {
		ends[i] = entriesEnd(r)
	}
	if len(head) == 0 || slices.Max(ends) == 0 {
		return nil
	}
	for i, r := range head {
		if ends[i] == slices.Max(ends) {
			m.left = min(m.left, r.first())
		}
	}
	// The header is the first row that spans the entries, give or take its corner. A bare matrix starts with an entry.
	width := slices.Max(ends) - m.left
	m.above = slices.IndexFunc(head, func(r row) bool {
		filled := len(slices.DeleteFunc(slices.Clone(r.cells), func(cell []byte) bool { return len(cell) == 0 }))
		return filled >= max(width-1, 2) || filled > 0 && isEntry(r.cells[r.first()]) && (filled > 1 || len(r.cells) >= width)
	})
	if m.above < 0 {
		return nil
	}
	var below []row
	others := 0
	for i := m.above + 1; i < len(head); i++ {
		if ends[i] > 0 {
			below = append(below, head[i])
			m.left = min(m.left, head[i].first())
		} else if head[i].extent() > 0 {
			others++
		}
	}
	isProse := g.separator() == ' ' && others > len(below)
	if isProse || !m.judge(head[m.above], below, ends[m.above] > 0) {
		return nil
	}
	if !m.labelled && slices.ContainsFunc(head[:m.above], startsWithEntry) { // The separator is the wrong one.
		return nil
	}
	return m
}

func startsWithEntry(r row) bool {
	words := text.Fields(nil, r.cell(r.first()))
	return len(words) > 0 && isEntry(words[0])
}

// judge decides whether the top row and the first column are names. It reports false if the grid is no matrix.
func (m *matrixShape) judge(top row, below []row, topIsNumeric bool) bool {
	corner := top.cell(m.left)
	across := top.cells[min(m.left+1, top.extent()):top.extent()]
	var down [][]byte
	for _, r := range below {
		down = append(down, r.cell(m.left))
	}
	namesDown := slices.ContainsFunc(down, func(cell []byte) bool { return len(cell) > 0 && !isEntry(cell) })
	numbered := countsUp(across) && countsUp(down)
	switch {
	case isEntry(corner) && (topIsNumeric || !namesDown):
		if len(below) > 0 && string(corner) == "0" && countsUp(top.cells[m.left:]) && len(across) > 1 {
			m.doubt = "the first row counts up from 0, but is read as costs; if it numbers the columns, remove it"
		}
		return true
	case len(below) == 0 || !topIsNumeric && !m.mayHeadMatrix(top):
		return false
	case len(corner) == 0 && !namesDown && (topIsNumeric || len(across) == 1) && !numbered:
		m.fatal = len(below[0].cell(m.left+1)) > 0 // An empty diagonal is usual in a bare matrix.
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
func (m *matrixShape) mayHeadMatrix(top row) bool {
	keys := top.keys()
	keys = keys[min(m.left+1, len(keys)):]
	margins := 0
	for _, key := range keys {
		if marginOf(key) != noMargin {
			margins++
		} else if arcColumns[arcCost].isMeant(key) || among("to target destination probability reward handling throughput", key) {
			return false
		}
	}
	return margins <= 1 && top.extent()-m.left >= 2+margins
}

// wholes returns the cells that are numbers, if all of those are whole.
func wholes(cells [][]byte) (numbers []int64, ok bool) {
	for _, cell := range cells {
		if !isEntry(cell) && len(cell) > 0 { // such as a margin's heading
			continue
		}
		d, isPlain := plainDecimal(cell)
		number, isWhole := asWhole(d)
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

// margin is what a row or a column at the edge of a matrix holds.
type margin int

const (
	noMargin margin = iota
	supplyMargin
	demandMargin
)

func (m margin) String() string { return [...]string{"", "supply", "demand"}[m] }

func marginOf(key string) margin {
	switch {
	case key == "":
	case siteDemand.isMeant(key) || siteDemand.isGuessed(key) && !among("order orders forecast", key):
		return demandMargin
	case siteSupply.isMeant(key) || among("available availability", key) || plantCapacity().MatchString(key):
		return supplyMargin
	case siteSupply.isGuessed(key) && !among("stock inventory production output", key): // These may be jobs or places.
		return supplyMargin
	}
	return noMargin
}

var plantCapacity = phrases(`(max|maximum)?` + periodWords + `(` + senderWords + `|site|supply)?capacity` + measureWords)

package matrix

import (
	"bytes"
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/format/table"
	"github.com/flowd-engine/flowd/network"
)

// This file tells a matrix from a list of arcs, which is numbers in rows and columns too.

// widestList is the most columns that a list of arcs is taken to have. TNTP's has ten.
const widestList = 12

// body returns the previewed rows of numbers, without the names of a labelled matrix.
func (m *Shape) body() (rows []grid.Row, width int) {
	first, left := m.above, m.left
	if m.labelled {
		first, left = first+1, left+1
	}
	head := m.Rows.Preview()[first:]
	for _, r := range head[:min(len(head), judgedRows)] {
		if r.Extent() > left+1 {
			rows, width = append(rows, grid.Row{Cells: r.Cells[left:r.Extent()]}), max(width, r.Extent()-left)
		}
	}
	return rows, width
}

// judgedRows is how many rows the evidence is drawn from.
const judgedRows = 2000

// isNamedList reports whether each row has two nodes and then only numbers, and some heads are no numbers.
// The second cell of a matrix's row is always an entry, but in its header.
func isNamedList(g grid.Grid) bool {
	var width, rows, lastNamed int
	for _, r := range g.Preview() {
		if r.Extent() == 0 {
			continue
		}
		width = cmp.Or(width, r.Extent())
		if r.Extent() != width || width < 3 || width > widestList || r.First() != 0 || len(r.Cell(1)) == 0 {
			return false
		}
		if slices.ContainsFunc(r.Cells[2:width], func(cell []byte) bool { return !grid.IsEntry(cell) }) {
			return false
		}
		rows++
		if !grid.IsEntry(r.Cell(1)) && r.Fault(1) == nil {
			lastNamed = rows
		}
	}
	return lastNamed > 1 || lastNamed == 1 && rows == 1
}

// isList reports whether a grid with no header is a list of arcs, by what is asked of it or by its numbers.
func (m *Shape) isList() bool {
	if m.named || m.labelled {
		return m.named
	}
	rows, width := m.body()
	ends, areNodes := endsIn(rows)
	s := m.source
	switch {
	case !areNodes || width > widestList:
		return false
	case len(s.Columns) > 0 && m.Rows.Separator() != 0:
		return true
	case !s.MaxFlow && !s.HasNodeTable:
		return len(rows) > width && ends.areArcs(rows)
	case len(rows) == width: // An arc from a node to itself means nothing, so a matrix of arcs has an empty diagonal.
		return !hasEmptyDiagonal(rows) && ends.areArcs(rows)
	}
	return true
}

// startsWithCounts reports whether a line of two numbers stands over wider rows, as in many collections of graphs.
func (m *Shape) startsWithCounts() bool {
	rows, width := m.body()
	_, areWhole := endsIn(rows)
	isLine := m.Rows.Separator() != 0 && len(m.Rows.Preview()[m.above].Cells) == 2
	return !m.labelled && areWhole && isLine && width > 2
}

func hasEmptyDiagonal(rows []grid.Row) bool {
	for i, r := range rows {
		if x, isNumber := numberIn(r.Cell(i)); isNumber && x != 0 {
			return false
		}
	}
	return true
}

// readList reads rows of two nodes and some numbers. One number is a weight. Several need the user to say which is which.
func (m *Shape) readList() (network.Problem, error) {
	s := m.source
	_, width := m.body()
	isAsked := s.MaxFlow || s.HasNodeTable
	if m.left > 0 || len(s.Columns) == 0 && (!isAsked || width != 3) {
		return nil, format.BadInput("the file looks like a list of arcs with no header, and not like a matrix. " +
			"Put a header such as from,to,capacity,cost on top, or name a column by its number, as in --column 3=cost. " +
			"Three columns need neither, beside --source and --sink or beside --nodes. " +
			"If it is a matrix of costs, give its rows and columns names")
	}
	list := table.Listing{Rows: m.Rows, Above: m.above, Noun: "column"}
	for i := range width {
		list.Headings = append(list.Headings, strconv.Itoa(i+1))
	}
	reading := "the file is read as a list of arcs, each from the node in column 1 to that in column 2"
	if len(s.Columns) == 0 {
		role := "cost"
		if s.MaxFlow {
			role = "capacity"
		}
		list.Roles, reading = map[string]string{"3": role}, reading+", with its "+role+" in column 3"
	}
	s.Notef("%s", reading)
	return list.Arcs(s).Read()
}

// admitLabelled refuses a table of records that only has the shape of a matrix.
func (m *Shape) admitLabelled() error {
	if !m.labelled || m.HasMarginRow() || !m.holdsRecords() {
		return nil
	}
	return format.BadInput("the file looks like a table of records, and not like a matrix, but no headings mean from and to. " +
		"Give the headings their roles, as in --column A=from --column B=to. " +
		"If it is a matrix of costs, give its rows names and leave its corner empty")
}

// holdsRecords reports whether the rows of a labelled grid are arcs, or other records that a first column only numbers.
// Rows that have names, as the columns do, are evidence enough of a matrix, unless the corner calls them arcs.
func (m *Shape) holdsRecords() bool {
	head := m.Rows.Preview()[m.above:]
	corner, headings := head[0].Cell(m.left), head[0].Cells[min(m.left+1, head[0].Extent()):head[0].Extent()]
	isNumbered := !slices.ContainsFunc(head[1:], func(r grid.Row) bool {
		return entriesEnd(r) > 0 && !grid.IsNumber(r.Cell(m.left))
	})
	rows, width := m.body()
	if len(corner) > 0 && startWithNames(rows) {
		return true
	}
	isOnlyCounted := isNumbered && table.NamesRecords(corner) && !isSeries(headings)
	if isOnlyCounted && (len(rows) != width || table.NamesArcs(corner)) {
		return true
	}
	ends, areNodes := endsIn(rows)
	mayBeArcs := table.NamesArcs(corner) || isNumbered && len(rows) > width
	return mayBeArcs && areNodes && width <= widestList && ends.areArcs(rows)
}

// startWithNames reports whether what should be the first column of costs holds names, and no cost.
func startWithNames(rows []grid.Row) bool {
	hasCost := slices.ContainsFunc(rows, func(r grid.Row) bool { return grid.IsEntry(r.Cell(0)) || r.Fault(0) != nil })
	return !hasCost && slices.ContainsFunc(rows, func(r grid.Row) bool { return len(r.Cell(0)) > 0 })
}

// isSeries reports whether some headings differ only in their numbers, as T1, T2 and T3 do.
func isSeries(headings [][]byte) bool {
	stem := func(heading []byte) []byte { return bytes.TrimRight(heading, "0123456789.") }
	return !slices.ContainsFunc(headings, func(h []byte) bool { return !bytes.Equal(stem(h), stem(headings[0])) })
}

// ends is the first two numbers of each row, taken as the nodes of an arc.
type ends [][2]float64

func numberIn(cell []byte) (float64, bool) {
	x, err := strconv.ParseFloat(strings.Replace(string(cell), ",", ".", 1), 64)
	return x, err == nil && !math.IsInf(x, 0) && !math.IsNaN(x)
}

// endsIn reports false unless each row starts with two whole numbers that are not negative.
func endsIn(rows []grid.Row) (pairs ends, areNodes bool) {
	for _, r := range rows {
		var pair [2]float64
		for i := range pair {
			x, isNumber := numberIn(r.Cell(i))
			if !isNumber || x < 0 || x != math.Trunc(x) {
				return nil, false
			}
			pair[i] = x
		}
		pairs = append(pairs, pair)
	}
	return pairs, len(pairs) > 0
}

// areArcs reports whether the pairs show any of three signs that costs rarely do by chance.
// They come in the order of their tails; or they are a simple graph on nodes that are numbered
// without gaps; or there are many, and the numbers beside them are of another kind.
func (e ends) areArcs(rows []grid.Row) bool {
	const fewestInOrder, fewestToCompare = 4, 8
	var tails, all []float64
	pairs, hasLoop := map[[2]float64]bool{}, false
	for _, pair := range e {
		tails, all = append(tails, pair[0]), append(all, pair[:]...)
		pairs[pair], hasLoop = true, hasLoop || pair[0] == pair[1]
	}
	slices.Sort(all)
	nodes := slices.Compact(slices.Clone(all))
	if len(nodes) == len(all) { // No two arcs would meet.
		return len(e) >= fewestToCompare && differInKind(all, rows)
	}
	hasNoGaps := nodes[0] <= 1 && int(nodes[len(nodes)-1]-nodes[0])+1 == len(nodes)
	isConnected := len(nodes) <= len(e)+1
	inOrder := len(e) >= fewestInOrder && slices.IsSorted(tails) && (isConnected || hasNoGaps || len(e) >= fewestToCompare)
	isSimple := !hasLoop && len(pairs) == len(e) && hasNoGaps
	return inOrder || isSimple || (isConnected || len(e) >= fewestToCompare) && differInKind(all, rows)
}

// differInKind reports whether most numbers of some later column are unlike the sorted whole
// numbers of the first two: they have fractions, or lie outside their range.
func differInKind(first []float64, rows []grid.Row) bool {
	unlike := make([]int, widestList)
	for _, r := range rows {
		for i := 2; i < len(r.Cells); i++ {
			x, isNumber := numberIn(r.Cells[i])
			if isNumber && (x != math.Trunc(x) || x < first[0] || x > first[len(first)-1]) {
				unlike[i]++
			}
		}
	}
	return 4*slices.Max(unlike) >= 3*len(rows)
}

package graph

import (
	"fmt"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/format/table"
	"github.com/flowd-engine/flowd/internal/text"
)

// mostAttributes bounds the names of attributes in one list, since each row is read with a cell for each.
const mostAttributes = 1000

// List is the nodes or the edges of a graph. It keeps only the attributes that each has, and is read as a [grid.Grid].
type List struct {
	listing  table.Listing
	columns  map[string]int // by attribute
	defaults [][]byte       // by column
	samples  grid.Row       // a value from each column

	place  string // the pattern that names an item in a message
	items  []item
	values []value
	text   []byte

	read int
	row  grid.Row
}

// item is a node or an edge. Its values run up to the first of the next.
type item struct{ place, firstValue int }

// value is text[start:end], in a column.
type value struct{ column, start, end int }

// newList returns a list whose items start with some names.
func newList(place string, names ...string) *List {
	l := &List{place: place, columns: map[string]int{}}
	l.listing = table.Listing{Rows: l, Sparse: true}
	for _, name := range names {
		l.addColumn(name)
	}
	return l
}

func (l *List) addColumn(heading string) int {
	column := len(l.defaults)
	l.listing.Headings, l.defaults = append(l.listing.Headings, heading), append(l.defaults, nil)
	l.samples.Set(column, nil, grid.Stored)
	return column
}

func (l *List) column(attribute string) (int, error) {
	column, known := l.columns[attribute]
	if known {
		return column, nil
	}
	if len(l.columns) == mostAttributes {
		return 0, format.TooLarge("the graph has more than %d names of attributes", mostAttributes)
	}
	l.columns[attribute] = l.addColumn(attribute)
	return l.columns[attribute], nil
}

// Len returns the number of items.
func (l *List) Len() int { return len(l.items) }

// size returns about how many bytes the list holds, with room to grow.
func (l *List) size() int64 {
	const valueBytes = 24
	return 2 * int64(len(l.text)+valueBytes*len(l.values))
}

func (l *List) add(place int, names ...string) {
	l.items = append(l.items, item{place, len(l.values)})
	for column, name := range names {
		l.store(column, []byte(name))
	}
}

func (l *List) store(column int, content []byte) {
	l.values = append(l.values, value{column, len(l.text), len(l.text) + len(content)})
	l.text = append(l.text, content...)
	if !grid.IsScientific(l.samples.Cells[column]) {
		l.samples.Cells[column] = l.text[len(l.text)-len(content):]
	}
}

// Set gives the last item an attribute. An empty value is null, which is not the same as none.
func (l *List) Set(attribute string, content []byte) error {
	column, err := l.column(attribute)
	if err != nil {
		return err
	}
	isRepeated := func(v value) bool { return v.column == column }
	if slices.ContainsFunc(l.values[l.items[len(l.items)-1].firstValue:], isRepeated) {
		return fmt.Errorf("the attribute %.40q is repeated", attribute)
	}
	content = text.Trim(content)
	if len(content) == 0 {
		content = []byte("null")
	}
	l.store(column, content)
	return nil
}

// setDefault gives an attribute to the items that lack it.
func (l *List) setDefault(attribute string, content []byte) error {
	column, err := l.column(attribute)
	if err == nil {
		l.defaults[column] = text.Trim(content)
	}
	return err
}

// Name implements [grid.Grid].
func (l *List) Name() string { return "" }

// Separator implements [grid.Grid].
func (l *List) Separator() byte { return 0 }

// Preview implements [grid.Grid]. Its one row has a value of each attribute, and a number if there is one.
func (l *List) Preview() []grid.Row { return []grid.Row{l.samples} }

// Next implements [grid.Grid].
func (l *List) Next() (_ grid.Row, ok bool, _ error) {
	if l.read == len(l.items) {
		return grid.Row{}, false, nil
	}
	values := l.values[l.items[l.read].firstValue:]
	l.read++
	if l.read < len(l.items) {
		values = l.values[l.items[l.read-1].firstValue:l.items[l.read].firstValue]
	}
	l.row = grid.Row{Cells: append(l.row.Cells[:0], l.defaults...), Forms: l.samples.Forms}
	for _, v := range values {
		l.row.Cells[v.column] = l.text[v.start:v.end]
	}
	return l.row, true, nil
}

// Locate implements [grid.Grid].
func (l *List) Locate(_ int, message string) string {
	if l.read == 0 {
		return message
	}
	return fmt.Sprintf(l.place, l.items[l.read-1].place) + ": " + message
}

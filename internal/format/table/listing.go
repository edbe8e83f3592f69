package table

import (
	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
)

// Listing is a table that a program wrote, such as the edges of a graph with their attributes.
// Every row is data, and starts with the two ends of an arc or with the name of a node.
type Listing struct {
	Rows grid.Grid
	// Above is how many rows stand above the first.
	Above    int
	Headings []string
	// Noun is what messages call a column.
	Noun string
	// Roles gives the format's own headings their roles, which may be "ignore".
	Roles map[string]string
	// Known, unless it is empty, names the only columns that the other headings may mean.
	Known string
	// Sparse says that a row may lack a cost, which is then 0.
	Sparse bool
	// Undirected says that an arc may be used either way, unless its row says otherwise.
	Undirected bool
}

// Arcs returns the listing as a table of arcs.
func (l *Listing) Arcs(s *format.Source) *Table {
	return l.table(s, arcColumns, map[int]int{arcFrom: 0, arcTo: 1})
}

// Nodes returns the listing as a table of nodes.
func (l *Listing) Nodes(s *format.Source) *Table {
	return l.table(s, nodeColumns, map[int]int{nodeLabel: 0})
}

func (l *Listing) table(s *format.Source, columns []column, preset map[int]int) *Table {
	t := &Table{Source: s, Rows: l.Rows, above: l.Above, columns: columns, listing: l, preset: preset}
	for _, heading := range l.Headings {
		t.header.Cells = append(t.header.Cells, []byte(heading))
	}
	t.keys = keysFor(s, "", t.header.Cells, columns)
	return t
}

// applyListing applies the format's own roles, to the headings that the user has given none.
func (t *Table) applyListing() {
	given := assigned(t.Source, "", t.header.Cells, t.columns)
	for i, heading := range t.listing.Headings {
		switch role := t.listing.Roles[heading]; {
		case role == "" || given[i] != nil:
		case role == Ignore:
			t.setAside[i] = true
		default:
			t.preset[columnFor(t.columns, role)] = i
		}
	}
}

// mayFind reports whether a heading may mean a column without having been given that role.
func (t *Table) mayFind(c column) bool {
	if t.MaxFlow && (c.name() == "productioncost" || c.name() == "penalty") { // A maximum flow has no supplies or demands.
		return false
	}
	return t.listing == nil || t.listing.Known == "" || among(t.listing.Known, c.name())
}

func (t *Table) isSparse() bool { return t.listing != nil && t.listing.Sparse }

func (t *Table) noun() string {
	if t.listing == nil {
		return "column"
	}
	return t.listing.Noun
}

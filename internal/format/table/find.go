package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
)

// headerTest reports whether the keys of a row's cells head a kind of table.
type headerTest func(keys []string, columns []column) bool

// find returns the table whose header is highest in any of some grids, or nil.
func find(s *format.Source, grids []grid.Grid, isHeader headerTest, kinds ...[]column) *Table {
	for above := range grid.TitleLines {
		for _, columns := range kinds {
			for _, g := range grids {
				head := g.Preview()
				if above >= len(head) || len(head[above].Cells) < 2 {
					continue
				}
				if keys := keysFor(s, g.Name(), head[above].Cells, columns); isHeader(keys, columns) {
					return newTable(s, g, above, keys, columns)
				}
			}
		}
	}
	return nil
}

// Find returns a table of arcs or a decision process whose headings leave no doubt, or nil.
func Find(s *format.Source, grids ...grid.Grid) *Table {
	return find(s, grids, hasAllNeeded, processColumns, arcColumns)
}

func hasAllNeeded(keys []string, columns []column) bool {
	return !slices.ContainsFunc(columns, func(c column) bool { return c.needed && !slices.ContainsFunc(keys, c.isMeant) })
}

// FindSpaced is [Find] for a text whose cells only spaces part. A title too may have the words "from" and "to",
// so the header must have a word for each cell of the next row, and no word between those two.
func FindSpaced(s *format.Source, g grid.Grid) *Table {
	t := Find(s, g)
	if t == nil || len(t.below()) == 0 || len(t.below()[0].Cells) != len(t.keys) {
		return nil
	}
	from := slices.IndexFunc(t.keys, arcColumns[arcFrom].isMeant)
	if !t.IsProcess() && slices.IndexFunc(t.keys, arcColumns[arcTo].isMeant) != from+1 {
		return nil
	}
	return t
}

// GuessArcs returns a table of arcs that is headed in other words than from and to, such as "Plant, Customer, Cost", or nil.
func GuessArcs(s *format.Source, grids ...grid.Grid) *Table {
	return find(s, grids, func(keys []string, columns []column) bool {
		from := slices.IndexFunc(keys, columns[arcFrom].mayBeMeant)
		return from >= 0 && slices.ContainsFunc(keys[from+1:], columns[arcTo].mayBeMeant) && hasCosts(keys)
	}, arcColumns)
}

func hasCosts(keys []string) bool { return slices.ContainsFunc(keys, arcColumns[arcCost].mayBeMeant) }

// FindNodes returns a table of nodes, or nil. It has a heading for the nodes and one for some number
// of theirs, or else a heading for supplies or demands.
func FindNodes(s *format.Source, grids ...grid.Grid) *Table {
	isHeader := func(keys []string, columns []column) bool {
		hasNumbers := func(c column) bool { return c.numeric && slices.ContainsFunc(keys, c.mayBeMeant) }
		return hasAllNeeded(keys, columns) && slices.ContainsFunc(columns, hasNumbers)
	}
	if t := find(s, grids, isHeader, nodeColumns); t != nil {
		return t
	}
	return find(s, grids, func(keys []string, _ []column) bool { return hasAmounts(keys) }, nodeColumns)
}

func hasAmounts(keys []string) bool {
	return slices.ContainsFunc(keys, siteSupply.isMeant) || slices.ContainsFunc(keys, siteDemand.isMeant)
}

// FindAmounts returns a table of nodes whose numbers have no heading that says what they are, or nil. The name of the sheet
// says it, as "Demand" does, or the heading of the nodes, as in "Customer, Qty".
func FindAmounts(s *format.Source, grids ...grid.Grid) (*Table, Margin) {
	hasNumbers := func(r grid.Row) bool { return !r.IsLone() && slices.ContainsFunc(r.Cells, grid.IsNumber) }
	for _, g := range grids {
		head := g.Preview()
		header := slices.IndexFunc(head[:min(len(head), grid.TitleLines)], hasNumbers) - 1
		if header < 0 {
			continue
		}
		t := newTable(s, g, header, keysFor(s, g.Name(), head[header].Cells, nodeColumns), nodeColumns)
		if place, side := t.findAmounts(); side != NoMargin {
			t.guessed = map[int]int{nodeSupply + int(side-SupplyMargin): place}
			return t, side
		}
	}
	return nil, NoMargin
}

// findAmounts returns the one column that may hold a table's supplies or demands, and which of those they are.
func (t *Table) findAmounts() (place int, side Margin) {
	var numeric, quantities []int
	for i, key := range t.keys {
		if key == "" || !grid.IsNumber(t.below()[0].Cell(i)) || nodeColumns[nodeLabel].isMeant(key) || periodColumn.isMeant(key) {
			continue
		}
		numeric = append(numeric, i)
		if quantityHeading().MatchString(key) {
			quantities = append(quantities, i)
		}
	}
	if t.header.IsLone() || len(numeric) == 0 {
		return 0, NoMargin
	}
	side = t.sideOfSheet()
	if side != NoMargin && len(numeric) == 1 {
		return numeric[0], side
	}
	for _, key := range slices.Concat([]string{headingKey([]byte(t.Rows.Name()))}, t.keys) {
		side = cmp.Or(side, sideOfSites(key))
	}
	if len(quantities) != 1 {
		return 0, NoMargin
	}
	return quantities[0], side
}

// sideOfSheet returns what a sheet's name says that it holds.
func (t *Table) sideOfSheet() Margin {
	name := []byte(t.Rows.Name())
	if side := MarginOf(t.Source, "", name); side == SupplyMargin || side == DemandMargin {
		return side
	}
	switch key := strings.Trim(headingKey(name), "0123456789"); {
	case siteDemand.mayBeMeant(key) || strings.Contains(key, "demand"):
		return DemandMargin
	case siteSupply.mayBeMeant(key):
		return SupplyMargin
	}
	return NoMargin
}

// sideOfSites returns what the sites that a key names have, if they can only send or only receive.
func sideOfSites(key string) Margin {
	switch {
	case onlyReceivers().MatchString(key):
		return DemandMargin
	case onlySenders().MatchString(key):
		return SupplyMargin
	}
	return NoMargin
}

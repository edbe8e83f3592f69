package table

import (
	"github.com/flowd-engine/flowd/internal/format"
)

// Margin is what a row or a column of a matrix holds, if not costs. It is also what a sheet of amounts holds.
type Margin int

// The margins. SetAside is that of a heading with the role "ignore".
const (
	NoMargin Margin = iota
	SupplyMargin
	DemandMargin
	SetAside
)

func (m Margin) String() string { return [...]string{"", "supply", "demand", Ignore}[m] }

// Opposite returns the demands for the supplies, and the supplies for the demands.
func (m Margin) Opposite() Margin { return SupplyMargin + DemandMargin - m }

var marginColumns = []column{SupplyMargin - 1: siteSupply, DemandMargin - 1: siteDemand}

// MarginOf returns the margin that a heading means, or that it has been given as its role.
func MarginOf(s *format.Source, sheet string, heading []byte) Margin {
	if a := assigned(s, sheet, [][]byte{heading}, marginColumns)[0]; a != nil {
		a.Used = true
		if a.Role == Ignore {
			return SetAside
		}
		return Margin(columnFor(marginColumns, a.Role) + 1)
	}
	return marginOfKey(headingKey(heading))
}

func marginOfKey(key string) Margin {
	switch {
	case key == "" || among("order orders forecast stock inventory production output", key): // These may be jobs or places.
		return NoMargin
	case siteDemand.mayBeMeant(key):
		return DemandMargin
	case siteSupply.mayBeMeant(key) || plantCapacity().MatchString(key):
		return SupplyMargin
	}
	return NoMargin
}

var plantCapacity = phrases(`(max|maximum)?` + periodWords + `(` + senderWords + `|site|supply)?capacity` + measureWords)

// NamesAField reports whether a heading names a field of a table's records, as "Cost" and "Latitude" do.
// A matrix's column is headed by a job or a place instead.
func NamesAField(heading []byte) bool {
	key := headingKey(heading)
	return arcColumns[arcCost].isMeant(key) ||
		among("to target destination probability reward handling throughput length distance time lat lon latitude longitude", key)
}

// NamesNotes reports whether a heading is that of a column of notes.
func NamesNotes(heading []byte) bool {
	return among("notes note comments comment remarks", headingKey(heading))
}

// NamesArcs reports whether a heading says that the rows are arcs, as "Link" does.
func NamesArcs(heading []byte) bool { return arcLabel().MatchString(headingKey(heading)) }

// NamesRecords reports whether a heading only numbers the rows, as "ID" does.
func NamesRecords(heading []byte) bool {
	return NamesArcs(heading) || among("id no nr number index idx node nodeid vertex year step t n a i u", headingKey(heading))
}

var arcLabel = phrases(`(arc|edge|link|pipe|branch|road|segment)s?` + labelWords)

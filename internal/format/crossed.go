package format

import (
	"fmt"
	"math"

	"github.com/flowd-engine/flowd/network"
)

// UncrossBounds makes a new row of each upper bound that is below its lower one. The program
// means what it did, and is valid, so a solver can prove that it is infeasible.
func (s *Source) UncrossBounds(p *network.LP) {
	var warnings []string
	moveUpper := func(name, label string, lower float64, upper *float64) (row int) {
		warnings = append(warnings, fmt.Sprintf("%s has the lower bound %v above its upper bound %v, which becomes row %d",
			label, lower, *upper, len(p.Rows)+1))
		bound := network.Row{Name: name + " (upper bound)", Lower: math.Inf(-1), Upper: *upper}
		*upper = math.Inf(1)
		p.Rows = append(p.Rows, bound)
		return len(p.Rows) - 1
	}
	moved := map[int]int{}
	for i, row := range p.Rows {
		if areCrossed(row.Lower, row.Upper) {
			moved[i] = moveUpper(row.Name, p.RowName(i), row.Lower, &p.Rows[i].Upper)
		}
	}
	for j := range p.Columns {
		c := &p.Columns[j]
		for _, e := range c.Entries {
			if row, isMoved := moved[e.Row]; isMoved {
				c.Entries = append(c.Entries, network.Entry{Row: row, Value: e.Value})
			}
		}
		if areCrossed(c.Lower, c.Upper) {
			row := moveUpper(c.Name, p.ColumnName(j), c.Lower, &c.Upper)
			c.Entries = append(c.Entries, network.Entry{Row: row, Value: 1})
		}
	}
	s.Warnings = append(s.Warnings, warnings[:min(len(warnings), ExamplesShown)]...)
}

// areCrossed leaves out an infinity on the wrong side, which is a slip and no bound.
func areCrossed(lower, upper float64) bool {
	return lower > upper && !math.IsInf(lower, 0) && !math.IsInf(upper, 0)
}

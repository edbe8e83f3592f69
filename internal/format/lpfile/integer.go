package lpfile

import (
	"errors"
	"fmt"
	"math"

	"github.com/flowd-engine/flowd/network"
)

// whyNotANetwork returns nil if a program is a network with whole data.
// Every vertex of such a program is whole, so integer columns restrict nothing.
func whyNotANetwork(p *network.LP) error {
	if len(p.Budgets) > 0 {
		return errors.New("it has a quadratic constraint")
	}
	terms := make([]int, len(p.Rows))
	for j, c := range p.Columns {
		if !c.Curve.IsZero() || !isWhole(c.Lower) || !isWhole(c.Upper) {
			return fmt.Errorf("%s has a quadratic cost, or a bound that is not whole", p.ColumnName(j))
		}
		for _, e := range c.Entries {
			if math.Abs(e.Value) != 1 {
				return fmt.Errorf("%s has the coefficient %v in %s", p.ColumnName(j), e.Value, p.RowName(e.Row))
			}
			terms[e.Row]++
		}
	}
	for i, row := range p.Rows {
		if !isWhole(row.Lower) || !isWhole(row.Upper) {
			return fmt.Errorf("%s has a limit that is not whole", p.RowName(i))
		}
	}
	return whyNotArcs(p, terms)
}

func isWhole(x float64) bool { return x == math.Trunc(x) }

// whyNotArcs returns nil if some rows can be negated so that each column has at most one 1 and one −1.
// A row with one term is only a bound, and does not count. This is the test of Heller and Tompkins.
func whyNotArcs(p *network.LP, terms []int) error {
	signs := newRowSigns(len(p.Rows))
	var ends []network.Entry
	for j, c := range p.Columns {
		ends = ends[:0]
		for _, e := range c.Entries {
			if terms[e.Row] > 1 {
				ends = append(ends, e)
			}
		}
		if len(ends) > 2 {
			return fmt.Errorf("%s is in %d rows, and an arc has two ends", p.ColumnName(j), len(ends))
		}
		if len(ends) < 2 {
			continue
		}
		consistent := signs.relate(ends[0].Row, ends[1].Row, ends[0].Value == ends[1].Value)
		if !consistent {
			return fmt.Errorf("%s cannot leave one of its rows and enter the other", p.ColumnName(j))
		}
	}
	return nil
}

// rowSigns is a union-find over two items for each row: 2i says that row i is kept, and 2i+1 that it is negated.
// The items of one set imply one another.
type rowSigns []int

func newRowSigns(rows int) rowSigns {
	parent := make(rowSigns, 2*rows)
	for item := range parent {
		parent[item] = item
	}
	return parent
}

func (parent rowSigns) find(item int) int {
	for parent[item] != item {
		parent[item] = parent[parent[item]]
		item = parent[item]
	}
	return item
}

// relate says that two rows get opposite signs, or the same, and reports whether that is still possible.
func (parent rowSigns) relate(row, other int, opposite bool) bool {
	kept, negated := 2*other, 2*other+1
	if opposite {
		kept, negated = negated, kept
	}
	parent[parent.find(2*row)] = parent.find(kept)
	parent[parent.find(2*row+1)] = parent.find(negated)
	return parent.find(2*row) != parent.find(2*row+1)
}

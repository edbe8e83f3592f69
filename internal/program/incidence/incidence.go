// Package incidence finds the network in a linear program: the divisors of its
// rows that leave each column with at most one 1 and one −1. This is the test of Heller and Tompkins.
package incidence

import (
	"errors"
	"fmt"
	"math"

	"github.com/flowd-engine/flowd/network"
)

// Divisors returns one for each row of a valid program, or says why it is no network. A row with one
// term is only a bound, and one with no limits asks nothing. Neither is a node, and their divisor is zero.
func Divisors(p *network.LP) ([]float64, error) {
	if len(p.Budgets) > 0 {
		return nil, errors.New("it has a quadratic constraint")
	}
	divisors := nodeRows(p)
	signs, sized := newRowSigns(len(p.Rows)), make([]bool, len(p.Rows))
	var ends []network.Entry
	for j := range p.Columns {
		if !p.Columns[j].Curve.IsZero() {
			return nil, fmt.Errorf("%s has a cost that is not linear", p.ColumnName(j))
		}
		ends = ends[:0]
		for _, e := range p.Columns[j].Entries {
			if divisors[e.Row] == 0 || e.Value == 0 {
				continue
			}
			if sized[e.Row] && divisors[e.Row] != math.Abs(e.Value) {
				return nil, fmt.Errorf("%s has coefficients of different sizes", p.RowName(e.Row))
			}
			divisors[e.Row], sized[e.Row], ends = math.Abs(e.Value), true, append(ends, e)
		}
		if len(ends) > 2 {
			return nil, fmt.Errorf("%s is in %d rows, and an arc has two ends", p.ColumnName(j), len(ends))
		}
		if len(ends) < 2 {
			continue
		}
		consistent := signs.relate(ends[0].Row, ends[1].Row, (ends[0].Value > 0) == (ends[1].Value > 0))
		if !consistent {
			return nil, fmt.Errorf("%s cannot leave one of its rows and enter the other", p.ColumnName(j))
		}
	}
	signs.apply(divisors)
	return divisors, nil
}

// nodeRows returns 1 for each row that is a node, and 0 for the others.
func nodeRows(p *network.LP) []float64 {
	terms := make([]int, len(p.Rows))
	for j := range p.Columns {
		for _, e := range p.Columns[j].Entries {
			if e.Value != 0 {
				terms[e.Row]++
			}
		}
	}
	marks := make([]float64, len(p.Rows))
	for i, row := range p.Rows {
		if isFree := math.IsInf(row.Lower, -1) && math.IsInf(row.Upper, 1); terms[i] != 1 && !isFree {
			marks[i] = 1
		}
	}
	return marks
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

// apply negates the divisors that it must. The first row of each group of related ones is kept.
func (parent rowSigns) apply(divisors []float64) {
	holds := make([]bool, len(parent)) // by set
	for row := range divisors {
		if holds[parent.find(2*row+1)] {
			divisors[row] = -divisors[row]
		} else {
			holds[parent.find(2*row)] = true
		}
	}
}

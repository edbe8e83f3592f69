package incidence

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// Sharing is how the rows of a program make several networks that share capacities.
type Sharing struct {
	// Sign is 0 for a row that is a shared capacity. For a node it is 1 or −1, and times that the row is an outflow.
	Sign []float64
	// Commodity numbers the connected sets of nodes from 0.
	Commodity   []int
	Commodities int
}

// FindSharing returns nil unless each column of a valid linear program leaves one node, enters another, and is in at
// most one shared capacity. Some must be. Programs mostly list those rows last, or else first, and only such orders are tried.
func FindSharing(p *network.LP) *Sharing {
	columnsOf, sums := make([][]int, len(p.Rows)), make([]float64, len(p.Rows))
	for j, c := range p.Columns {
		if len(c.Entries) > 3 || len(c.Entries) == 0 || c.Lower < 0 || !c.Curve.IsZero() || len(p.Budgets) > 0 {
			return nil
		}
		for _, e := range c.Entries {
			if len(columnsOf[e.Row]) > 0 && e.Value != sums[e.Row] || e.Value <= 0 {
				e.Value = math.NaN()
			}
			columnsOf[e.Row], sums[e.Row] = append(columnsOf[e.Row], j), e.Value
		}
	}
	var candidates []int // the rows that are a limited sum of their columns
	for i, row := range p.Rows {
		if sums[i] > 0 && row.Upper >= 0 && !math.IsInf(row.Upper, 1) && row.Lower < row.Upper {
			candidates = append(candidates, i)
		}
	}
	for range 2 {
		slices.Reverse(candidates)
		if s := share(p, pickCapacities(p, candidates, columnsOf)); s != nil {
			return s
		}
	}
	return nil
}

// pickCapacities takes each candidate that a column with three entries needs, unless one of its columns has one already.
func pickCapacities(p *network.LP, candidates []int, columnsOf [][]int) (isCapacity []bool) {
	isCapacity, limited := make([]bool, len(p.Rows)), make([]bool, len(p.Columns))
	for _, i := range candidates {
		needed := slices.ContainsFunc(columnsOf[i], func(j int) bool { return len(p.Columns[j].Entries) == 3 })
		if !needed || slices.ContainsFunc(columnsOf[i], func(j int) bool { return limited[j] }) {
			continue
		}
		isCapacity[i] = true
		for _, j := range columnsOf[i] {
			limited[j] = true
		}
	}
	return isCapacity
}

func share(p *network.LP, isCapacity []bool) *Sharing {
	signs := newRowSigns(len(p.Rows))
	var ends []network.Entry
	for _, c := range p.Columns {
		ends = slices.DeleteFunc(append(ends[:0], c.Entries...), func(e network.Entry) bool { return isCapacity[e.Row] })
		if len(ends) != 2 || ends[0].Value == 0 || ends[1].Value == 0 {
			return nil
		}
		if consistent := signs.relate(ends[0].Row, ends[1].Row, (ends[0].Value > 0) == (ends[1].Value > 0)); !consistent {
			return nil
		}
	}
	s := &Sharing{Sign: make([]float64, len(p.Rows)), Commodity: make([]int, len(p.Rows))}
	numbers := map[int]int{}
	for i := range p.Rows {
		if isCapacity[i] {
			continue
		}
		set := min(signs.find(2*i), signs.find(2*i+1))
		if _, seen := numbers[set]; !seen {
			numbers[set] = len(numbers)
		}
		s.Sign[i], s.Commodity[i] = 1, numbers[set]
	}
	signs.apply(s.Sign)
	s.Commodities = len(numbers)
	if !slices.Contains(isCapacity, true) {
		return nil
	}
	return s
}

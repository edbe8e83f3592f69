package matrix

import (
	"math"
	"slices"
)

// survey is what a typical row is charged at the present prices. All its figures count from the row's least charge.
type survey struct {
	// step is the next higher charge, gap the one that just misses the shortlist, and spread the middle one.
	step, gap, spread float64
	// resolution is the least ε that is of use.
	resolution float64
}

// survey takes the medians of a few rows.
func (a *auction) survey() survey {
	var gaps, spreads, steps, sizes []float64
	for k := range int64(rowsSampled) {
		row := scatter(k+a.bids, a.rows)
		a.scan(row, a.price)
		best := slices.Min(a.least[:])
		if !finite(best) || a.supply[row] == 0 {
			continue
		}
		charges := slices.DeleteFunc(a.charge, func(charge float64) bool { return !finite(charge) })
		gaps = append(gaps, nthLeast(charges, min(a.listSize(), len(charges)/2))-best)
		spreads = append(spreads, nthLeast(charges, len(charges)/2)-best)
		sizes = append(sizes, math.Abs(best))
		if above := slices.DeleteFunc(charges, func(charge float64) bool { return charge == best }); len(above) > 0 {
			steps = append(steps, nthLeast(above, 0)-best)
		}
	}
	s := survey{step: median(steps), gap: median(gaps), spread: median(spreads), resolution: wholeEpsilon}
	if !a.all.Whole {
		s.resolution = max(s.step/64, median(sizes)*0x1p-40, 0x1p-900)
	}
	return s
}

// patience returns how many budgets the paths deserve, by how many phases the auction would need.
func (s survey) patience(c *costs) float64 {
	switch {
	// The few cheapest columns are far closer together than the rest, or the rest than they.
	case s.spread > manyScales*s.step*float64(c.columns), s.spread > manyScales*(s.spread-s.gap):
		return mostPatience
	// A row's whole list ties, so the first phase is the last.
	case c.all.Whole && s.gap == 0 && s.spread > 0:
		return 0
	}
	return 1
}

func median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	return nthLeast(values, len(values)/2)
}

package relax

import (
	"fmt"
	"math"
	"slices"
)

// The search for units.
const (
	// It tries to have each pivot outweigh the others by firstMargin, and then by a tenth as much, down to lastMargin.
	firstMargin, lastMargin = 0.1, 1e-5
	// Each try may read mostEntries coefficients, or make leastSweeps if that is more.
	mostEntries, leastSweeps = 1 << 25, 32
	// Units further apart than widestUnits would leave the values too few digits.
	widestUnits = 1e9
	// rounding is the share by which a sum of coefficients may be off.
	rounding = 1e-12
)

// findUnits gives the columns units in which each limit's pivot outweighs the rest of its row.
func (d *Dominant) findUnits(rows [][]term) error {
	d.units = slices.Repeat([]float64{1}, len(d.lp.Columns))
	var entries int
	var failing *limit
	// Where no row is outweighed but some are level, as in a network, no search would find a margin worth having.
	var isOutweighed bool
	for i, l := range d.limits {
		entries += len(rows[l.row])
		share := l.othersShare(rows[l.row], d.units)
		if share >= 1-rounding && failing == nil {
			failing = &d.limits[i]
		}
		isOutweighed = isOutweighed || share > 1+rounding
	}
	if failing == nil {
		return nil
	}
	pivot := math.Abs(failing.pivot)
	refusal := d.refuse(failing.row, fmt.Errorf("has the positive coefficient %g, which does not outweigh the others' %g",
		pivot, pivot*failing.othersShare(rows[failing.row], d.units)))
	for margin := firstMargin; isOutweighed && margin >= lastMargin; margin /= 10 {
		if found := d.raiseUnits(rows, margin, max(mostEntries/entries, leastSweeps)); found {
			return nil
		}
	}
	return refusal
}

// raiseUnits starts from equal units, and raises that of each pivot until it has its margin.
// They settle if any units have that margin, and otherwise grow without limit. It reports whether they settled.
func (d *Dominant) raiseUnits(rows [][]term, margin float64, sweeps int) bool {
	units := slices.Repeat([]float64{1}, len(d.units))
	for largest := 1.0; sweeps > 0 && largest < widestUnits; sweeps-- {
		settled := true
		for _, l := range d.limits {
			if share := l.othersShare(rows[l.row], units); share*(1+margin/2) > 1 {
				units[l.column] *= share * (1 + margin)
				largest, settled = max(largest, units[l.column]), false
			}
		}
		if settled {
			for j, unit := range units {
				d.units[j] = unit / largest
			}
			return true
		}
	}
	return false
}

// othersShare returns the weight of the rest of the limit's row, as a share of the pivot's.
func (l limit) othersShare(row []term, units []float64) float64 {
	var others float64
	for _, t := range row {
		if t.column != l.column {
			others += math.Abs(t.value) * units[t.column]
		}
	}
	return others / (math.Abs(l.pivot) * units[l.column])
}

// Columns returns the program's point at some values of the process.
func (d *Dominant) Columns(values []float64) []float64 {
	x := make([]float64, len(values))
	for j, value := range values {
		x[j] = value * d.units[j]
	}
	return x
}

// Values is the inverse of Columns.
func (d *Dominant) Values(x []float64) []float64 {
	values := make([]float64, len(x))
	for j, column := range x {
		values[j] = column / d.units[j]
	}
	return values
}

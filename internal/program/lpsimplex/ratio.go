package lpsimplex

import (
	"cmp"
	"math"
	"slices"
)

// crossing is where a basic variable meets a bound along an edge.
type crossing struct {
	place        int32
	length, rate float64
	// mends says that the variable comes from outside its bounds, so the step may go on.
	mends bool
}

// ratioTest returns the place that leaves the basis, and the length of the step.
// The place is none if the entering variable reaches its own bound first.
func (f *fast) ratioTest(entering int32, direction float64) (leaving int32, length float64) {
	own := f.upper[entering] - f.x[entering]
	if direction < 0 {
		own = f.x[entering] - f.lower[entering]
	}
	longest := min(own, f.findCrossings(direction))
	f.crossings = slices.DeleteFunc(f.crossings, func(c crossing) bool { return c.length > longest })
	if f.phase1 {
		longest = f.endOfGain(math.Abs(f.reduced[entering]), longest)
	}
	if own <= longest {
		return none, own
	}
	best := crossing{place: none, length: math.Inf(1)}
	for _, c := range f.crossings {
		reached := c.length <= longest && (!c.mends || c.length == longest)
		if reached && c.rate > best.rate {
			best = c
		}
	}
	return best.place, max(best.length, 0)
}

// findCrossings lists the crossings, and returns the longest step that breaks no bound by more than its slack.
func (f *fast) findCrossings(direction float64) (longest float64) {
	longest = math.Inf(1)
	f.crossings = f.crossings[:0]
	for _, place := range f.column.Nonzeros() {
		change := -direction * f.column.Value[place]
		rate := math.Abs(change)
		if rate <= leastPivot {
			continue
		}
		j := f.basis[place]
		ahead, behind := f.upper[j]-f.x[j], f.lower[j]-f.x[j]
		if change < 0 {
			ahead, behind = -behind, -ahead
		}
		if f.phase1 && f.phaseCost[j]*change > 0 {
			continue // It is already past the bound ahead, and the reduced cost has counted that.
		}
		if f.phase1 && f.phaseCost[j] != 0 {
			f.crossings = append(f.crossings, crossing{place, behind / rate, rate, true})
		}
		if length := ahead / rate; length <= longest && !math.IsInf(length, 0) {
			f.crossings = append(f.crossings, crossing{place, length, rate, false})
			longest = min(longest, max(ahead+slack(0)/2, 0)/rate)
		}
	}
	return longest
}

// endOfGain returns how far, up to longest, the sum of the broken bounds goes on falling.
func (f *fast) endOfGain(slope, longest float64) float64 {
	slices.SortFunc(f.crossings, func(a, b crossing) int { return cmp.Compare(a.length, b.length) })
	least := dualNoise*slope + dualTolerance
	for _, c := range f.crossings {
		if !c.mends {
			continue
		}
		slope -= c.rate
		if slope <= least {
			return c.length
		}
	}
	return longest
}

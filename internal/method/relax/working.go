package relax

import (
	"math"

	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/internal/memory"
)

// workingSet is the actions that sweeps try: those near the best at the last full
// snapshot. A state's own value is moved to the left of each, as in the paper.
type workingSet struct {
	firstRow   []int32 // by state; each has a row at least
	rows       []row
	firstEntry []int32 // by row
	columns    []int32
	weights    []float64
	sums       []float64
}

type row struct{ reward, leak float64 }

func (w *workingSet) reset(s *System) {
	rows, entries := len(s.Reward)+s.states(), len(s.Columns) // only what is used gets pages
	w.firstRow = memory.Resize(w.firstRow, s.states()+1)[:1]
	w.firstEntry = memory.Resize(w.firstEntry, rows+1)[:1]
	w.rows = memory.Resize(w.rows, rows)[:0]
	w.columns = memory.Resize(w.columns, entries)[:0]
	w.weights = memory.Resize(w.weights, entries)[:0]
}

// add adds a row for a state.
func (w *workingSet) add(state int32, r row, discount float64, columns []int32, probabilities []float64) {
	first := len(w.columns)
	diagonal := 1.0 // the state's own coefficient, once it is on the left
	w.columns, w.weights = append(w.columns, columns...), append(w.weights, probabilities...)
	columns, weights := w.columns[first:], w.weights[first:]
	for t, column := range columns {
		if column == state {
			diagonal -= discount * weights[t]
			weights[t] = 0
		}
	}
	if diagonal != 1 {
		r = row{r.reward / diagonal, r.leak / diagonal}
		discount /= diagonal
	}
	for t := range weights {
		weights[t] *= discount
	}
	w.rows = append(w.rows, r)
	w.firstEntry = append(w.firstEntry, int32(len(w.columns)))
}

// endState closes a state's rows.
func (w *workingSet) endState() { w.firstRow = append(w.firstRow, int32(len(w.rows))) }

// sweep applies the working set's T to the states in turn. With to the same as x,
// later ones see the new values. It returns the largest change, and the sums of the
// changes and of the leaks.
func (w *workingSet) sweep(x, to []float64, o *order) (largest, changes, leaks float64) {
	shift, damping := o.shift, o.damping
	var most uint64
	for from, states := 0, len(w.firstRow)-1; from < states; from += chunk {
		firstRow := w.firstRow[from : min(from+chunk, states)+1]
		first, end := firstRow[0], firstRow[len(firstRow)-1]
		w.sums = memory.Resize(w.sums, int(end-first))
		entry, rows, sums := w.firstEntry[first], w.rows[first:end], w.sums
		kernel.Dots(w.firstEntry[first:end+1], w.columns[entry:], w.weights[entry:], x, sums)
		var r int32
		for i, next := range firstRow[1:] {
			best := sums[r] + rows[r].reward - rows[r].leak*shift
			leaks += rows[r].leak
			for r++; r < next-first; r++ {
				best = max(best, sums[r]+rows[r].reward-rows[r].leak*shift)
			}
			change := best - x[from+i]
			most = max(most, magnitude(change))
			changes += change
			to[from+i] = best - damping*change
		}
	}
	return math.Float64frombits(most), changes, leaks
}

// magnitude returns the bits of |x|, which sort as it does, and with no branch.
func magnitude(x float64) uint64 { return math.Float64bits(x) &^ (1 << 63) }

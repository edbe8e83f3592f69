package relax

import (
	"math"
	"slices"
)

// Clamp moves values within their columns' other bounds, which the process leaves
// out. It returns the column that broke one most, and by how much. The process's
// solution is the furthest that any feasible point goes, so a breach beyond the
// values' error makes the program infeasible.
func (d *Dominant) Clamp(values []float64) (column int, breach float64) {
	for j, value := range values {
		_, behind := d.bounds(j)
		excess := d.direction * (behind - value)
		if excess > 0 {
			values[j] = behind
		}
		if excess > breach {
			column, breach = j, excess
		}
	}
	return column, breach
}

// Duals returns the rows' duals under a point's choices, to a relative accuracy.
// It returns nil once stop says so.
func (d *Dominant) Duals(p Point, accuracy float64, stop func() bool) []float64 {
	costs := make([]float64, len(p.Values))
	for j := range costs {
		costs[j] = d.lp.Columns[j].Cost * d.units[j]
	}
	return d.weigh(p, costs, accuracy, stop)
}

// Ray returns weights on the rows that add up to the limit on one column.
func (d *Dominant) Ray(p Point, column int, stop func() bool) []float64 {
	unit := make([]float64, len(p.Values))
	unit[column] = -d.direction
	return d.weigh(p, unit, 0, stop)
}

// weigh finds the weights on the chosen limits that add up to target. They are how
// often the policy visits each state, from target as its start.
func (d *Dominant) weigh(p Point, target []float64, accuracy float64, stop func() bool) []float64 {
	m, visits, left := d.Process, make([]float64, len(target)), slices.Clone(target)
	pass := func(s int, amount float64, to []float64) {
		a := m.FirstAction[s] + p.Choices[s]
		for t := m.FirstTransition[a]; t < m.FirstTransition[a+1]; t++ {
			to[m.Next[t]] += amount * m.Probability[t]
		}
	}
	const lastBit = 0x1p-52
	step, before := make([]float64, len(target)), make([]float64, len(target))
	goal := max(accuracy, lastBit) * norm(target)
	for norm(left) > goal {
		if stop() {
			return nil
		}
		copy(before, left)
		for s := range left {
			step[s], left[s] = left[s], 0
			visits[s] += step[s]
			pass(s, step[s], left)
		}
		// Once what is left keeps its shape, the remaining sweeps are a geometric series.
		ratio := norm(left) / norm(before)
		more := ratio / (1 - ratio)
		for s := range before {
			before[s] = left[s] + more*(left[s]-before[s])
		}
		if ratio < 1 && norm(before) < norm(left)/2 {
			for s := range visits {
				visits[s] += more * step[s]
				left[s] = before[s]
			}
		}
	}
	weights := make([]float64, len(d.lp.Rows))
	for s, count := range visits {
		if l := d.limits[m.FirstAction[s]+p.Choices[s]]; l.row >= 0 {
			weights[l.row] += count / l.pivot
		}
	}
	return weights
}

func norm(v []float64) (sum float64) {
	for _, x := range v {
		sum += math.Abs(x)
	}
	return sum
}

package relax

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/network"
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
	const lastBit, sweepsPerTest = 0x1p-52, 16
	c, goal := newChain(d.Process, p.Choices, target), max(accuracy, lastBit)*norm(target)
	for norm(c.left) > goal {
		if stop() {
			return nil
		}
		for range sweepsPerTest {
			c.sweep()
		}
		c.extrapolate()
	}
	weights := make([]float64, len(d.lp.Rows))
	for s, count := range c.visits {
		if l := d.limits[d.Process.FirstAction[s]+p.Choices[s]]; l.row >= 0 {
			weights[l.row] += count / l.pivot
		}
	}
	return weights
}

// chain passes amounts along the transitions of one policy. Those lie together, as the process's do not.
type chain struct {
	first, next []int32
	probability []float64
	// left has what each state has still to pass on, and visits what it has passed on so far.
	left, visits []float64
}

func newChain(m *network.MDP, choices []int32, start []float64) *chain {
	c := &chain{first: []int32{0}, left: slices.Clone(start), visits: make([]float64, len(start))}
	for s, choice := range choices {
		a := m.FirstAction[s] + choice
		from, to := m.FirstTransition[a], m.FirstTransition[a+1]
		c.next, c.probability = append(c.next, m.Next[from:to]...), append(c.probability, m.Probability[from:to]...)
		c.first = append(c.first, int32(len(c.next)))
	}
	return c
}

func (c *chain) sweep() {
	left, visits := c.left, c.visits[:len(c.left)]
	for s, amount := range left {
		left[s] = 0
		visits[s] += amount
		next := c.next[c.first[s]:c.first[s+1]]
		for t, probability := range c.probability[c.first[s]:][:len(next)] {
			left[next[t]] += amount * probability
		}
	}
}

// extrapolate sweeps once more. If what is left has kept its shape, it adds all later sweeps, which are a geometric series.
func (c *chain) extrapolate() {
	rest, visited := slices.Clone(c.left), slices.Clone(c.visits)
	c.sweep()
	ratio := norm(c.left) / norm(rest)
	more := ratio / (1 - ratio)
	for s, before := range rest {
		rest[s] = c.left[s] + more*(c.left[s]-before)
	}
	if ratio < 1 && norm(rest) < norm(c.left)/2 {
		for s, before := range visited {
			c.visits[s] += more * (c.visits[s] - before)
		}
		c.left = rest
	}
}

func norm(v []float64) (sum float64) {
	for _, x := range v {
		sum += math.Abs(x)
	}
	return sum
}

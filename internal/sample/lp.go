package sample

import (
	"math"
	"math/rand/v2"

	"github.com/flowd-engine/flowd/network"
)

// LP draws a program with every kind of row and bound, among them those that a
// presolve removes, and returns it with its optimum. It is built round a point that
// meets the optimality conditions, with curves and a budget if they are asked for.
func LP(seed uint64, curves, budget bool) (*network.LP, float64) {
	rng := rand.New(rand.NewPCG(seed, 5))
	small := func() float64 { return float64(rng.IntN(9) - 4) }
	lp := &network.LP{Constant: small(), Rows: make([]network.Row, 1+rng.IntN(5)), Columns: make([]network.Column, 1+rng.IntN(7))}
	x := make([]float64, len(lp.Columns))
	y := make([]float64, len(lp.Rows))
	activity := make([]float64, len(lp.Rows))
	for i := range y {
		y[i] = small() * float64(rng.IntN(2))
	}
	spending := network.Budget{Name: "spending"}
	weight := float64(rng.IntN(3))
	for j := range lp.Columns {
		c, reduced := &lp.Columns[j], small()*float64(rng.IntN(2))
		x[j], c.Cost = small(), reduced
		c.Lower, c.Upper = boundsAround(rng, x[j], reduced)
		for i := range y {
			if a := small(); a != 0 && rng.IntN(3) > 0 {
				c.Entries = append(c.Entries, network.Entry{Row: i, Value: a})
				c.Cost += a * y[i]
				activity[i] += a * x[j]
			}
		}
		if curves && rng.IntN(2) == 0 {
			c.Curve.Quadratic = float64(rng.IntN(3))
			c.Cost -= 2 * c.Curve.Quadratic * x[j]
		}
		if t := (network.Term{Index: j, Linear: small(), Quadratic: 1}); budget {
			spending.Terms = append(spending.Terms, t)
			spending.Limit += (t.Linear + x[j]) * x[j]
			c.Cost -= weight * (t.Linear + 2*x[j])
		}
		if curves && rng.IntN(2) == 0 { // a bend at the optimum, or past it
			c.Curve.Breaks = []network.Break{{From: x[j] + float64(rng.IntN(2)), Cost: c.Cost + 2}}
		}
	}
	for i := range y {
		lp.Rows[i].Lower, lp.Rows[i].Upper = boundsAround(rng, activity[i], y[i])
	}
	if budget {
		spending.Limit += max(0, 1-weight)
		lp.Budgets = []network.Budget{spending}
	}
	optimum := lp.Constant
	for j, c := range lp.Columns {
		optimum += (c.Cost + c.Curve.Quadratic*x[j]) * x[j]
	}
	lp.Maximize = !curves && rng.IntN(2) == 0
	if lp.Maximize {
		for j := range lp.Columns {
			lp.Columns[j].Cost *= -1
		}
		lp.Constant, optimum = -lp.Constant, -optimum
	}
	return lp, optimum
}

// boundsAround returns bounds on a value, of which the one that a dual points at is tight.
func boundsAround(rng *rand.Rand, value, dual float64) (lower, upper float64) {
	slacks := []float64{0, 1, 5, math.Inf(1), math.Inf(1)}
	lower = value - slacks[rng.IntN(len(slacks))]
	upper = value + slacks[rng.IntN(len(slacks))]
	if dual > 0 {
		lower = value
	} else if dual < 0 {
		upper = value
	}
	return lower, upper
}

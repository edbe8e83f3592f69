package piecewise

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/method/lpsimplex"
	"github.com/flowd-engine/flowd/internal/method/lu"
)

// polish solves the optimality conditions as equations, supposing that the last solve found which
// rows and bounds hold. It returns nil if there are budgets, whose conditions are not linear.
//
// The unknowns are the values and then the duals. A column that is held keeps its value, and a
// row that is slack has the dual zero. The rest is square, and is regular since it contains a basis.
func (s *solver) polish() *Solution {
	if len(s.lp.Budgets) > 0 {
		return nil
	}
	rows, columns := len(s.lp.Rows), len(s.columns)
	system := lpsimplex.System{Columns: make([][]lu.Entry, columns+rows), Right: make([]float64, columns+rows)}
	set := func(equation, unknown int, value float64) {
		system.Columns[unknown] = append(system.Columns[unknown], lu.Entry{Index: int32(equation), Value: value})
	}
	activity := make([]float64, rows)
	for j := range s.columns {
		c := &s.columns[j]
		free := c.basic || c.curved && c.x > c.lower && c.x < c.upper && !c.breaksAt(c.x)
		if free {
			set(j, j, 2*c.quadratic)
			system.Right[j] = -c.costNear(s.weights)
		} else {
			set(j, j, 1)
			system.Right[j] = c.x
		}
		for _, e := range c.entries {
			activity[e.Index] += e.Value * c.x
			if s.rowBasic[e.Index] {
				continue
			}
			set(columns+int(e.Index), j, e.Value)
			if free {
				set(j, columns+int(e.Index), -e.Value)
			}
		}
	}
	for i, row := range s.lp.Rows {
		if s.rowBasic[i] {
			set(columns+i, columns+i, 1)
		} else {
			system.Right[columns+i] = nearest(activity[i], row.Lower, row.Upper)
		}
	}
	unknowns := system.Solve()
	if unknowns == nil {
		return nil
	}
	x := slices.Clip(unknowns[:columns])
	for j := range x {
		x[j] = s.columns[j].clamp(x[j])
	}
	return &Solution{Status: lpsimplex.Optimal, Point: Point{X: x, Duals: s.signed(unknowns[columns:])}}
}

// costNear returns the linear cost of a unit at the value. On a break it takes the side that the duals are nearer to.
func (c *column) costNear(weights []float64) float64 {
	price := -2 * c.quadratic * c.x
	for _, e := range c.entries {
		price += e.Value * weights[e.Index]
	}
	return nearest(price, c.costAbove(math.Nextafter(c.x, math.Inf(-1))), c.costAbove(c.x))
}

// nearest returns the nearer of two limits to x, or x if both are infinite.
func nearest(x, lower, upper float64) float64 {
	switch {
	case math.IsInf(lower, 0) && math.IsInf(upper, 0):
		return x
	case x-lower <= upper-x:
		return lower
	}
	return upper
}

package piecewise

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/num/lu"
	"github.com/flowd-engine/flowd/internal/program/lpsimplex"
)

// activeSet is a guess at which bounds, breaks and rows hold at the optimum, with a point near it.
type activeSet struct {
	*solver
	x, weights []float64
	free       []bool    // by column: it is held neither by a bound nor by a break
	cost       []float64 // by column: the linear cost of a unit on the piece where it is free
	limit      []float64 // by row: the limit that holds, or NaN
}

// polish takes Newton steps on the optimality conditions, from the active set of the last solve.
// Between steps a curved column changes sides if its best reply does. It returns the best point, or nil.
func (s *solver) polish() (best *Solution, leastError float64) {
	set := s.activeSet()
	leastError = math.Inf(1)
	for range mostNewtonSteps {
		if regular := set.step(); !regular {
			break
		}
		candidate := &Solution{Status: lpsimplex.Optimal, Point: Point{X: slices.Clone(set.x), Duals: s.signed(set.weights)}}
		for j, x := range set.x {
			candidate.X[j] = s.columns[j].clamp(x)
		}
		if err := s.errorOf(candidate); err < leastError {
			best, leastError = candidate, err
		}
		if leastError <= accuracy {
			break
		}
		if changed := set.followReplies(); !changed && len(s.lp.Budgets) == 0 {
			break
		}
	}
	return best, leastError
}

func (s *solver) activeSet() *activeSet {
	set := &activeSet{solver: s, weights: s.weights, limit: make([]float64, len(s.weights))}
	for j := range s.columns {
		c := &s.columns[j]
		slope, curvature := c.lagrangian(s.weights, 1)
		set.x = append(set.x, c.x)
		set.free = append(set.free, c.basic > 0 || curvature > 0 && c.smoothAt(c.x))
		below, above := c.costAbove(math.Nextafter(c.x, math.Inf(-1))), c.costAbove(c.x)
		set.cost = append(set.cost, nearest(-slope-curvature*c.x, below, above))
		for _, e := range c.entries {
			set.limit[e.Index] += e.Value * c.x
		}
	}
	for i, activity := range set.limit {
		switch budget := i - len(s.lp.Rows); {
		case s.rowBasic[i]:
			set.limit[i] = math.NaN()
		case budget >= 0:
			set.limit[i] = s.lp.Budgets[budget].Limit
		default:
			set.limit[i] = nearest(activity, s.lp.Rows[i].Lower, s.lp.Rows[i].Upper)
		}
	}
	return set
}

// step solves the conditions as equations, with the budgets' made linear at the point. The unknowns are the
// values and then the weights. A column that is held keeps its value, and a slack row has no weight.
func (a *activeSet) step() (regular bool) {
	columns := len(a.x)
	system := lpsimplex.System{Columns: make([][]lu.Entry, columns+len(a.limit)), Right: slices.Concat(a.x, a.limit)}
	set := func(equation, unknown int, value float64) {
		system.Columns[unknown] = append(system.Columns[unknown], lu.Entry{Index: int32(equation), Value: value})
	}
	link := func(i, j int, value float64) {
		if math.IsNaN(a.limit[i]) {
			return
		}
		set(columns+i, j, value)
		if a.free[j] {
			set(j, columns+i, -value)
		}
	}
	for j, x := range a.x {
		c := &a.columns[j]
		if _, curvature := c.lagrangian(a.weights, 1); a.free[j] {
			set(j, j, curvature)
			system.Right[j] = (curvature-2*c.quadratic)*x - a.cost[j]
		} else {
			set(j, j, 1)
		}
		for _, e := range c.entries {
			link(int(e.Index), j, e.Value)
		}
		for _, t := range c.terms {
			link(t.Index, j, t.Linear+2*t.Quadratic*x)
			system.Right[columns+t.Index] += t.Quadratic * x * x
		}
	}
	for i, limit := range a.limit {
		if math.IsNaN(limit) {
			set(columns+i, columns+i, 1)
			system.Right[columns+i] = 0
		}
	}
	unknowns := system.Solve()
	if unknowns == nil {
		return false
	}
	a.x, a.weights = unknowns[:columns], unknowns[columns:]
	return true
}

// followReplies holds or frees each curved column as its best reply is, and reports whether any changed.
// A basic column stays free, so that the equations still contain a basis.
func (a *activeSet) followReplies() (changed bool) {
	for j := range a.columns {
		c := &a.columns[j]
		if _, curvature := c.lagrangian(a.weights, 1); curvature <= 0 || c.basic > 0 {
			continue
		}
		reply := c.bestReply(a.weights, 1)
		free, cost := c.smoothAt(reply), c.costAbove(reply)
		changed = changed || free != a.free[j] || free && cost != a.cost[j]
		a.x[j], a.free[j], a.cost[j] = reply, free, cost
	}
	return changed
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

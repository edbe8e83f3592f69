package piecewise

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/num/lu"
	"github.com/flowd-engine/flowd/network"
)

// column is a variable of a minimum, with its knots and its place in the last solve.
type column struct {
	cost, quadratic float64
	breaks          []network.Break
	lower, upper    float64
	entries         []lu.Entry
	terms           []network.Term // in the budgets; Index is the budget's row
	curved          bool           // in its cost or in a budget

	knots   []float64 // ascending, and strictly within the bounds
	spacing float64   // of the first knots
	x       float64
	basic   int // how many of its pieces are; more than one needs a budget
}

func columnsOf(lp *network.LP) []column {
	sense := lp.Sense()
	columns := make([]column, len(lp.Columns))
	for j, from := range lp.Columns {
		c := &columns[j]
		*c = column{cost: sense * from.Cost, quadratic: sense * from.Curve.Quadratic, lower: from.Lower, upper: from.Upper}
		c.curved = c.quadratic != 0
		for _, b := range from.Curve.Breaks {
			c.breaks = append(c.breaks, network.Break{From: b.From, Cost: sense * b.Cost})
			c.addKnot(b.From)
		}
		c.entries = make([]lu.Entry, len(from.Entries))
		for k, e := range from.Entries {
			c.entries[k] = lu.Entry{Index: int32(e.Row), Value: e.Value}
		}
	}
	for k, b := range lp.Budgets {
		for _, t := range b.Terms {
			c := &columns[t.Index]
			c.terms = append(c.terms, network.Term{Index: len(lp.Rows) + k, Linear: t.Linear, Quadratic: t.Quadratic})
			c.curved = c.curved || t.Quadratic != 0
		}
	}
	return columns
}

func (c *column) clamp(x float64) float64 { return min(max(x, c.lower), c.upper) }

// begin sets the first value, and gives a curve knots at growing distances from it.
func (c *column) begin(x, spacing float64) {
	c.x = c.clamp(x)
	spacing = max(spacing, leastPiece*math.Abs(c.x))
	c.spacing = spacing
	for k := 0; c.curved && k < firstKnots; k++ {
		c.addKnot(c.x - spacing)
		c.addKnot(c.x + spacing)
		spacing *= firstGrowth
	}
}

func (c *column) addKnot(x float64) {
	if at, found := slices.BinarySearch(c.knots, x); !found && x > c.lower && x < c.upper {
		c.knots = slices.Insert(c.knots, at, x)
	}
}

// ends returns those of piece k, which lies below knot k.
func (c *column) ends(k int) (from, to float64) {
	from, to = c.lower, c.upper
	if k > 0 {
		from = c.knots[k-1]
	}
	if k < len(c.knots) {
		to = c.knots[k]
	}
	return from, to
}

// chord returns the ends of the chord that stands for a piece. An endless piece takes the tangent at its start.
func chord(from, to float64) (_, _ float64) {
	switch {
	case math.IsInf(from, 0):
		return to, to
	case math.IsInf(to, 0):
		return from, from
	}
	return from, to
}

// pastKnots reports whether the value is on an endless piece, whose tangent lies below the curve.
func (c *column) pastKnots() bool {
	if !c.curved || len(c.knots) == 0 {
		return false
	}
	return math.IsInf(c.lower, 0) && c.x < c.knots[0] || math.IsInf(c.upper, 0) && c.x > c.knots[len(c.knots)-1]
}

// costAbove returns the linear cost of a unit just above x.
func (c *column) costAbove(x float64) float64 {
	cost := c.cost
	for _, b := range c.breaks {
		if b.From <= x {
			cost = b.Cost
		}
	}
	return cost
}

// extend adds a knot far out in a direction, which makes the endless piece there steeper.
func (c *column) extend(direction float64) {
	if direction == 0 {
		return
	}
	last := c.knots[0]
	if direction > 0 {
		last = c.knots[len(c.knots)-1]
	}
	c.addKnot(last + math.Copysign(knotGrowth*(math.Abs(last)+c.spacing), direction))
}

// lagrangian returns the slope at zero that weights on the rows give the column, and its curvature with that of a weighted cost.
func (c *column) lagrangian(weights []float64, costWeight float64) (slope, curvature float64) {
	curvature = 2 * costWeight * c.quadratic
	for _, e := range c.entries {
		slope -= e.Value * weights[e.Index]
	}
	for _, t := range c.terms {
		slope -= t.Linear * weights[t.Index]
		curvature -= 2 * t.Quadratic * weights[t.Index]
	}
	return slope, curvature
}

// bestReply returns the value that minimises the column's part of the Lagrangian.
func (c *column) bestReply(weights []float64, costWeight float64) float64 {
	slope, curvature := c.lagrangian(weights, costWeight)
	if curvature <= 0 {
		return c.x
	}
	x := -(slope + costWeight*c.cost) / curvature
	for _, b := range c.breaks {
		if x > b.From {
			x = max(b.From, -(slope+costWeight*b.Cost)/curvature)
		}
	}
	return c.clamp(x)
}

// refine adds knots from the value towards its best reply, and drops those that no longer matter.
func (c *column) refine(reply float64) {
	if c.pastKnots() {
		c.addKnot(c.x)
		c.extend(c.x - c.knots[len(c.knots)/2])
	}
	move := reply - c.x
	if math.Abs(move) <= leastPiece*math.Abs(c.x) {
		if len(c.terms) > 0 { // Between knots, a chord would go on spending more of a budget than the value does.
			c.addKnot(c.x)
		}
		return
	}
	c.prune()
	c.addKnot(reply)
	c.addKnot(c.x + move/nearKnot)
	if c.basic > 0 {
		c.addKnot(c.x - move/nearKnot)
	}
}

// prune keeps the knots near the value, the outermost ones and the breaks.
func (c *column) prune() {
	at, _ := slices.BinarySearch(c.knots, c.x)
	kept := c.knots[:0]
	for k, knot := range c.knots {
		if k >= at-keptKnots && k <= at+keptKnots+c.basic || k == 0 || k == len(c.knots)-1 || c.breaksAt(knot) {
			kept = append(kept, knot)
		}
	}
	c.knots = kept
}

func (c *column) smoothAt(x float64) bool { return x > c.lower && x < c.upper && !c.breaksAt(x) }

func (c *column) breaksAt(x float64) bool {
	return slices.ContainsFunc(c.breaks, func(b network.Break) bool { return b.From == x })
}

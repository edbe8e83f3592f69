package lpsimplex

import (
	"cmp"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/num/twofold"
)

// careful is the stage that works to about 30 digits.
type careful struct {
	*solver
	value        []twofold.Number
	lower, upper []twofold.Number // perhaps moved to forgive rounding in the data
	side         []twofold.Number // phase 1's costs: 1 above a bound and −1 below
	stalled      int
}

// candidate is a variable whose move would gain.
type candidate struct {
	variable int
	reduced  float64
}

// runCareful pivots until it has a verdict. It returns Stopped if that takes more pivots than the allowance.
func (s *solver) runCareful(allowance int) Status {
	c := &careful{
		solver: s, value: make([]twofold.Number, len(s.x)), side: make([]twofold.Number, len(s.x)),
		lower: slices.Clone(s.lowerBound), upper: slices.Clone(s.upperBound),
	}
	for j, x := range s.x {
		switch {
		case s.basic(j):
		case x <= c.lower[j].High:
			c.value[j] = c.lower[j]
		case x >= c.upper[j].High:
			c.value[j] = c.upper[j]
		default:
			c.value[j] = twofold.Of(x)
		}
	}
	status := Stopped
	for ; allowance > 0 && status == Stopped && !s.halted; allowance-- {
		status = c.step()
	}
	return status
}

// step gives a verdict, or else moves on and returns Stopped.
func (c *careful) step() Status {
	c.factorise(0)
	phase1 := c.findBrokenBounds()
	cost := c.cost
	if phase1 {
		cost = c.side
	}
	duals, floor := c.refinedDuals(cost)
	for _, entering := range c.candidates(cost, duals, floor) {
		edge := c.edge(entering)
		leaving, length := c.ratioTest(entering, edge)
		switch {
		case !math.IsInf(length, 0):
			c.pivot(entering.variable, leaving, edge[leaving].High, length)
			return Stopped
		case !phase1 && gains(cost, edge):
			c.ray = edge
			return Unbounded
		}
	}
	if !phase1 {
		c.duals = duals
		return Optimal
	}
	c.farkas = duals
	return c.judgeInfeasibility(duals)
}

// findBrokenBounds refines the point, sets phase 1's costs, and reports whether any is not zero.
func (c *careful) findBrokenBounds() (broken bool) {
	floor := c.refineValues(c.value)
	clear(c.side)
	for j, value := range c.value {
		c.x[j] = value.High
		margin := floor + lastBits*math.Abs(value.High)
		switch {
		case !c.basic(j):
		case distance(c.upper[j], value) > margin:
			c.side[j].High = 1
			broken = true
		case distance(value, c.lower[j]) > margin:
			c.side[j].High = -1
			broken = true
		case math.Abs(value.High) <= floor:
			c.x[j] = 0
		}
	}
	return broken
}

// distance returns to − from, of which one may be infinite.
func distance(from, to twofold.Number) float64 { return (to.High - from.High) + (to.Low - from.Low) }

// candidates lists the variables that would gain, in the order in which to try them.
func (c *careful) candidates(cost, duals []twofold.Number, floor float64) (list []candidate) {
	for j, value := range c.value {
		if c.basic(j) {
			continue
		}
		reduced, terms := c.reducedCost(j, cost, duals)
		// A penalty makes the duals huge, and must not hide a small gain that has nothing to do with it.
		margin := floor + lastBits*min(terms, 1+math.Abs(cost[j].High)) + refinedBits*terms
		if reduced < -margin && distance(value, c.upper[j]) > 0 || reduced > margin && distance(c.lower[j], value) > 0 {
			list = append(list, candidate{j, reduced})
		}
	}
	if c.stalled < blandAfter {
		slices.SortStableFunc(list, func(a, b candidate) int { return cmp.Compare(math.Abs(b.reduced), math.Abs(a.reduced)) })
	}
	return list
}

// edge returns the change of each variable for a unit's move of the entering one.
func (c *careful) edge(entering candidate) []twofold.Number {
	edge := make([]twofold.Number, len(c.x))
	edge[entering.variable].High = math.Copysign(1, -entering.reduced)
	floor := c.refineValues(edge)
	dropNoise(edge, min(floor, 0.5))
	return edge
}

// boundAhead returns the first bound that a variable meets if it moves with the sign of change.
func (c *careful) boundAhead(j int, change float64) twofold.Number {
	side := c.side[j].High
	switch {
	case side*change > 0:
		return twofold.Of(math.Inf(int(side)))
	case side > 0 || side == 0 && change > 0:
		return c.upper[j]
	}
	return c.lower[j]
}

// ratioTest returns the variable that first meets a bound, and the length of the step.
// It takes out of the edge any change that would block but is only rounding in the data.
func (c *careful) ratioTest(entering candidate, edge []twofold.Number) (leaving int, length float64) {
	for {
		leaving, length = c.firstToBlock(edge)
		if leaving == none || leaving == entering.variable || c.soundPivot(leaving, edge) {
			return leaving, length
		}
		edge[leaving] = twofold.Number{}
	}
}

func (c *careful) firstToBlock(edge []twofold.Number) (leaving int, shortest float64) {
	leaving, shortest = none, math.Inf(1)
	for j, change := range edge {
		if change.High == 0 {
			continue
		}
		length := max(distance(c.value[j], c.boundAhead(j, change.High))/change.High, 0)
		tied := length == shortest && leaving != none && c.stalled < blandAfter
		if length < shortest || tied && math.Abs(change.High) > math.Abs(edge[leaving].High) {
			leaving, shortest = j, length
		}
	}
	return leaving, shortest
}

// soundPivot reports whether a basic variable's change would survive a rounding of the matrix.
func (c *careful) soundPivot(leaving int, edge []twofold.Number) bool {
	c.solveRow(c.place[leaving])
	var terms float64
	for _, i := range c.row.Nonzeros() {
		for _, e := range c.byRow[i] {
			terms += math.Abs(c.row.Value[i] * e.Value * edge[e.Index].High)
		}
	}
	return math.Abs(edge[leaving].High) > dataRounding*terms
}

func (c *careful) pivot(entering, leaving int, change, length float64) {
	c.value[leaving] = c.boundAhead(leaving, change)
	c.x[leaving] = c.value[leaving].High
	if leaving != entering {
		c.exchange(c.place[leaving], int32(entering))
	}
	c.stalled++
	if length > lastBits {
		c.stalled = 0
	}
	c.countPivot(1)
}

// gains reports whether the cost falls along a ray by more than rounding explains.
func gains(cost, ray []twofold.Number) bool {
	var sum twofold.Number
	var terms float64
	for j, change := range ray {
		sum = sum.PlusProduct(cost[j], change)
		terms += math.Abs(cost[j].High * change.High)
	}
	return sum.High < -dataRounding*terms
}

// judgeInfeasibility ends a phase 1 that left bounds broken. If rounding in the data explains
// that, it moves those bounds and returns Stopped.
func (c *careful) judgeInfeasibility(duals []twofold.Number) Status {
	var broken, terms float64
	for j, value := range c.value {
		if side := c.side[j].High; side != 0 {
			broken += math.Abs(distance(value, c.boundAhead(j, -side)))
		}
		// Only the bounds that the proof uses are its terms. A basic variable's value is not one.
		reduced, _ := c.reducedCost(j, c.side, duals)
		terms += math.Abs((reduced - c.side[j].High) * value.High)
	}
	if broken > printRounding*terms {
		return Infeasible
	}
	for j, value := range c.value {
		if side := c.side[j].High; side > 0 {
			c.upper[j] = value
		} else if side < 0 {
			c.lower[j] = value
		}
	}
	return Stopped
}

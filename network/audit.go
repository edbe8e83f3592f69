package network

import (
	"fmt"
	"strconv"
)

// Audit tests a proof in exact arithmetic, one arc at a time. [Check] is built on it, and is what most programs want.
// An Audit serves one that holds its network in pieces, or that need look only at what has changed.
// Its errors are of the type [*Error].
type Audit struct {
	// Prices, if set, must prove each arc's flow optimal.
	Prices *Vector
	// Inflow, if set, has an entry for each node, to which each arc adds what it brings.
	Inflow *Vector
	// Cost is that of the arcs so far.
	Cost Decimal
	// Gains says that the costs are gains, negated. It changes only the words of an explanation.
	Gains bool
}

// Arc tests an arc's bounds and its complementary slackness. The number names it in an error.
// A break counts as the shortest decimal that reads as its float64, and a quadratic cost as none.
func (u *Audit) Arc(number int, arc Arc, flow Decimal) error {
	overLower, overUpper := flow.Cmp(arc.Lower), -1
	if !arc.Uncapacitated {
		overUpper = flow.Cmp(arc.Upper)
	}
	if overLower < 0 || overUpper > 0 {
		return refuted("arc %d has the flow %v, outside its bounds", number, flow)
	}
	cost, lastUnit, nextUnit := arc.costAt(flow)
	if u.Prices != nil {
		drop := u.Prices.At(arc.Tail).Sub(u.Prices.At(arc.Head))
		gainsByLess, gainsByMore := overLower > 0 && lastUnit.Cmp(drop) > 0, overUpper < 0 && nextUnit.Cmp(drop) < 0
		if gainsByLess || gainsByMore {
			return refuted("arc %d breaks complementary slackness: its flow is %v and its drop in price %v", number, flow, drop)
		}
	}
	if cost.Sign() != 0 {
		u.Cost = u.Cost.Add(cost)
	}
	if u.Inflow != nil && flow.Sign() != 0 {
		u.Inflow.Set(arc.Tail, u.Inflow.At(arc.Tail).Sub(flow))
		u.Inflow.Set(arc.Head, u.Inflow.At(arc.Head).Add(flow))
	}
	return nil
}

// costAt returns the whole cost of a flow, and the cost of a unit just below it and just above it.
func (arc *Arc) costAt(flow Decimal) (whole, below, above Decimal) {
	below, above = arc.Cost, arc.Cost
	if flow.Sign() != 0 {
		whole = arc.Cost.Mul(flow)
	}
	for _, b := range arc.Curve.Breaks {
		past, cost := flow.Sub(FloatDecimal(b.From)), FloatDecimal(b.Cost)
		if past.Sign() < 0 {
			break
		}
		whole = whole.Add(cost.Sub(above).Mul(past))
		above = cost
		if past.Sign() > 0 {
			below = cost
		}
	}
	return whole, below, above
}

// Conclude tests that the flow is conserved, once every arc has been seen. Inflow must be set.
func (u *Audit) Conclude(supply *Vector) error {
	for v := range supply.Len() {
		if left := u.Inflow.At(v).Add(supply.At(v)); left.Sign() != 0 {
			return refuted("flow is not conserved at node %d: its surplus is %v", v+1, left)
		}
	}
	return nil
}

// Cycle tests that some arcs, in order, make a cycle of negative cost with no upper bound. It says so in words.
func (u *Audit) Cycle(numbers []int, arcs []Arc) (explanation string, _ error) {
	return u.cycle(numbers, arcs, func(numbers []int) string { return list("arc", numbers, strconv.Itoa) })
}

func (u *Audit) cycle(numbers []int, arcs []Arc, names func([]int) string) (explanation string, _ error) {
	if len(arcs) == 0 {
		return "", refuted("the result has no cycle")
	}
	cost, err := unlimitedWalk(numbers, arcs, arcs[0].Tail, arcs[0].Tail)
	if err != nil {
		return "", err
	}
	if cost.Sign() >= 0 {
		return "", refuted("the cycle proves nothing: its cost is %v", cost)
	}
	effect := fmt.Sprint("changes the cost by ", cost)
	if u.Gains {
		effect = fmt.Sprint("gains ", cost.Neg())
	}
	return fmt.Sprintf("The cycle along %s has no upper bound, and each unit sent round it %s.", names(numbers), effect), nil
}

// unlimitedWalk tests that uncapacitated arcs lead from one node to another, and returns the cost of a unit along them.
func unlimitedWalk(numbers []int, arcs []Arc, at, end int) (cost Decimal, _ error) {
	for i, arc := range arcs {
		switch {
		case !arc.Uncapacitated:
			return cost, refuted("the cycle lists arc %d, which has an upper bound", numbers[i])
		case arc.Tail != at:
			return cost, refuted("the cycle is broken: arc %d does not leave node %d", numbers[i], at+1)
		}
		at, cost = arc.Head, cost.Add(arc.Cost)
	}
	if at != end {
		return cost, refuted("the cycle is broken: it ends at node %d, not at node %d", at+1, end+1)
	}
	return cost, nil
}

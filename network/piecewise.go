package network

// checkPiecewise tests in exact arithmetic the optimum of a network whose curves have only breaks.
// Each break counts as the shortest decimal that reads as its float64.
func (n *Network) checkPiecewise(r *Result) error {
	if len(n.Budgets) > 0 || r.Flows.Len() != n.Arcs() || r.Prices.Len() != n.Nodes() || r.Objective == nil {
		return refuted("an exact result must have an objective, %d flows and %d prices, and no budget", n.Arcs(), n.Nodes())
	}
	if err := n.checkFlow(&r.Flows); err != nil {
		return err
	}
	var objective Decimal
	for a := range n.Arcs() {
		arc, flow := n.Arc(a), r.Flows.At(a)
		if arc.Curve.Quadratic != 0 {
			return refuted("arc %d has a quadratic cost, so the result cannot be exact", a+1)
		}
		cost, lastUnit, nextUnit := arc.costAt(flow)
		objective = objective.Add(cost)
		drop := r.Prices.At(arc.Tail).Sub(r.Prices.At(arc.Head))
		gainsByLess := flow.Cmp(arc.Lower) > 0 && lastUnit.Cmp(drop) > 0
		gainsByMore := (arc.Uncapacitated || flow.Cmp(arc.Upper) < 0) && nextUnit.Cmp(drop) < 0
		if gainsByLess || gainsByMore {
			return refuted("arc %d breaks complementary slackness: its flow is %v and its drop in price %v", a+1, flow, drop)
		}
	}
	if objective.Cmp(*r.Objective) != 0 {
		return refuted("the objective is given as %v, but the flows make it %v", r.Objective, objective)
	}
	return nil
}

// costAt returns the whole cost of a flow, and the cost of a unit just below it and just above it.
func (arc *Arc) costAt(flow Decimal) (whole, below, above Decimal) {
	whole, below, above = arc.Cost.Mul(flow), arc.Cost, arc.Cost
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

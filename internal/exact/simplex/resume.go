package simplex

import "github.com/flowd-engine/flowd/internal/exact/intflow"

// Resume is an [intflow.Method] for a start that was optimal before the network changed a little.
// Its few surpluses have far to go, unlike an iterate's many small ones, so it begins at a higher penalty.
func Resume(p *intflow.Instance, start *intflow.Start) intflow.Solver {
	st := &stages{instance: p, start: start}
	if start != nil {
		st.firstPenalty = min(nearCost(p, start.Price)/resumedPenaltyShare+1, lastPenalty(p))
	}
	return st
}

// FarFromSlack counts the arcs that break complementary slackness at a start by more than makes an arc a candidate.
// Each one tends to move a large part of the tree.
func FarFromSlack(p *intflow.Instance, start *intflow.Start) (count int) {
	near := nearCost(p, start.Price)
	for a, capacity := range p.Capacity {
		if p.ReducedCost(a, start.Price) < -near && capacity > 0 {
			count++
		}
	}
	for _, u := range start.Used {
		switch reduced := p.ReducedCost(int(u.Arc), start.Price); {
		case reduced < -near && u.Flow == p.Capacity[u.Arc]:
			count--
		case reduced > near && u.Flow > 0:
			count++
		}
	}
	return count
}

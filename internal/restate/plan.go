package restate

import (
	"context"

	"github.com/flowd-engine/flowd/network"
)

// expanded is a plan as one network or multiflow. The checker needs that too, so [network.Plan.Expand] defines it.
type expanded struct {
	*network.Expansion
	question *network.Restatement
}

func (e expanded) Problem() network.Problem { return e.Expansion.Problem }

func (e expanded) Forward(start *network.Result) { *start = *e.Result(start) }

func (e expanded) Back(r *network.Result) {
	e.Restore(r)
	e.question.Restore(r)
}

func (e expanded) Objective(cost float64) float64 {
	if e.Plan().Maximize {
		return -cost
	}
	return cost
}

// Under returns the question under a balance. A plan's expansion depends on that, so it is made here.
func (q *Question) Under(b network.Balance) (*Question, error) {
	other := *q
	other.Balance = b
	if _, isPlan := q.Given.(*network.Plan); !isPlan || q.expansion != nil && b == q.Balance {
		return &other, nil
	}
	plan := *q.restated.Plain.(*network.Plan)
	plan.Balance = b
	x, err := plan.Expand()
	if err != nil {
		return nil, err
	}
	other.expansion, other.Plain = x, x.Problem
	if m, isShared := x.Problem.(*network.Multiflow); isShared {
		return &other, m.Validate() // It may not hold all that a plan can, such as a negative lower bound.
	}
	return &other, nil
}

// Check is [network.CheckContext] for a result of the given problem. A plan is defined by its expansion, which is at hand.
func (q *Question) Check(ctx context.Context, r *network.Result) error {
	if q.expansion != nil {
		return q.expansion.Check(ctx, r)
	}
	return network.CheckContext(ctx, q.Given, r)
}

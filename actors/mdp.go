package actors

import (
	"context"

	"github.com/flowd-engine/flowd/internal/method/relax"
	"github.com/flowd-engine/flowd/network"
)

func solveMDP(ctx context.Context, j *job, problem network.Problem) (*network.Result, error) {
	m, discount := problem.(*network.MDP), j.plan.Discount
	return j.relax(ctx, m, discount, func(p relax.Point, last bool) *network.Result {
		var sum float64
		policy, actions := make([]*int64, len(m.States)), make([]int64, len(m.States))
		for s, choice := range p.Choices {
			if a := m.FirstAction[s] + choice; a < m.FirstAction[s+1] {
				actions[s], policy[s] = m.Actions[a], &actions[s]
			} else {
				p.Values[s] = 0
			}
			sum += p.Values[s]
		}
		bound := m.ErrorBound(discount, p.Values, policy)
		return j.bounded(&network.Result{
			Objective: new(network.FloatDecimal(sum)), Residuals: j.residuals,
			States: m.States, Values: network.Floats(p.Values), Policy: policy, Discount: discount,
		}, bound, bound, last)
	})
}

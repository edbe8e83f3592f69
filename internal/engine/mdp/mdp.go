// Package mdp is the driver of decision processes. It runs Tseng's relaxation on
// actors until the values' error is proved to be within the tolerance.
package mdp

import (
	"context"

	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/method/relax"
	"github.com/flowd-engine/flowd/network"
)

// Solve solves a decision process at the job's discount.
func Solve(ctx context.Context, j *job.Job, m *network.MDP) (*network.Result, error) {
	return Relax(ctx, j, m, j.Discount, func(p relax.Point) *Candidate {
		policy := policyAt(m, p)
		var sum float64
		for s, action := range policy {
			if action == nil {
				p.Values[s] = 0
			}
			sum += p.Values[s]
		}
		bound := m.ErrorBound(j.Discount, p.Values, policy)
		result := &network.Result{
			Status: network.StatusOptimal, Objective: new(network.FloatDecimal(sum)),
			Residuals: j.Latest.Residuals, ErrorBound: &bound,
			States: m.States, Values: network.Floats(p.Values), Policy: policy, Discount: j.Discount,
		}
		return &Candidate{Result: result, Error: bound}
	})
}

// policyAt returns the id of each state's best action, or nil for a terminal state.
func policyAt(m *network.MDP, p relax.Point) []*int64 {
	policy := make([]*int64, len(m.States))
	ids := make([]int64, len(m.States))
	for s, choice := range p.Choices {
		if a := m.FirstAction[s] + choice; a < m.FirstAction[s+1] {
			ids[s] = m.Actions[a]
			policy[s] = &ids[s]
		}
	}
	return policy
}

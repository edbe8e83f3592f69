package engine

import (
	"context"
	"strings"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/network"
)

// answer solves a problem, by way of its restatement if it has one.
func answer(ctx context.Context, j *job.Job, problem network.Problem) (*network.Result, error) {
	s := j.Restatement
	if s == nil {
		return drive(ctx, j, problem)
	}
	if s.Widest != nil {
		return cheapestMaxFlow(ctx, j, problem)
	}
	r, err := drive(ctx, j, s.Plain)
	if err != nil {
		return nil, err
	}
	restore(s, problem, r)
	return r, nil
}

func restore(s *network.Restatement, problem network.Problem, r *network.Result) {
	s.Restore(r)
	if r.Maximize { // The plain network's costs are the gains, negated.
		r.Explanation = strings.Replace(r.Explanation, "changes the cost by -", "gains ", 1)
	}
	if n, ok := problem.(*network.Network); ok && len(r.Sources) > 0 && hasSupplies(n) {
		r.Warnings = append(r.Warnings, "the supplies and demands are not used, since source and sink ask for the maximum flow")
	}
}

// cheapestMaxFlow finds how much can flow, and then the cheapest way to send that much.
// One solve with a large reward for each unit would do too, but the reward would swamp the prices.
func cheapestMaxFlow(ctx context.Context, j *job.Job, problem network.Problem) (*network.Result, error) {
	s := j.Restatement
	first, err := job.New(s.Widest, config.Options{}, job.DefaultEnv())
	if err != nil {
		return nil, err
	}
	widest, err := drive(ctx, first, s.Widest)
	if err != nil {
		return nil, err
	}
	if widest.Status != network.StatusOptimal {
		j.Ran = first.Ran
		restore(s, problem, widest)
		return widest, nil
	}
	r, err := drive(ctx, j, s.Carrying(*widest.Objective))
	if err != nil {
		return nil, err
	}
	j.Ran.Pivots += first.Ran.Pivots
	j.Ran.Augmentations += first.Ran.Augmentations
	if r.Status == network.StatusUnbounded {
		r.Flows = network.Vector{} // Zero flow is feasible, so no other needs showing.
	}
	restore(s, problem, r)
	if r.Status == network.StatusOptimal {
		r.Cost, r.Objective = r.Objective, widest.Objective
		r.Certificate = &network.Certificate{Cut: sourceSide(s.Widest, widest)}
	}
	return r, nil
}

// sourceSide lists the nodes, from 1, that a maximum flow's prices put with the source.
func sourceSide(n *network.Network, r *network.Result) (cut []int) {
	for v := range n.Nodes() {
		if r.Prices.At(v).Cmp(r.Prices.At(n.Sink)) > 0 {
			cut = append(cut, v+1)
		}
	}
	return cut
}

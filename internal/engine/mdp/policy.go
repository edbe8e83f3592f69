package mdp

import (
	"context"
	"fmt"
	"math"

	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/method/policy"
	"github.com/flowd-engine/flowd/network"
)

// IteratePolicies is a [job.Driver]. An iteration is one improvement of the policy.
func IteratePolicies(ctx context.Context, j *job.Job, m *network.MDP) (*network.Result, error) {
	solver, err := policy.New(m, j.Discount, func() bool { return ctx.Err() != nil })
	if err != nil {
		return nil, err
	}
	if j.Start != nil {
		solver.StartAt(j.Start.Values.Floats())
	}
	round := discountedRound
	if j.Discount == 1 {
		round = undiscountedRound
	}
	for !j.OutOfIterations() {
		j.Ran.Iterations++
		r, err := round(j, m, solver)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if r != nil || err != nil {
			return r, err
		}
		j.ReportIfDue(network.PhaseIterate)
	}
	return j.IterationLimit(func() *network.Result {
		values, _ := solver.Point()
		return &network.Result{Values: network.Floats(values)}
	}), nil
}

// discountedRound returns the job's result, or nil if it needs another round.
func discountedRound(j *job.Job, m *network.MDP, solver *policy.Solver) (*network.Result, error) {
	s := solver.Improve()
	bound := s.Residual / (1 - j.Discount)
	if bound <= math.MaxFloat64 {
		record(j, s.Sum, s.Residual, s.Size, j.Discount)
	}
	if last := solver.AtRounding(s); last || bound <= firstTarget*j.Target() {
		values, actions := solver.Point()
		if r := judge(j, bounded(j, m, values, actions), last); r != nil {
			return r, nil
		}
	}
	solver.Evaluate(s, min(firstTarget*j.Target()*(1-j.Discount), s.Residual/targetShrink))
	return nil, nil
}

func undiscountedRound(j *job.Job, m *network.MDP, solver *policy.Solver) (*network.Result, error) {
	optimal, err := solver.StepUndiscounted()
	if !optimal {
		return nil, err
	}
	values, actions := solver.Point()
	r := optimum(j, m, values, actions)
	r.Tolerance, r.Residuals = j.Target(), new(network.Residuals)
	if network.Check(m, r) != nil {
		r = job.Stopped(network.StatusLimit, "The process takes so long to end that float64 cannot hold its values.")
	} else if state := solver.IdlesByChoice(); state != policy.None {
		const format = "from %s the best policy never ends; it goes on for ever at no reward, which counts as 0"
		r.Warnings = []string{fmt.Sprintf(format, m.StateName(state))}
	}
	return r, nil
}

// Package mdp drives the methods for decision processes, and for the programs that state one.
// It runs policy iteration, or Tseng's relaxation on actors, until the values' error is proved to be within the tolerance.
package mdp

import (
	"context"
	"fmt"
	"math"

	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/method/policy"
	"github.com/flowd-engine/flowd/internal/method/relax"
	"github.com/flowd-engine/flowd/network"
)

// Relax is a [job.Driver].
func Relax(ctx context.Context, j *job.Job, m *network.MDP) (*network.Result, error) {
	t := task{process: m, discount: j.Discount}
	if j.Start != nil {
		t.start = j.Start.Values.Floats()
	}
	t.iterate = func(p relax.Point) *network.Result { return &network.Result{Values: network.Floats(p.Values)} }
	t.propose = func(p relax.Point) *candidate {
		actions := make([]int32, len(m.States))
		for s, choice := range p.Choices {
			actions[s] = m.FirstAction[s] + choice
			if actions[s] >= m.FirstAction[s+1] {
				actions[s], p.Values[s] = policy.None, 0
			}
		}
		return bounded(j, m, p.Values, actions)
	}
	return relaxUntilGood(ctx, j, t)
}

// candidate is a result made from an iterate.
type candidate struct {
	// Result has its ErrorBound set, if it is optimal. Any other status is final.
	Result *network.Result
	// Error is what must be within the tolerance.
	Error float64
}

// optimum returns values and actions as a result. An action is an index into the process's, or policy.None.
func optimum(j *job.Job, m *network.MDP, values []float64, actions []int32) *network.Result {
	r := &network.Result{
		Status: network.StatusOptimal, Residuals: j.Latest.Residuals, Discount: j.Discount,
		States: m.States, Values: network.Floats(values), Policy: make([]*int64, len(values)),
	}
	ids := make([]int64, len(values))
	var sum float64
	for s, a := range actions {
		sum += values[s]
		if a != policy.None {
			ids[s] = m.Actions[a]
			r.Policy[s] = &ids[s]
		}
	}
	r.Objective = new(network.FloatDecimal(sum))
	return r
}

// bounded is optimum with the error bound.
func bounded(j *job.Job, m *network.MDP, values []float64, actions []int32) *candidate {
	r := optimum(j, m, values, actions)
	r.ErrorBound = new(m.ErrorBound(j.Discount, values, r.Policy))
	return &candidate{Result: r, Error: *r.ErrorBound}
}

// record notes an iterate's Bellman residual, and the error bound that it gives.
func record(j *job.Job, sum, residual, size, modulus float64) {
	bound := residual / (1 - modulus)
	j.Latest.ErrorBound, j.Latest.Modulus = &bound, &modulus
	j.Measured(sum, network.Residuals{Primal: residual / (1 + size), Gap: bound / (1 + size)})
}

// judge returns the job's result, or nil if a better candidate is to be had. last says that
// rounding allows no better one. The default tolerance then gives way, with a warning, but a
// tolerance that was asked for does not.
func judge(j *job.Job, c *candidate, last bool) *network.Result {
	if c == nil {
		return nil
	}
	r := c.Result
	if r.Status != network.StatusOptimal {
		return r
	}
	r.Tolerance = j.Target()
	j.Latest.ErrorBound = r.ErrorBound
	switch {
	case c.Error <= r.Tolerance:
		return r
	case !last:
		return nil
	case math.IsNaN(c.Error) || math.IsInf(c.Error, 0):
		j.Latest.ErrorBound = nil
		return job.Stopped(network.StatusLimit, "The values are past the range of float64.")
	case j.Tolerance != 0:
		j.Keep(func() *network.Result { return r })
		return job.Stopped(network.StatusLimit, fmt.Sprintf("Rounding in float64 allows no tolerance below %.3g here.", c.Error))
	}
	r.Tolerance = c.Error
	r.Warnings = []string{fmt.Sprintf("rounding in float64 allows no tolerance below %.3g here", c.Error)}
	return r
}

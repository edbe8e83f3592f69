package restate

import (
	"context"

	"github.com/flowd-engine/flowd/internal/commodity"
	"github.com/flowd-engine/flowd/network"
)

// commodities is a multiflow as a program, with a column for each arc and commodity.
type commodities struct {
	sameObjective
	*commodity.Program
	problem *network.Multiflow
}

func listCommodities(problem network.Problem, _ Env) (Restatement, error) {
	m := problem.(*network.Multiflow)
	return commodities{Program: commodity.NewProgram(m, false), problem: m}, nil
}

func (c commodities) Problem() network.Problem { return c.LP }

// Forward is never called, since no method for programs takes a start.
func (commodities) Forward(*network.Result) {}

func (c commodities) Back(r *network.Result) {
	x, duals, proof := r.X.Floats(), r.Duals.Floats(), r.Certificate
	r.X, r.Duals, r.Certificate, r.Balance = network.Vector{}, network.Vector{}, nil, c.problem.Balance
	switch r.Status {
	case network.StatusInfeasible:
		r.Certificate = &network.Certificate{Shared: commodity.Empty(c.problem)}
		c.AddPrices(&r.Certificate.Shared, proof.Ray, true)
	case network.StatusUnbounded:
		r.Shared, r.Certificate = c.Flows(x), &network.Certificate{Shared: c.Flows(proof.Ray)}
	default:
		r.Shared = c.Flows(x)
		c.AddPrices(&r.Shared, duals, false)
		_ = c.problem.Measure(context.Background(), r) // The check finds any fault again, and reports it.
	}
}

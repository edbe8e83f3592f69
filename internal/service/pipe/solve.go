package pipe

import (
	"context"
	"slices"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/internal/exact/matrix"
	"github.com/flowd-engine/flowd/network"
)

// solve returns the flows as two arrays: "arcs" lists those that have any, from 0, and "flows" has the amounts.
func (c *conversation) solve(ctx context.Context, r *request) (reply, error) {
	options, err := r.options()
	if err != nil {
		return reply{}, err
	}
	problem, err := r.problem()
	if err != nil {
		return reply{}, err
	}
	if wantsOnlyCost := r.Floats && len(r.Want) == 0 && len(r.Options) == 0; wantsOnlyCost {
		if result := roundedCost(problem); result != nil {
			return reply{Result: result}, nil
		}
	}
	result, err := actors.Solve(ctx, problem, options, actors.WithProgress(c.reporter(r)))
	if err != nil {
		return reply{}, err
	}
	answer := reply{Result: result.WithoutVectors()}
	if result.Status != network.StatusOptimal {
		return answer, nil
	}
	if slices.Contains(r.Want, "flows") {
		used, flows := result.Flows.Nonzero()
		arcs := make([]int64, len(used))
		for k, a := range used {
			arcs[k] = int64(a)
		}
		answer.arrays = append(answer.arrays, array{"arcs", arcs}, array{"flows", r.numbers(&flows)})
	}
	if slices.Contains(r.Want, "prices") {
		answer.arrays = append(answer.arrays, array{"prices", r.numbers(&result.Prices)})
	}
	if slices.Contains(r.Want, "unrouted") {
		answer.arrays = append(answer.arrays, array{"unrouted", r.numbers(&result.Unrouted)})
	}
	return answer, nil
}

// roundedCost returns the least cost of a matrix like that of points on a line, which is not exact, and otherwise nil.
func roundedCost(problem network.Problem) *network.Result {
	m, isMatrix := problem.(*network.Matrix)
	if !isMatrix || !matrix.Large(m) || m.Validate() != nil {
		return nil
	}
	form, err := matrix.FormOf(m)
	if err != nil || m.Supply.Sum().Sign() != 0 {
		return nil
	}
	cost, proved := matrix.StaircaseCost(form.Matrix)
	if !proved {
		return nil
	}
	return &network.Result{
		Status: network.StatusOptimal, Objective: new(network.FloatDecimal(cost)), Tolerance: matrix.StaircaseGap,
		Choice: "The north-west corner rule found the cost.",
	}
}

// numbers returns a vector as floats if that was asked for, and otherwise in the smallest form that is exact.
func (r *request) numbers(v *network.Vector) any {
	if r.Floats {
		return v.Floats()
	}
	if v.Scale() == 0 {
		if units, fit := v.Units(0); fit {
			return units
		}
	}
	digits, _ := v.MarshalJSON() // A checked result has only finite numbers.
	return text(digits)
}

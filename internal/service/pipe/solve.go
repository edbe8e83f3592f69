package pipe

import (
	"context"
	"slices"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

// solve returns the flows as two arrays: "arcs" lists those that have any, from 0, and "flows" has the amounts.
func solve(ctx context.Context, r *request) (reply, error) {
	var options config.Options
	for name, value := range r.Options {
		if err := options.Set(name, value); err != nil {
			return reply{}, err
		}
	}
	problem, err := r.problem()
	if err != nil {
		return reply{}, err
	}
	result, err := actors.Solve(ctx, problem, options)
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
	return answer, nil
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

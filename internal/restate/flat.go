package restate

import (
	"github.com/flowd-engine/flowd/internal/feature"
	"github.com/flowd-engine/flowd/network"
)

// Flat returns the question with a network on top that has nothing but supplies, bounds and linear costs.
// It reports false if that would take more than restatements that keep the arcs in order and need no solve.
func (q *Question) Flat() (_ Stack, ok bool) {
	if q.IsCheapestMaxFlow() || q.Features()&^(feature.Network|feature.Matrix|feature.Limits) != 0 {
		return Stack{}, false
	}
	s, err := q.Stack(Env{})
	if route, _ := Route(q.Features(), feature.Network, true); err == nil {
		err = s.Follow(route, Env{})
	}
	return s, err == nil
}

// Lift returns an optimum of the original as flows and prices of the problem on top.
func (s *Stack) Lift(optimum *network.Result) *network.Result {
	lifted := *optimum
	for _, step := range s.steps {
		step.Forward(&lifted)
	}
	return &lifted
}

package policy_test

import (
	"math"
	"testing"

	"github.com/flowd-engine/flowd/internal/method/policy"
	"github.com/flowd-engine/flowd/internal/sample"
)

func TestEachRoundsResidualBoundsItsErrorAndFewRoundsSuffice(t *testing.T) {
	const mostRounds, target = 50, 1e-9
	for seed := range uint64(60) {
		m, discount := sample.MDP(seed, 8), []float64{0.5, 0.9, 0.999}[seed%3]
		optimal := sample.Values(m, discount)
		solver, err := policy.New(m, discount, func() bool { return false })
		if err != nil {
			t.Fatal(err)
		}
		for round := 0; ; round++ {
			s := solver.Improve()
			values, _ := solver.Point()
			for state, value := range values {
				if bound := (s.Residual + 1e-14*s.Size) / (1 - discount); !(math.Abs(value-optimal[state]) <= bound) {
					t.Fatalf("seed %d, round %d: %v is not within %g of %v", seed, round, value, bound, optimal[state])
				}
			}
			if s.Residual <= target {
				break
			}
			if round == mostRounds {
				t.Fatalf("seed %d: %+v", seed, s)
			}
			solver.Evaluate(s, target)
		}
	}
}

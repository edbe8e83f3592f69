package engine_test

import (
	"flag"
	"math"
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

var trials = flag.Uint64("trials", 200, "how many problems of each kind to compare with exact arithmetic")

// mostSteps stands in for time: the problems here are so small that this many pivots or rounds take a few milliseconds.
const mostSteps = 1000

// forEachTrial solves a problem for each seed, and gives the results to a judge.
func forEachTrial[P network.Problem](t *testing.T, draw func(uint64) (P, config.Options), judge func(uint64, P, *network.Result)) {
	statuses := map[network.Status]int{}
	var seconds []float64
	for seed := range *trials {
		problem, options := draw(seed)
		r, err := actors.Solve(t.Context(), problem, options)
		if err != nil {
			t.Errorf("seed %d: %v", seed, err)
			continue
		}
		if r.Pivots+r.Iterations > mostSteps {
			t.Errorf("seed %d took %d pivots and %d iterations", seed, r.Pivots, r.Iterations)
		}
		statuses[r.Status]++
		seconds = append(seconds, r.SolveSeconds)
		judge(seed, problem, r)
	}
	slices.Sort(seconds)
	t.Logf("%v; the median took %.2g s, and the slowest %.2g s", statuses, seconds[len(seconds)/2], seconds[len(seconds)-1])
}

func agreesWithReference(t *testing.T, seed uint64, lp *network.LP, r *network.Result) {
	status, optimum := sample.Reference(lp)
	if r.Status != status {
		t.Errorf("seed %d: %s %v, but it is %s", seed, r.Status, r.Warnings, status)
	} else if status == network.StatusOptimal && math.Abs(r.Objective.Float64()-optimum) > 1e-7*(1+math.Abs(optimum)) {
		t.Errorf("seed %d: %v %v, but the optimum is %v", seed, r.Objective, r.Warnings, optimum)
	}
}

func TestProgramsAgreeWithExactArithmetic(t *testing.T) {
	forEachTrial(t,
		func(seed uint64) (*network.LP, config.Options) { return sample.HarshLP(seed), config.Options{} },
		func(seed uint64, lp *network.LP, r *network.Result) { agreesWithReference(t, seed, lp, r) })
}

func TestConvexNetworksAgreeWithExactArithmetic(t *testing.T) {
	forEachTrial(t,
		func(seed uint64) (*network.Network, config.Options) {
			return sample.HarshConvex(seed, 2+int(seed%3), 3+int(seed%5)), config.Options{}
		},
		func(seed uint64, n *network.Network, r *network.Result) {
			agreesWithReference(t, seed, n.LP(), r)
			quadratic := slices.ContainsFunc(n.Curves, func(c network.Curve) bool { return c.Quadratic != 0 })
			if r.Status == network.StatusOptimal && r.Exact == quadratic {
				t.Errorf("seed %d: exact is %v", seed, r.Exact)
			}
		})
}

func TestProcessesAgreeWithExactArithmetic(t *testing.T) {
	forEachTrial(t,
		func(seed uint64) (*network.MDP, config.Options) {
			m, discount := sample.HarshMDP(seed)
			return m, config.Options{Discount: discount}
		},
		func(seed uint64, m *network.MDP, r *network.Result) {
			if r.Status != network.StatusOptimal || r.Tolerance > 1e-6 && len(r.Warnings) == 0 {
				t.Errorf("seed %d: %+v", seed, r)
				return
			}
			for s, want := range sample.Values(m, r.Discount) {
				allowed := 1e-7 * (1 + math.Abs(want))
				if r.Discount < 1 {
					allowed = min(*r.ErrorBound, 10*allowed)
				}
				if got := r.Values.Float(s); math.Abs(got-want) > allowed {
					t.Errorf("seed %d: value %d is %v, not within %g of %v", seed, s, got, allowed, want)
				}
			}
		})
}

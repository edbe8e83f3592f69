package engine_test

import (
	"flag"
	"math"
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

var trials = flag.Uint64("trials", 200, "how many problems of each kind to compare with exact arithmetic")

// seeds returns those of the trials, after two that once showed a fault: a penalty that hid a small
// gain, and huge values that hid a broken row.
func seeds() []uint64 {
	list := []uint64{2326, 3918}
	for seed := range *trials {
		list = append(list, seed)
	}
	return list
}

// mostSteps stands in for time: the problems here are so small that this many pivots or rounds take a few milliseconds.
const mostSteps = 1000

// forEachTrial solves a problem for each seed, and gives the results to a judge.
func forEachTrial[P network.Problem](
	t *testing.T, draw func(uint64) (P, config.Options), judge func(uint64, P, *network.Result),
) {
	statuses := map[network.Status]int{}
	var seconds []float64
	for _, seed := range seeds() {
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
	agreesWithin(t, seed, lp, r, 1e-7)
}

func agreesWithin(t *testing.T, seed uint64, lp *network.LP, r *network.Result, tolerance float64) {
	status, optimum := sample.Reference(lp)
	if r.Status != status {
		t.Errorf("seed %d: %s %v, but it is %s", seed, r.Status, r.Warnings, status)
	} else if status == network.StatusOptimal && math.Abs(r.Objective.Float64()-optimum) > tolerance*(1+math.Abs(optimum)) {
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

// An iteration alone may not finish these. What it does say must be true.
func TestIterationsClaimOnlyWhatIsTrue(t *testing.T) {
	methods := []config.Options{
		{Method: config.MethodAltstep, Shards: 1}, {Method: config.MethodNash, Shards: 1},
		{Method: config.MethodMultiset}, {Finish: config.FinishNone, Shards: 1},
	}
	statuses := map[network.Status]int{}
	for seed := range *trials / 4 {
		lp := sample.HarshLP(seed)
		options := methods[seed%4]
		options.MaxIterations = 3000
		r := enginetest.Solved(t, lp, options)
		statuses[r.Status]++
		if r.Pivots > 0 {
			t.Errorf("seed %d: an iteration alone took %d pivots", seed, r.Pivots)
		}
		if r.Status != network.StatusLimit {
			agreesWithin(t, seed, lp, r, 1e-6)
		}
	}
	t.Log(statuses)
}

func TestTheFinishSettlesAnyIterate(t *testing.T) {
	for seed := range *trials / 2 {
		options := config.Options{Shards: 1, Finish: config.FinishExact}
		if seed%2 == 0 {
			lp := sample.HarshLP(seed)
			agreesWithReference(t, seed, lp, enginetest.Solved(t, lp, options))
		} else {
			n := sample.HarshConvex(seed, 3, 5)
			agreesWithReference(t, seed, n.LP(), enginetest.Solved(t, n, options))
		}
	}
}

func TestBudgetsReachTheKnownOptimum(t *testing.T) {
	for seed := range *trials {
		lp, optimum := sample.LP(seed, seed%2 == 0, true)
		r := enginetest.Solved(t, lp, config.Options{})
		if r.Status != network.StatusOptimal || math.Abs(r.Objective.Float64()-optimum) > 1e-6*(1+math.Abs(optimum)) {
			t.Errorf("seed %d: %s %v, but the optimum is %v", seed, r.Status, r.Objective, optimum)
		}
	}
}

// Each of these small files once got a wrong answer, or none.
func TestKnownAnswers(t *testing.T) {
	for file, want := range map[string]any{
		"slack-limit.mps": 157.85507246377, "slack-limit-billion.mps": 300.0, "penalty.mps": -6000.0,
		"mixed-units.mps": 2434.1922089278, "plain.mps": -87.753674316095, "near-parallel-rows.mps": 26.5,
		"breaks.csv": 379.2, "patient-process.csv": 40000.0, "discount-one.csv": 23.7815126050420,
		"slack-limit-infeasible.mps": network.StatusInfeasible, "penalty-unbounded.mps": network.StatusUnbounded,
		"convex-penalty-unbounded.csv": network.StatusUnbounded,
	} {
		discount := map[string]float64{"patient-process.csv": 0.9999, "discount-one.csv": 1}[file]
		r := enginetest.Solved(t, enginetest.ReadFile(t, "testdata/"+file), config.Options{Discount: discount})
		right := r.Status == want
		if optimum, isNumber := want.(float64); isNumber && r.Objective != nil {
			right = math.Abs(r.Objective.Float64()-optimum) <= 1e-10*math.Abs(optimum)
		}
		if !right || r.Iterations+r.Pivots > mostSteps {
			t.Errorf("%s: %+v, but it is %v", file, r.WithoutVectors(), want)
		}
	}
}

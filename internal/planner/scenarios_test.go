package planner

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/analysis"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/internal/scenario"
	"github.com/flowd-engine/flowd/network"
)

func applied(t *testing.T, problem network.Problem, s network.Scenario) network.Problem {
	t.Helper()
	changed, _ := must(scenario.New(problem, analysis.OutlineOf(problem, false), []network.Scenario{s}, nil)).Apply(0)
	return changed
}

// drawScenarios draws rules that each match something.
func drawScenarios(seed uint64, problem network.Problem, count int) (scenarios []network.Scenario) {
	rng, o := rand.New(rand.NewPCG(seed, 3)), analysis.OutlineOf(problem, false)
	for i := 0; i < count && len(o.Tail) > 0; i++ {
		s := network.Scenario{Name: fmt.Sprint("case ", i)}
		for range 1 + rng.IntN(3) {
			from, to := o.Ends(rng.IntN(len(o.Tail)))
			rule, columns := network.Rule{From: from, To: []string{to, "*"}[rng.IntN(2)]}, []string{"cost", "capacity"}
			if rng.IntN(3) == 0 {
				rule, columns = network.Rule{Node: to}, []string{"supply", "demand", "capacity", "cost"}
			}
			setting := network.Setting{Column: columns[rng.IntN(len(columns))], Value: network.NewDecimal(int64(rng.IntN(90)), 1)}
			if rng.IntN(2) == 0 {
				setting.Relative, setting.Value = true, network.NewDecimal(int64(rng.IntN(150)-50), 2)
			}
			rule.Settings = []network.Setting{setting}
			if rng.IntN(5) == 0 {
				rule.Settings, rule.Closed = nil, new(true)
			}
			s.Rules = append(s.Rules, rule)
		}
		scenarios = append(scenarios, s)
	}
	return scenarios
}

func TestEachScenarioComesToWhatItsOwnSolveDoes(t *testing.T) {
	skipIfShort(t)
	seen := map[string]int{}
	for seed := range uint64(200) {
		q := anyProblem(seed)
		if q.options.Undirected { // The rules here are matched without it.
			continue
		}
		scenarios, before := drawScenarios(seed, q.problem, 8), solve(t, q.problem, q.options)
		r := solve(t, q.problem, q.options, scenarios...)
		if err := network.Check(q.problem, r); err != nil || !sameJSON(r.Objective, before.Objective) {
			t.Fatalf("seed %d: the scenarios have changed the problem or its result: %v", seed, err)
		}
		for i, got := range r.Scenarios {
			seen[got.Method]++
			seen[string(got.Status)]++
			want, err := Solve(t.Context(), applied(t, q.problem, scenarios[i]), q.options, job.DefaultEnv())
			if err != nil {
				want = &network.Result{Status: network.StatusError}
			}
			switch {
			case got.Name != scenarios[i].Name || got.Status != want.Status:
				t.Errorf("seed %d: %+v, but it is %s", seed, got, want.Status)
			case got.Status != network.StatusOptimal && got.Explanation == "":
				t.Errorf("seed %d: %+v does not say why", seed, got)
			case got.Status == network.StatusOptimal && !near(got.Objective.Float64(), want.Objective.Float64()):
				t.Errorf("seed %d: %s has the objective %v, but it is %v", seed, got.Name, got.Objective, want.Objective)
			case got.Change != nil && got.Change.Cmp(got.Objective.Sub(*r.Objective)) != 0:
				t.Errorf("seed %d: %s has the change %v", seed, got.Name, got.Change)
			}
		}
	}
	if seen["repair"] < 100 || seen["infeasible"] < 100 || seen["optimal"] < 200 {
		t.Errorf("the samples are %v", seen)
	}
}

// One helper takes scenarios and never answers, and another answers each of its own twice.
func TestEachScenarioIsAnsweredOnceWhateverItsHelpersDo(t *testing.T) {
	p, o := sample.SupplyChain(3, 200, 2), config.Options{EachClosed: "Shop *"}
	want := solve(t, p, o).Scenarios
	var counts []int
	env := job.DefaultEnv()
	env.Progress = func(p network.Progress) { counts = append(counts, p.Done) }
	study, helper := must(New(p, o, env)), must(New(p, o, job.DefaultEnv()))
	helper.Cores = 1
	study.Share = func(ctx context.Context, base *Base, q *Queue) func() {
		q.Lend(2)
		lent := q.Lend(5)
		helper.Work(ctx, &Base{Result: saved(base.Result)}, func(answered *Answer) (int, bool) {
			if answered != nil {
				q.Keep("twice", *answered)
				q.Keep("late", Answer{Index: answered.Index})
			}
			if len(lent) == 0 {
				return 0, false
			}
			next := lent[0]
			lent = lent[1:]
			return next, true
		})
		return func() {}
	}
	r := must(study.Run(t.Context()))
	same := func(a, b network.Outcome) bool { return a.Name == b.Name && sameJSON(a.Objective, b.Objective) }
	if !slices.EqualFunc(r.Scenarios, want, same) || !slices.Equal(r.Workers, []string{"twice"}) ||
		slices.Max(counts) != len(want) {
		t.Errorf("%d of %d scenarios were counted, by %v: %+v", slices.Max(counts), len(want), r.Workers, r.Scenarios)
	}
}

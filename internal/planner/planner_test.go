package planner

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/analysis"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func solve(t testing.TB, p network.Problem, o config.Options, scenarios ...network.Scenario) *network.Result {
	t.Helper()
	env := job.DefaultEnv()
	env.Scenarios = scenarios
	r, err := Solve(t.Context(), p, o, env)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// skipIfShort leaves thousands of solves out of a run with the race detector. The other tests use the same goroutines.
func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes thousands of solves")
	}
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-5*(1+math.Abs(b)) }

// sense is −1 for a plan whose objective is a gain.
func sense(p *network.Plan) float64 {
	if p.Maximize {
		return -1
	}
	return 1
}

// saved returns a result as it comes back from a file.
func saved(r *network.Result) *network.Result {
	again := new(network.Result)
	return must(again, json.Unmarshal(must(json.Marshal(r)), again))
}

// asked is a problem with the options of its question.
type asked struct {
	problem network.Problem
	options config.Options
}

// exactProblem draws in turn a plan, a plan with no periods as a network, and an awkward network.
func exactProblem(seed uint64) asked {
	balances := []network.Balance{"", network.BalanceSupplyLimit, network.BalanceDemandLimit, network.BalanceMost}
	if seed%100 == 42 { // It is large enough to have many trees, and ties between them.
		return asked{problem: sample.SupplyChain(seed, 60, 4)}
	}
	if seed%2 == 0 {
		p := sample.Plan(seed, false)
		if seed%10 == 0 {
			p.Balance = network.BalanceMost
		}
		return asked{problem: p}
	}
	n := sample.Network(seed, sample.Shape{Nodes: 7, CostDigits: 1, FlowDigits: 1, Solvable: true})
	o := config.Options{Balance: balances[seed/2%4], Maximize: seed%7 == 0}
	if seed%3 == 0 {
		n.Throughputs = []network.Throughput{{Node: 0, Capacity: network.NewDecimal(12, 0), Cost: network.NewDecimal(1, 0)}}
	}
	if seed%5 == 0 && !o.Maximize {
		n.Lower, o.Undirected = network.Zeros(n.Arcs()), true
		for a := range n.Arcs() {
			n.Cost.Set(a, network.FloatDecimal(math.Abs(n.Cost.Float(a))))
			n.Upper.Set(a, network.FloatDecimal(math.Abs(n.Upper.Float(a))))
		}
	}
	return asked{n, o}
}

func anyProblem(seed uint64) asked {
	switch seed % 5 {
	case 0:
		return asked{problem: sample.Plan(seed, true)}
	case 1:
		return asked{problem: sample.Multiflow(seed)}
	}
	return exactProblem(seed)
}

// eachOptimum solves so many problems with further options, and fails if too few have an optimum.
func eachOptimum(
	t *testing.T, count uint64, draw func(uint64) asked, add func(*config.Options), do func(uint64, asked, *network.Result),
) {
	t.Helper()
	var found uint64
	for seed := range count {
		q := draw(seed)
		o := q.options
		add(&o)
		if r := solve(t, q.problem, o); r.Status == network.StatusOptimal {
			found++
			do(seed, q, r)
		}
	}
	if found < count/4 {
		t.Errorf("only %d of %d have an optimum", found, count)
	}
}

func TestRoutesCarryTheFlowsAndTheirCost(t *testing.T) {
	skipIfShort(t)
	eachOptimum(t, 400, anyProblem, func(o *config.Options) { o.Routes = true }, func(seed uint64, q asked, r *network.Result) {
		if err := CheckFindings(t.Context(), q.problem, saved(r)); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		var paid float64
		for _, route := range r.Routes {
			paid += route.Flow.Float64() * route.Cost.Float64()
		}
		if r.Costs != nil {
			paid += r.Costs.Penalty.Float64()
		}
		// Against a negative lower bound, flow enters an arc's tail and pays for handling at its head.
		n, isNetwork := q.problem.(*network.Network)
		if isOdd := isNetwork && len(n.Throughputs) > 0 && !n.Lower.AllZero(); !isOdd && !near(paid, r.Objective.Float64()) {
			t.Errorf("seed %d: the routes cost %v, but the objective is %v", seed, paid, r.Objective)
		}
	})
}

func TestFindingsThatWereChangedFailTheirCheck(t *testing.T) {
	p := sample.SupplyChain(1, 200, 3)
	r := solve(t, p, config.Options{Routes: true, Ranges: true, EachClosed: "Depot 1"})
	study := must(New(p, config.Options{EachClosed: "Depot 1"}, job.DefaultEnv()))
	one := network.NewDecimal(1, 0)
	for name, spoil := range map[string]func(*network.Result){
		"":            func(*network.Result) {},
		"a route":     func(r *network.Result) { r.Routes = r.Routes[1:] },
		"its cost":    func(r *network.Result) { r.Routes[0].Cost = one },
		"to serve":    func(r *network.Result) { r.CostToServe[0].Cost = one },
		"a range":     func(r *network.Result) { r.CostHigh[3] = &one },
		"a margin":    func(r *network.Result) { r.Margins[0].Worth = one.Neg() },
		"a scenario":  func(r *network.Result) { r.Scenarios[0].Objective = &one },
		"its status":  func(r *network.Result) { r.Scenarios[0].Status = network.StatusInfeasible },
		"a kind":      func(r *network.Result) { r.Costs.Holding = r.Costs.Holding.Add(one) },
		"a site":      func(r *network.Result) { r.Sites[0].Stock = one.Neg() },
		"a total":     func(r *network.Result) { r.Flows.Set(0, one.Neg()) },
		"the periods": func(r *network.Result) { slices.Reverse(r.Periods) },
	} {
		spoilt := saved(r)
		spoil(spoilt)
		err := network.Check(p, spoilt)
		if err == nil {
			err = errors.Join(CheckFindings(t.Context(), p, spoilt), study.CheckScenarios(t.Context(), spoilt))
		}
		if (err == nil) != (name == "") {
			t.Errorf("after a change to %q: %v", name, err)
		}
	}
}

// A plan in which each amount is less by what it falls short must have a solution.
func TestShortagesAreAllThatKeepsAPlanFromBeingFeasible(t *testing.T) {
	skipIfShort(t)
	mended := 0
	for seed := range uint64(300) {
		p := sample.Plan(seed, seed%3 == 0)
		r := solve(t, p, config.Options{})
		if r.Status != network.StatusInfeasible {
			continue
		}
		if len(r.Shortages) == 0 || !strings.Contains(r.Explanation, r.Shortages[0].Place()) {
			t.Fatalf("seed %d: %q does not name the first of %v", seed, r.Explanation, r.Shortages)
		}
		if seed%3 == 0 { // Its amounts are rounded.
			continue
		}
		relief := network.Scenario{Name: "relief"}
		for _, s := range r.Shortages {
			relief.Rules = append(relief.Rules, ruleFor(s.Cell, s.Value.Sub(s.Short)))
		}
		if hasParallelArcs(p) && slices.ContainsFunc(r.Shortages, func(s network.Shortage) bool { return s.Arc > 0 }) {
			continue
		}
		if o := solve(t, p, config.Options{}, relief).Scenarios[0]; o.Status != network.StatusOptimal {
			t.Errorf("seed %d: after %q it is still %s: %s", seed, r.Explanation, o.Status, o.Explanation)
		}
		mended++
	}
	if mended < 30 {
		t.Errorf("only %d were mended", mended)
	}
}

func ruleFor(c network.Cell, value network.Decimal) network.Rule {
	return network.Rule{
		From: c.From, To: c.To, Node: c.Node, Scope: c.Scope, Settings: []network.Setting{{Column: c.Column, Value: value}},
	}
}

// hasParallelArcs reports whether a rule's ends may pick more than one arc.
func hasParallelArcs(problem network.Problem) bool {
	o, seen := analysis.OutlineOf(problem, false), map[[2]int32]bool{}
	for a, tail := range o.Tail {
		if seen[[2]int32{tail, o.Head[a]}] || o.TwoWay(a) && seen[[2]int32{o.Head[a], tail}] {
			return true
		}
		seen[[2]int32{tail, o.Head[a]}] = true
		seen[[2]int32{o.Head[a], tail}] = seen[[2]int32{o.Head[a], tail}] || o.TwoWay(a)
	}
	return false
}

func TestAQuestionShowsProgressAndObeysACancel(t *testing.T) {
	p := sample.SupplyChain(1, 400, 4)
	for phase, o := range map[string]config.Options{
		network.PhaseRanges: {Ranges: true}, network.PhaseScenarios: {EachClosed: "Shop *"},
	} {
		for _, cancels := range []bool{false, true} {
			ctx, cancel := context.WithCancel(t.Context())
			var reports []network.Progress
			env := job.DefaultEnv()
			env.Progress = func(p network.Progress) {
				if reports = append(reports, p); cancels && p.Phase == phase {
					cancel()
				}
			}
			r := must(Solve(ctx, p, o, env))
			cancel()
			counted, last := reports[len(reports)-2], reports[len(reports)-1]
			if counted.Phase != phase || last.Phase != network.PhaseDone || (counted.Done == counted.Total) == cancels {
				t.Errorf("%s: the last reports are %+v and %+v", phase, counted, last)
			}
			if (r.Status == network.StatusCancelled) != cancels {
				t.Errorf("%s, with a cancel %v: it is %s", phase, cancels, r.Status)
			}
		}
	}
}

func TestAQuestionThatDoesNotApplyIsRefusedOrExplained(t *testing.T) {
	lp, _ := sample.LP(1, false, false)
	for want, q := range map[string]asked{
		"only to a network": {lp, config.Options{Routes: true}},
		"matches no node":   {sample.Plan(1, false), config.Options{EachClosed: "Mill *"}},
		"ranges-at":         {sample.Plan(1, false), config.Options{RangesAt: "9"}},
	} {
		_, err := Solve(t.Context(), q.problem, q.options, job.DefaultEnv())
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	shared := func(seed uint64) asked { return asked{problem: sample.Multiflow(seed)} }
	eachOptimum(t, 8, shared, func(o *config.Options) { o.Ranges = true }, func(seed uint64, _ asked, r *network.Result) {
		if r.CostLow != nil || !strings.Contains(strings.Join(r.Warnings, ""), "ranges are not offered") {
			t.Errorf("seed %d: the warnings are %q", seed, r.Warnings)
		}
	})
}

// These networks have no names, so their explanation is that of their cut.
func TestACutBlamesTheSideThatMustBeMet(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(600) {
		n, side := sample.Network(seed, sample.Shape{Nodes: 6, CostDigits: 1, FlowDigits: 1}), "demand"
		o := config.Options{Balance: network.BalanceSupplyLimit}
		if seed%2 == 0 {
			o.Balance, side = network.BalanceDemandLimit, "supply"
		}
		want := "A net " + side
		if !n.Lower.AllZero() { // With no supplies, those are the only cause that there can be.
			n.Supply, want = network.Zeros(n.Nodes()), "lower bound"
		}
		r := solve(t, n, o)
		if r.Status != network.StatusInfeasible {
			continue
		}
		seen[want]++
		if !strings.Contains(r.Explanation, want) || want == "lower bound" && strings.Contains(r.Explanation, "to most") {
			t.Errorf("seed %d, under %s: %s", seed, o.Balance, r.Explanation)
		}
	}
	if len(seen) != 3 {
		t.Errorf("the samples are %v", seen)
	}
}

package lp_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

var solved = enginetest.Solved

func reaches(t *testing.T, name any, r *network.Result, method string, want float64) {
	t.Helper()
	if r.Status != network.StatusOptimal || r.Method != method || math.Abs(r.Objective.Float64()-want) > 1e-4*(1+math.Abs(want)) {
		t.Errorf(
			"%v: %s by %s, with %v after %d iterations and %+v, but it is %v",
			name,
			r.Status,
			r.Method,
			r.Objective,
			r.Iterations,
			r.Residuals,
			want,
		)
	}
}

// patience keeps a method that fails from hanging its test.
const patience = 3_000_000

type programMethod struct {
	name                     string
	sharded, curves, budgets bool
}

var programMethods = []programMethod{
	{config.MethodAltstep, true, true, false},
	{config.MethodAltstepClassic, true, true, false},
	{config.MethodNash, true, false, false},
	{config.MethodProjections, false, false, false},
	{config.MethodMultiset, false, true, true},
	{config.MethodSpingarn, false, true, true},
	{config.MethodEpigraphic, false, true, true},
}

func optionsFor(m programMethod, seed uint64) config.Options {
	o := config.Options{Method: m.name, MaxIterations: patience, Tolerance: 1e-7}
	if m.sharded {
		o.Shards = int(seed % 4)
	}
	return o
}

func TestEveryMethodSolvesRandomProgramsOfItsClass(t *testing.T) {
	for _, m := range programMethods {
		t.Run(m.name, func(t *testing.T) {
			for seed := range uint64(90) {
				lp, want := sample.LP(seed, m.curves && seed%3 > 0, m.budgets && seed%3 > 1)
				reaches(t, seed, solved(t, lp, optionsFor(m, seed)), m.name, want)
			}
		})
	}
}

func TestEveryMethodSolvesAssignmentsWithNoFinish(t *testing.T) {
	for _, m := range append(slices.Clone(programMethods), programMethod{name: config.MethodTransportation}) {
		for seed := range uint64(6) {
			n, o := enginetest.Generated(t, fmt.Sprint(seed, " 1 10 5 5 16 1 100 5 0 0 0 0 1 1")), optionsFor(m, seed)
			want := solved(t, n, config.Options{})
			if r := solved(t, n, o); !r.Exact || r.Objective.Cmp(*want.Objective) != 0 || r.Iterations == 0 {
				t.Errorf("%s, seed %d, with the finish: %+v", m.name, seed, r)
			}
			o.Finish = config.FinishNone
			reaches(t, seed, solved(t, n, o), m.name, want.Objective.Float64())
		}
	}
}

func TestEveryMethodGivesANetworkAnExactVerdict(t *testing.T) {
	for _, m := range programMethods[2:] {
		for seed := range uint64(20) {
			n := sample.Network(seed, sample.Shape{Nodes: 5, CostDigits: 1, FlowDigits: 1})
			if seed%5 == 0 {
				n = sample.MaxFlow(seed, 5)
			}
			o := optionsFor(m, seed)
			if o.Finish = config.FinishNone; solved(t, n, o).Status != solved(t, n, config.Options{}).Status {
				t.Errorf("%s, seed %d: %+v", m.name, seed, solved(t, n, o))
			}
		}
	}
}

func TestTransportationWithBounds(t *testing.T) {
	for seed := range 10 {
		n := enginetest.Generated(t, fmt.Sprint(seed, " 1 12 5 7 25 1 50 60 0 0 50 80 1 9"))
		r := solved(t, n, config.Options{Method: config.MethodTransportation, Finish: config.FinishNone, MaxIterations: patience})
		reaches(t, seed, r, config.MethodTransportation, solved(t, n, config.Options{}).Objective.Float64())
	}
	if actors.Validate(enginetest.Generated(t, enginetest.Sparse), config.Options{Method: config.MethodTransportation}) == nil {
		t.Error("it admits transit nodes")
	}
}

func TestEveryMethodFindsRays(t *testing.T) {
	inf := math.Inf(1)
	for _, m := range programMethods {
		for seed := range uint64(12) {
			lp, _ := sample.LP(seed, false, false)
			want, i, sense := network.StatusUnbounded, len(lp.Rows), lp.Sense()
			lp.Rows = append(lp.Rows, network.Row{Lower: 1, Upper: 1}, network.Row{Lower: -inf, Upper: 3})
			if seed%2 == 0 {
				want, lp.Rows[i+1].Upper = network.StatusInfeasible, 1
			}
			lp.Columns = append(lp.Columns,
				network.Column{Cost: -sense, Upper: inf, Entries: []network.Entry{{Row: i, Value: 1}, {Row: i + 1, Value: 2}}},
				network.Column{Upper: inf, Entries: []network.Entry{{Row: i, Value: -1}, {Row: i + 1, Value: -2}}})
			r := solved(t, lp, optionsFor(m, seed))
			if r.Status != want || r.Explanation == "" {
				t.Fatalf("%s, seed %d: %+v", m.name, seed, r)
			}
			if slices.Reverse(r.Certificate.Ray); len(r.Certificate.Ray) > 4 && network.Check(lp, r) == nil {
				t.Errorf("%s, seed %d: a forged ray passed", m.name, seed)
			}
		}
	}
}

func TestBreaksEqualSplitArcs(t *testing.T) {
	for seed := range uint64(20) {
		whole, rng := enginetest.Generated(
			t,
			fmt.Sprint(seed, " 1 10 2 2 25 1 20 60 0 0 0 100 10 30"),
		), rand.New(
			rand.NewPCG(seed, 0),
		)
		bent, split := &network.Network{Supply: whole.Supply}, &network.Network{Supply: whole.Supply}
		for a := range whole.Arcs() {
			arc, at := whole.Arc(a), network.NewDecimal(rng.Int64N(10), 0)
			first, second := arc, arc
			first.Upper, second.Upper, second.Cost = at, arc.Upper.Sub(at), arc.Cost.Add(network.NewDecimal(rng.Int64N(30), 0))
			arc.Curve.Breaks = []network.Break{{From: at.Float64(), Cost: second.Cost.Float64()}}
			bent.AddArc(arc)
			split.AddArc(first)
			split.AddArc(second)
		}
		reaches(
			t,
			seed,
			solved(t, bent, config.Options{Shards: 2}),
			config.MethodAltstep,
			solved(t, split, config.Options{}).Objective.Float64(),
		)
	}
}

func TestCongestionMeetsItsOptimalityConditions(t *testing.T) {
	n := enginetest.ReadFile(t, "../../../examples/congestion.csv").(*network.Network)
	r := solved(t, n, config.Options{Tolerance: 1e-9})
	for a := range 4 { // the smooth arcs, all in use
		marginal := n.Cost.Float(a) + 2*n.Curves[a].Quadratic*r.Flows.Float(a)
		if drop := r.Prices.Float(int(n.Tail[a])) - r.Prices.Float(int(n.Head[a])); r.Flows.Float(a) < 1 ||
			math.Abs(marginal-drop) > 1e-5 {
			t.Errorf(
				"arc %d carries %v at a marginal cost of %v, across a drop in price of %v",
				a+1,
				r.Flows.Float(a),
				marginal,
				drop,
			)
		}
	}
	n.Supply.Set(0, network.NewDecimal(61, 0))
	if r := solved(t, n, config.Options{}); r.Status != network.StatusInfeasible || !r.Exact {
		t.Errorf("unbalanced: %+v", r)
	}
}

// x² + (10 − x)² ≤ 52 holds the cheap arc to 6, and a unit of heat is worth ½.
func TestBudgetExample(t *testing.T) {
	n := enginetest.ReadFile(t, "../../../examples/budget.json").(*network.Network)
	for _, m := range programMethods {
		if err := actors.Validate(n, config.Options{Method: m.name}); err == nil != m.budgets {
			t.Errorf("%s: %v", m.name, err)
		} else if m.budgets {
			r := solved(t, n, config.Options{Method: m.name})
			if reaches(t, "example", r, m.name, 18); math.Abs(r.Duals.Float(0)+0.5) > 1e-3 {
				t.Errorf("%s: the budget's dual is %v", m.name, r.Duals.Float(0))
			}
		}
	}
	n.Budgets[0].Limit = 49
	if r := solved(t, n, config.Options{MaxIterations: patience}); r.Status != network.StatusInfeasible {
		t.Errorf("with too tight a budget: %+v", r)
	}
}

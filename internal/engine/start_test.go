package engine_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/internal/trace"
	"github.com/flowd-engine/flowd/netgen"
	"github.com/flowd-engine/flowd/network"
)

type iterated struct {
	problem network.Problem
	options config.Options
}

func iterations(t *testing.T) map[string]iterated {
	grid := netgen.Streets(24, 1)
	return map[string]iterated{
		"network": {grid, config.Options{Method: config.MethodAltstep, Finish: config.FinishNone, Shards: 2}},
		"program": {grid.LP(), config.Options{Method: config.MethodAltstep, Shards: 2}},
		"classic": {enginetest.Generated(t, "1 1 12 5 7 25 1 50 60 0 0 50 80 1 9").LP(),
			config.Options{Method: config.MethodAltstepClassic, Shards: 1}},
		"dominant":    {scaledDominant(1, 0), config.Options{Method: config.MethodRelax, Shards: 2}},
		"relaxation":  {netgen.GridMDP(20, 4, 1), config.Options{Method: config.MethodRelax, Discount: 0.99, Shards: 2}},
		"policies":    {netgen.GridMDP(20, 4, 1), config.Options{Method: config.MethodPolicy, Discount: 0.99}},
		"commodities": {netgen.Products(12, 6, 1), config.Options{Method: config.MethodAltstep, Shards: 2}},
		"trips":       {netgen.Trips(10, 200, 1), config.Options{Method: config.MethodAltstep, Shards: 2}},
	}
}

func saved(t *testing.T, r *network.Result) *network.Result {
	data, err := json.Marshal(r)
	read := new(network.Result)
	if err != nil || json.Unmarshal(data, read) != nil {
		t.Fatalf("%+v: %v", r, err)
	}
	return read
}

func TestAnIterateThatWasKeptShortensAnotherSolve(t *testing.T) {
	for name, c := range iterations(t) {
		t.Run(name, func(t *testing.T) {
			cold := enginetest.Solved(t, c.problem, c.options)
			limited := c.options
			limited.MaxIterations = cold.Iterations * 3 / 4
			if r := enginetest.Solved(t, c.problem, limited); r.Status != network.StatusLimit || r.LastIterate != nil {
				t.Fatalf("unasked: %+v", r)
			}
			limited.KeepIterate = true
			stopped := saved(t, enginetest.Solved(t, c.problem, limited))
			if stopped.LastIterate == nil || stopped.Residuals == nil || stopped.Objective != nil ||
				network.Check(c.problem, stopped) == nil {
				t.Fatalf("at the limit: %+v", stopped)
			}
			warm := enginetest.Solved(t, c.problem, c.options, actors.WithWarmStart(stopped))
			want := cold.Objective.Float64()
			if math.Abs(warm.Objective.Float64()-want) > 1e-4*(1+math.Abs(want)) || warm.Iterations >= cold.Iterations {
				t.Errorf("%v after %d iterations, and from cold %v after %d", warm.Objective, warm.Iterations, want,
					cold.Iterations)
			}
		})
	}
}

func TestAnIterateComesBackThroughAnyRestatement(t *testing.T) {
	balances := []network.Balance{network.BalanceExact, network.BalanceSupplyLimit, network.BalanceMost}
	var kept int
	for seed := range uint64(120) {
		var problem network.Problem = sample.Network(seed, sample.Shape{Nodes: 9, CostDigits: 2, FlowDigits: 2})
		o := config.Options{Method: config.MethodAltstep, Balance: balances[seed%3], Maximize: seed%5 == 0}
		if seed%2 == 1 {
			problem, o = sample.Multiflow(seed), config.Options{Method: config.MethodAltstep}
		}
		cold := enginetest.Solved(t, problem, o)
		limited := o
		limited.MaxIterations, limited.KeepIterate, limited.Tolerance = 3, true, 1e-12
		stopped := enginetest.Solved(t, problem, limited)
		if stopped.Status != network.StatusLimit {
			continue
		}
		kept++
		warm := enginetest.Solved(t, problem, o, actors.WithWarmStart(saved(t, stopped)))
		if warm.Status != cold.Status {
			t.Errorf("seed %d: %s from the iterate, and %s from cold", seed, warm.Status, cold.Status)
		}
	}
	if kept < 60 {
		t.Errorf("only %d runs were stopped", kept)
	}
}

func TestATimeLimitLeavesAnIterateToo(t *testing.T) {
	o := config.Options{Finish: config.FinishNone, Tolerance: 1e-300, TimeLimit: 2 * time.Second, KeepIterate: true}
	o.Method = config.MethodAltstepClassic // The restarted method is so quick that it could give up first.
	n := netgen.Streets(96, 1)
	r := enginetest.Solved(t, n, o)
	if !strings.Contains(r.Explanation, "time limit") || r.LastIterate == nil || r.LastIterate.Flows.Len() != n.Arcs() {
		t.Errorf("%+v", r.WithoutVectors())
	}
}

func TestAnIterationThatGivesUpLeavesItsIterate(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes over 200,000 iterations")
	}
	n := netgen.Streets(32, 1)
	r := enginetest.Solved(t, n, config.Options{Finish: config.FinishNone, Tolerance: 1e-300, KeepIterate: true, Shards: 1})
	if !strings.Contains(r.Explanation, "stopped improving") || r.LastIterate == nil || r.LastIterate.Flows.Len() != n.Arcs() {
		t.Errorf("%+v", r.WithoutVectors())
	}
}

func TestAStartOfAnotherShapeIsRefused(t *testing.T) {
	all := iterations(t)
	foreign := enginetest.Solved(t, netgen.GridMDP(3, 2, 1), config.Options{Discount: 0.5})
	for name, c := range all {
		if err := actors.Validate(c.problem, c.options, actors.WithWarmStart(foreign)); err == nil {
			t.Errorf("%s takes it", name)
		}
	}
}

func TestReportsComeByIterationsAndSayOnlyWhatIsKnown(t *testing.T) {
	for name, c := range iterations(t) {
		var heard []network.Progress
		traced := trace.New(1 << 12)
		c.options.ProgressEvery = 1
		r := enginetest.Solved(t, c.problem, c.options,
			actors.WithProgress(func(p network.Progress) { heard = append(heard, p) }),
			func(e *job.Env) { e.Trace = traced })
		first, last := heard[0], heard[len(heard)-1]
		if data, _ := json.Marshal(first); strings.Contains(string(data), "residuals") ||
			strings.Contains(string(data), "objective") {
			t.Errorf("%s begins with %s", name, data)
		}
		if last.Iteration != r.Iterations || last.Objective != r.Objective.Float64() || last.Residuals != *r.Residuals ||
			last.Method != r.Method {
			t.Errorf("%s ends with %+v", name, last)
		}
		if len(heard) < 5 || !slices.Equal(heard, traced.Reports()) {
			t.Errorf("%s: %d reports of %d iterations, and %d traced", name, len(heard), r.Iterations, len(traced.Reports()))
		}
		if onActors := r.Grain != ""; onActors &&
			(len(r.Actors) != 1 || r.Actors[0].Messages == 0 || r.Actors[0].WorkSeconds == 0) {
			t.Errorf("%s: the actors did %+v", name, r.Actors)
		}
	}
}

func TestAnOptimumLeavesNoSurplusInTheLastReport(t *testing.T) {
	var last network.Progress
	r := enginetest.Solved(t, netgen.Streets(12, 1), config.Options{Method: config.MethodEpsilon},
		actors.WithProgress(func(p network.Progress) { last = p }))
	if last.Surplus != nil || last.Epsilon != nil || last.Residuals.Max() != 0 || *last.Bound != r.Objective.Float64() {
		t.Errorf("%+v", last)
	}
}

// scaledDominant returns a dominant program on a ring, whose columns are in units up to so many digits apart.
func scaledDominant(seed uint64, digits float64) *network.LP {
	const size = 60
	rng, lp, units := rand.New(rand.NewPCG(seed, 0)), &network.LP{Maximize: true}, rand.New(rand.NewPCG(seed, 1))
	for range size {
		lp.Columns = append(lp.Columns, network.Column{Cost: 1 + rng.Float64(), Upper: math.Inf(1)})
	}
	for i := range 2 * size {
		lp.Rows = append(lp.Rows, network.Row{Lower: math.Inf(-1), Upper: 1 + 9*rng.Float64()})
		share := rng.Float64()
		for step, value := range []float64{-0.98 * share, 1, -0.98 * (1 - share)} {
			c := &lp.Columns[(i+step)%size]
			c.Entries = append(c.Entries, network.Entry{Row: i, Value: value})
		}
	}
	for j := range lp.Columns {
		c, unit := &lp.Columns[j], math.Pow(10, digits*units.Float64())
		c.Cost *= unit
		for e := range c.Entries {
			c.Entries[e].Value *= unit
		}
	}
	return lp
}

func TestDominanceIsFoundInAnyUnits(t *testing.T) {
	for seed := range uint64(8) {
		relax := config.Options{Method: config.MethodRelax, Shards: 2, MaxDelay: new(config.DelayAuto)}
		want := enginetest.Solved(t, scaledDominant(seed, 0), config.Options{}).Objective.Float64()
		lp := scaledDominant(seed, 3)
		r, exact := enginetest.Solved(t, lp, relax), enginetest.Solved(t, lp, config.Options{Method: config.MethodSimplex})
		if math.Abs(r.Objective.Float64()-want) > 1e-5*want || *r.ObservedDelay > *r.MaxDelay {
			t.Errorf("seed %d: %+v, but it is %v", seed, r.WithoutVectors(), want)
		}
		for j := range lp.Columns {
			if off := math.Abs(r.X.Float(j) - exact.X.Float(j)); off > *r.ErrorBound+1e-10 {
				t.Errorf("seed %d: column %d is off by %g, past the bound of %g", seed, j, off, *r.ErrorBound)
			}
		}
		for j := range lp.Columns { // Now no units would do.
			for e, entry := range lp.Columns[j].Entries {
				lp.Columns[j].Entries[e].Value = min(entry.Value, 1.1*entry.Value)
			}
		}
		if err := actors.Validate(lp, relax); !strings.Contains(fmt.Sprint(err), "does not outweigh") {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

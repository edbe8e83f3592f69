package exact

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/paths"
	"github.com/flowd-engine/flowd/internal/exact/primaldual"
	"github.com/flowd-engine/flowd/internal/exact/race"
	"github.com/flowd-engine/flowd/internal/exact/scaling"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/internal/runtime/host"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

func always(intflow.Progress, func() (flows, prices network.Vector)) bool { return true }

// methods has every exact method, as the table of methods starts it.
var methods = map[string]intflow.Method{
	"simplex":     simplex.New,
	"scaling":     intflow.Relay(scaling.New, simplex.New),
	"paths":       intflow.Relay(paths.Method, simplex.New),
	"primal-dual": intflow.Relay(primaldual.Phases, intflow.Relay(paths.Method, simplex.New)),
	"barrier": func(p *intflow.Instance, start *intflow.Start) intflow.Solver {
		return race.Among(race.Barrier(), new(race.Story))(p, start)
	},
	"auto": func(p *intflow.Instance, start *intflow.Start) intflow.Solver {
		return race.Among(race.Everyone(host.OnCores), new(race.Story))(p, start)
	},
}

// solved returns the result on which all the methods agree.
func solved(t *testing.T, seed uint64, n *network.Network, start *intflow.Iterate) (agreed *network.Result) {
	t.Helper()
	for name, method := range methods {
		r := solvedBy(t, method, name+", seed "+fmt.Sprint(seed), n, start)
		if agreed != nil && (r.Status != agreed.Status || r.Objective != nil && r.Objective.Cmp(*agreed.Objective) != 0) {
			t.Fatalf("seed %d: %s gives %s %v, and not %v", seed, name, r.Status, r.Objective, agreed.Objective)
		}
		agreed = r
	}
	return agreed
}

func solvedBy(t *testing.T, method intflow.Method, label string, n *network.Network, start *intflow.Iterate) *network.Result {
	t.Helper()
	r := Solve(n, method, start, always)
	if err := network.Check(n, r); err != nil || !r.Exact {
		t.Fatalf("%s: %s, exact %v: %v", label, r.Status, r.Exact, err)
	}
	if r.Status == network.StatusUnbounded && r.Flows.Len() != n.Arcs() {
		t.Fatalf("%s: unbounded, with no feasible flow", label)
	}
	return r
}

// wildStart has nothing to do with the optimum, and is not always finite.
func wildStart(seed uint64, n *network.Network) *intflow.Iterate {
	rng := rand.New(rand.NewPCG(seed, 3))
	value := func() float64 {
		if rng.IntN(30) == 0 {
			return []float64{math.NaN(), math.Inf(1), math.Inf(-1), 1e300}[rng.IntN(4)]
		}
		return rng.NormFloat64() * 30
	}
	start := &intflow.Iterate{Prices: make([]float64, n.Nodes())}
	for v := range start.Prices {
		start.Prices[v] = value()
	}
	for a := range n.Arcs() {
		if rng.IntN(2) == 0 {
			start.Arcs, start.Flows = append(start.Arcs, int32(a)), append(start.Flows, math.Abs(value()))
		}
	}
	return start
}

func TestEveryVerdictIsProvedFromAnyStart(t *testing.T) {
	for name, shape := range map[string]sample.Shape{
		"degenerate": {Nodes: 12, CostDigits: 1, FlowDigits: 1},
		"decimal":    {Nodes: 30, CostDigits: 4, FlowDigits: 3, Places: 2},
		"larger":     {Nodes: 300, CostDigits: 4, FlowDigits: 2},
		"at the rim": {Nodes: 8, CostDigits: 17, FlowDigits: 17},
		"wide costs": {Nodes: 20, CostDigits: 60, FlowDigits: 2, Places: 30},
		"wide flows": {Nodes: 20, CostDigits: 2, FlowDigits: 60, Places: 30},
		"all wide":   {Nodes: 20, CostDigits: 50, FlowDigits: 50, Places: 20},
	} {
		t.Run(name, func(t *testing.T) {
			seen := map[network.Status]bool{}
			seeds := 40 + 1200/shape.Nodes
			if testing.Short() {
				seeds = 20
			}
			for seed := range uint64(seeds) {
				n := sample.Network(seed, shape)
				cold, warm := solved(t, seed, n, nil), solved(t, seed, n, wildStart(seed, n))
				if cold.Status != warm.Status {
					t.Fatalf("seed %d: %s from cold, but %s from a start", seed, cold.Status, warm.Status)
				}
				seen[cold.Status] = true
			}
			if len(seen) != 3 && !testing.Short() {
				t.Errorf("only saw %v", seen)
			}
		})
	}
}

func TestInfeasibleOutranksUnbounded(t *testing.T) {
	for _, supply := range []string{"1", "1e40"} {
		s, _ := network.ParseDecimal(supply)
		n := &network.Network{}
		n.Supply.Append(s)
		n.Supply.Append(s.Neg())
		n.AddArc(network.Arc{Cost: network.NewDecimal(-1, 0), Uncapacitated: true})
		if r := solved(t, 0, n, nil); r.Status != network.StatusInfeasible {
			t.Errorf("supply %s: %s", supply, r.Status)
		}
	}
}

func TestHugeCapacityBinds(t *testing.T) {
	n := &network.Network{Supply: network.Zeros(2)}
	huge := network.NewDecimal(math.MaxInt64, 0)
	n.AddArc(network.Arc{Tail: 0, Head: 1, Upper: huge, Cost: network.NewDecimal(-1, 0)})
	n.AddArc(network.Arc{Tail: 1, Head: 0, Upper: huge})
	if r := solved(t, 0, n, nil); r.Status != network.StatusOptimal || r.Flows.At(0).Cmp(huge) != 0 {
		t.Errorf("got %+v", r)
	}
}

func TestWatchSeesThePointAndStops(t *testing.T) {
	n := sample.Network(1, sample.Shape{Nodes: 20000, CostDigits: 4, FlowDigits: 2, Solvable: true})
	var stoppedAt int64
	r := Solve(n, simplex.New, nil, func(progress intflow.Progress, point func() (flows, prices network.Vector)) bool {
		if flows, prices := point(); flows.Len() != n.Arcs() || prices.Len() != n.Nodes() {
			t.Errorf("saw %d flows and %d prices", flows.Len(), prices.Len())
		}
		stoppedAt = progress.Pivots
		return false
	})
	if r.Status != network.StatusLimit || r.Exact || r.Objective != nil || r.Pivots != stoppedAt {
		t.Errorf("got %+v after %d pivots", r, stoppedAt)
	}
}

// estimator is a solver that estimates its optimum, as if for the instance of.
type estimator struct {
	intflow.Solver
	own, of *intflow.Instance
}

func (e estimator) Solve(m *intflow.Meter) intflow.Outcome {
	outcome := e.Solver.Solve(m)
	m.Estimate = &intflow.Estimate{Of: e.of}
	for a, flow := range e.Flows() {
		m.Estimate.Cost += float64(flow * e.own.Cost[a])
	}
	m.EndTurn()
	return outcome
}

func TestAnEstimateIsShownOnlyInTheTermsOfTheWholeNetwork(t *testing.T) {
	var b network.Builder
	b.Node("mill").Supply(2.5)
	b.Node("town").Demand(2.5)
	b.Arc("mill", "town").Cost(1.25)
	b.Arc("mill", "town").Cost(3).Lower(0.5)
	n, err := b.Network()
	if err != nil {
		t.Fatal(err)
	}
	for _, isWhole := range []bool{true, false} {
		method := func(p *intflow.Instance, start *intflow.Start) intflow.Solver {
			if isWhole {
				return estimator{simplex.New(p, start), p, p}
			}
			return estimator{simplex.New(p, start), p, p.WithoutCosts()}
		}
		var seen *intflow.Estimate
		Solve(n, method, nil, func(p intflow.Progress, _ func() (_, _ network.Vector)) bool {
			seen = p.Estimate
			return true
		})
		if (seen != nil) != isWhole || isWhole && math.Abs(seen.Cost-4) > 1e-12 {
			t.Errorf("of the whole network: %v; the watch saw %+v", isWhole, seen)
		}
	}
}

package engine_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

func TestPresolveChangesNoVerdict(t *testing.T) {
	verdicts := map[network.Status]int{}
	for seed := range uint64(600) {
		digits := []int{2, 12, 30}[seed%3]
		n := sample.Network(
			seed,
			sample.Shape{Nodes: 4 + int(seed%20), CostDigits: digits, FlowDigits: digits, Places: 1, Solvable: seed%2 == 0},
		)
		on, off := enginetest.Solved(
			t,
			n,
			config.Options{},
		), enginetest.Solved(
			t,
			n,
			config.Options{Presolve: config.PresolveOff},
		)
		if on.Status != off.Status || on.Status == network.StatusOptimal && on.Objective.Cmp(*off.Objective) != 0 {
			t.Fatalf("seed %d: %s %v with presolve, and %s %v without", seed, on.Status, on.Objective, off.Status, off.Objective)
		}
		verdicts[on.Status]++
	}
	if len(verdicts) < 3 {
		t.Errorf("the verdicts were %v", verdicts)
	}
}

// curvedTree draws a tree of quadratic arcs, with so many more that close short cycles. A reach of one makes it a path.
func curvedTree(seed uint64, nodes, reach, cycles int) *network.Network {
	rng := rand.New(rand.NewPCG(seed, 1))
	n, supply := &network.Network{}, make([]int64, nodes)
	join := func(tail, head int) {
		flow := rng.Int64N(20)
		supply[tail] += flow
		supply[head] -= flow
		n.AddArc(network.Arc{
			Tail:  tail,
			Head:  head,
			Upper: network.NewDecimal(flow+rng.Int64N(10), 0),
			Cost:  network.NewDecimal(rng.Int64N(20), 0),
			Curve: network.Curve{Quadratic: 0.1 + rng.Float64()},
		})
	}
	for v := 1; v < nodes; v++ {
		join(max(v-1-rng.IntN(reach), 0), v)
	}
	for range cycles {
		v := rng.IntN(nodes)
		join(v, max(v-rng.IntN(3), 0))
	}
	n.Supply = network.Ints(supply, 0)
	return n
}

func TestACurvedNetworkInBlocksHasTheSameOptimum(t *testing.T) {
	for seed := range uint64(20) {
		n := curvedTree(seed, 90, 1+int(seed%3), 15)
		on, off := enginetest.Solved(
			t,
			n,
			config.Options{},
		), enginetest.Solved(
			t,
			n,
			config.Options{Presolve: config.PresolveOff},
		)
		if got, want := on.Objective.Float64(), off.Objective.Float64(); math.Abs(got-want) > 1e-5*want ||
			on.Choice == off.Choice {
			t.Errorf("seed %d: %v in blocks, and %v whole. %s", seed, got, want, on.Choice)
		}
	}
}

func TestALongCurvedPathTakesFewIterations(t *testing.T) {
	const nodes = 10_000
	for _, cycles := range []int{0, nodes / 2} {
		r := enginetest.Solved(t, curvedTree(1, nodes, 1, cycles), config.Options{MaxIterations: nodes / 2})
		if r.Status != network.StatusOptimal {
			t.Errorf("with %d cycles it is %s after %d iterations", cycles, r.Status, r.Iterations)
		}
	}
}

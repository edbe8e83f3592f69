package sample

import (
	"reflect"
	"testing"

	"github.com/flowd-engine/flowd/network"
)

func TestEveryProblemIsValidAndFollowsFromItsSeed(t *testing.T) {
	draw := func(seed uint64) []network.Problem {
		lp, _ := LP(seed, seed%2 == 0, seed%3 == 0)
		shape := Shape{Nodes: 8, CostDigits: 25, FlowDigits: 25, Places: 5}
		return []network.Problem{Network(seed, shape), MaxFlow(seed, 8), MDP(seed, 8), lp}
	}
	for seed := range uint64(200) {
		problems := draw(seed)
		for _, p := range problems {
			if err := p.Validate(); err != nil {
				t.Errorf("seed %d: %T: %v", seed, p, err)
			}
		}
		if !reflect.DeepEqual(problems, draw(seed)) {
			t.Errorf("seed %d gave different problems", seed)
		}
	}
}

func TestASolvableNetworkBalancesAndHasNoEndlessGain(t *testing.T) {
	for seed := range uint64(200) {
		n := Network(seed, Shape{Nodes: 8, CostDigits: 3, FlowDigits: 3, Places: 2, Solvable: true})
		if sum := n.Supply.Sum(); sum.Sign() != 0 {
			t.Errorf("seed %d: the supplies add up to %v", seed, sum)
		}
		for a := range n.Arcs() {
			if !n.Capacitated(a) && n.Cost.At(a).Sign() < 0 {
				t.Errorf("seed %d: arc %d has a negative cost and no capacity", seed, a+1)
			}
		}
	}
}

func TestValuesSolveBellmansEquation(t *testing.T) {
	for seed := range uint64(50) {
		m := MDP(seed, 6)
		if bound := m.ErrorBound(0.9, Values(m, 0.9), nil); !(bound < 1e-10) {
			t.Errorf("seed %d: the values are known only to %g", seed, bound)
		}
	}
}

func TestConvergesRefusesAWrongPointAndAWrongOptimum(t *testing.T) {
	lp := &network.LP{Columns: []network.Column{{Cost: 1, Lower: 2, Upper: 5}}}
	at := func(x float64) func() (_, _ []float64) {
		return func() (_, _ []float64) { return []float64{x}, nil }
	}
	if !Converges(lp, 2, 1, at(2)) || Converges(lp, 3, 1, at(3)) || Converges(lp, 3, 1, at(2)) {
		t.Error("only x = 2 with the optimum 2 must pass")
	}
}

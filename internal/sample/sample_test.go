package sample

import (
	"reflect"
	"testing"

	"github.com/flowd-engine/flowd/internal/program"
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

// resting is a method that stays at the start, where each column is as near to zero as its bounds allow.
type resting struct{ *program.Program }

func (resting) Step()                     {}
func (r resting) Point() (x, y []float64) { return r.Start(), make([]float64, len(r.RowLower)) }

func TestConvergesRefusesAWrongPointAndAWrongOptimum(t *testing.T) {
	converges := func(cost, optimum float64) bool {
		lp := &network.LP{Columns: []network.Column{{Cost: cost, Lower: 2, Upper: 5, Curve: network.Curve{Quadratic: 1}}}}
		return Converges(lp, optimum, program.Form{}, func(p *program.Program) resting { return resting{p} })
	}
	if !converges(1, 6) || converges(1, 7) || converges(-6, -8) {
		t.Error("x = 2 must pass only where it is optimal, and with its own objective")
	}
}

package mdp_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/netgen"
	"github.com/flowd-engine/flowd/network"
)

// twoWays returns a process in which action a of state s leads to one of two states, by a toss of a coin.
func twoWays(states int, next func(s, a int) [2]int) *network.MDP {
	rng := rand.New(rand.NewPCG(1, 2))
	m := &network.MDP{FirstAction: []int32{0}, FirstTransition: []int32{0}}
	for s := range states {
		for a := range 2 {
			for _, to := range next(s, a) {
				m.Next, m.Probability = append(m.Next, int32(to)), append(m.Probability, 0.5)
			}
			m.Actions, m.Reward = append(m.Actions, int64(a)), append(m.Reward, rng.Float64())
			m.FirstTransition = append(m.FirstTransition, int32(len(m.Next)))
		}
		m.States, m.FirstAction = append(m.States, int64(s)), append(m.FirstAction, int32(len(m.Actions)))
	}
	return m
}

// shapes need sweeps, the Krylov method and the factorisation between them.
func shapes(side int) map[string]*network.MDP {
	states := side * side
	order := rand.New(rand.NewPCG(1, 3)).Perm(states)
	place := make([]int, states)
	for i, s := range order {
		place[s] = i
	}
	return map[string]*network.MDP{
		"random": netgen.RandomMDP(states, 4, 5, 1),
		"grid":   netgen.GridMDP(side, 4, 1),
		"queue":  twoWays(states, func(s, a int) [2]int { return [2]int{max(s-1, 0), min(s+a, states-1)} }),
		"shuffled ring": twoWays(states, func(s, a int) [2]int {
			to := order[(place[s]+1+a)%states]
			return [2]int{to, to}
		}),
	}
}

func TestPolicyIterationNeedsFewRoundsAtAnyDiscount(t *testing.T) {
	for name, m := range shapes(50) {
		for _, discount := range []float64{0.9, 0.9999} {
			r := solved(t, m, config.Options{Discount: discount, Tolerance: 1e-6, MaxIterations: 80})
			if r.Status != network.StatusOptimal || r.Method != config.MethodPolicy {
				t.Fatalf("%s at %v: %+v", name, discount, r.WithoutVectors())
			}
			if discount == 0.9 {
				want := solved(t, m, config.Options{Discount: discount, Method: config.MethodRelax, Tolerance: 1e-12})
				*r.ErrorBound += 1e-12
				withinBound(t, name, r, &r.Values, want.Values.Floats())
			}
		}
	}
}

func BenchmarkShapes(b *testing.B) {
	for name, m := range shapes(320) {
		for _, discount := range []float64{0.99, 0.9999} {
			b.Run(fmt.Sprint(name, "/", discount), func(b *testing.B) {
				for b.Loop() {
					solved(b, m, config.Options{Discount: discount})
				}
			})
		}
	}
}

// A chance of ending is a discount by another name.
func TestEndingByChanceEqualsADiscount(t *testing.T) {
	for name, m := range shapes(40) {
		want := solved(t, m, config.Options{Discount: 0.999})
		for i := range m.Probability {
			m.Probability[i] *= 0.999
		}
		got := solved(t, m, config.Options{Discount: 1})
		if got.Status != network.StatusOptimal || math.Abs(got.Values.Float(0)-want.Values.Float(0)) > 2e-6 {
			t.Errorf("%s: %+v, but it is %v", name, got.WithoutVectors(), want.Objective)
		}
	}
}

func table(t *testing.T, rows string) *network.MDP {
	m, _, err := bridge.Read(strings.NewReader("state,action,next,p,reward\n" + strings.ReplaceAll(rows, " ", "\n")))
	if err != nil {
		t.Fatal(err)
	}
	return m.(*network.MDP)
}

func TestDiscountOne(t *testing.T) {
	for _, c := range []struct {
		name, rows string
		values     []float64
		message    string
	}{
		{name: "a terminal state", rows: "0,0,0,.5,-1 0,0,1,.5,-1 0,1,0,1,-1", values: []float64{-2, 0}},
		{name: "an absorbing state", rows: "0,0,1,1,3 1,0,1,1,0", values: []float64{3, 0}},
		{name: "free moves before a prize", rows: "0,0,0,1,0 0,1,1,1,0 1,0,0,1,0 1,1,2,1,1", values: []float64{1, 1, 0}},
		{name: "free waiting", rows: "7,0,7,1,0 7,1,8,1,-5", values: []float64{0, 0}, message: "from state 7"},
		{name: "no way out", rows: "0,0,2,1,1 0,1,5,1,1 5,0,5,1,-1", message: "from state 5 it never does, whatever"},
		{name: "a cycle that gains", rows: "3,0,9,1,1 3,1,4,1,2 4,0,3,1,-1", message: "from state 3 it never does, because"},
	} {
		r, err := actors.Solve(t.Context(), table(t, c.rows), config.Options{Discount: 1})
		switch {
		case c.values == nil:
			if err == nil || !strings.Contains(err.Error(), c.message) {
				t.Errorf("%s: %v", c.name, err)
			}
		case err != nil || !slices.Equal(r.Values.Floats(), c.values):
			t.Errorf("%s: %+v: %v", c.name, r, err)
		case len(r.Warnings) == 0 != (c.message == "") || !strings.Contains(strings.Join(r.Warnings, ""), c.message):
			t.Errorf("%s: %q", c.name, r.Warnings)
		}
	}
}

// With no discount, Bellman's equation has solutions that are not the optimum.
func TestFalseFixedPointsAreRejected(t *testing.T) {
	for _, c := range []struct {
		name, rows string
		value      float64
		action     int64
	}{
		{"waiting for a prize that never comes", "0,0,0,1,0 0,1,1,1,1", 1, 0},
		{"a value from nowhere", "0,0,0,1,0 0,1,1,1,1", 9, 0},
		{"paying to leave where waiting is free", "0,0,0,1,0 0,1,1,1,-5", -5, 1},
		{"a worse action beside a penalty", "0,0,1,1,1 0,1,1,1,1.0001 0,2,1,1,-1e12", 1, 0},
	} {
		r := &network.Result{
			Status: network.StatusOptimal, Discount: 1, Tolerance: 1e-6, Objective: new(network.FloatDecimal(c.value)),
			Values: network.Floats([]float64{c.value, 0}), Policy: []*int64{&c.action, nil},
		}
		if network.Check(table(t, c.rows), r) == nil {
			t.Errorf("%s passed", c.name)
		}
	}
}

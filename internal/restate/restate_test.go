package restate_test

import (
	"errors"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/feature"
	"github.com/flowd-engine/flowd/internal/restate"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

// throughPlainNetwork answers a question with a solver that takes only plain minimum-cost networks.
func throughPlainNetwork(t *testing.T, q *restate.Question) *network.Result {
	solve := func(p network.Problem) (*network.Result, error) {
		return enginetest.Solved(t, p, config.Options{}), nil
	}
	env := restate.Env{Solve: solve, Tell: func(string) {}}
	route, refused := restate.Route(q.Features(), feature.Network, true)
	stack, err := q.Stack(env)
	if err == nil {
		err = stack.Follow(route, env)
	}
	if settled, isSettled := errors.AsType[restate.Settled](err); isSettled {
		return stack.Back(settled.Result)
	}
	if left := feature.Of(stack.Problem()); err != nil || refused != 0 || left != feature.Network {
		t.Fatalf("the route refuses %b and leaves %b: %v", refused, left, err)
	}
	r, _ := solve(stack.Problem())
	return stack.Back(r)
}

func TestWhatComesBackDownTheStackProvesTheGivenProblem(t *testing.T) {
	balances := []network.Balance{"", network.BalanceSupplyLimit, network.BalanceDemandLimit, network.BalanceMost}
	seen := map[network.Status]bool{}
	for seed := range uint64(400) {
		n := sample.Network(seed, sample.Shape{Nodes: 6, CostDigits: 2, FlowDigits: 2, Places: 1, Solvable: seed%3 == 0})
		o := config.Options{Balance: balances[seed%4], Maximize: seed/4%2 == 0}
		if seed%5 == 0 {
			n, o = sample.MaxFlow(seed, 6), config.Options{Undirected: seed%2 == 0}
		}
		q, err := restate.Ask(n, o)
		if err != nil {
			t.Fatal(err)
		}
		r := throughPlainNetwork(t, q)
		if err := network.Check(n, r); err != nil || r.Maximize != o.Maximize || r.Undirected != o.Undirected {
			t.Fatalf("seed %d: %+v: %v", seed, r, err)
		}
		seen[r.Status] = true
	}
	if len(seen) < 3 {
		t.Errorf("the statuses were only %v", seen)
	}
}

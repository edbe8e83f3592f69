package maxflow_test

import (
	"math/rand/v2"
	"testing"

	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/exact/maxflow"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/network"
)

// crowded returns a dense network that needs few, many or more than all of its arcs.
func crowded(seed uint64) *network.Network {
	rng := rand.New(rand.NewPCG(seed, 9))
	nodes, degree := 4+rng.IntN(30), 17+rng.IntN(300)
	supply := make([]int64, nodes)
	for range 1 + rng.IntN(nodes) {
		amount := rng.Int64N(int64(2*degree>>rng.IntN(6)) + 1)
		supply[rng.IntN(nodes)] += amount
		supply[rng.IntN(nodes)] -= amount
	}
	n := &network.Network{Supply: network.Ints(supply, 0)}
	for range nodes * degree {
		n.AddArc(network.Arc{
			Tail: rng.IntN(nodes), Head: rng.IntN(nodes), Upper: network.NewDecimal(rng.Int64N(3), 0),
			Uncapacitated: rng.IntN(5*degree) == 0,
		})
	}
	return n
}

func TestASampleOfArcsRefutesJustTheInfeasibleNetworks(t *testing.T) {
	seen := map[bool]int{}
	for seed := range uint64(600) {
		n := crowded(seed)
		infeasible := exact.Solve(n, simplex.New, nil, always).Status == network.StatusInfeasible
		seen[infeasible]++
		r := exact.Solve(n, maxflow.Refute, nil, always)
		if refuted := r.Status == network.StatusInfeasible; refuted != infeasible {
			t.Fatalf("seed %d: got %s", seed, r.Status)
		}
		if err := network.Check(n, r); infeasible && err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
	if min(seen[true], seen[false]) < 100 {
		t.Errorf("the networks are too much alike: %v", seen)
	}
}

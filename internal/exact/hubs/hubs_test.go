package hubs_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/exact/hubs"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/netgen"
	"github.com/flowd-engine/flowd/network"
)

// star draws a network whose arcs all touch one of its first few nodes. Its supplies are those
// of a random flow, but for every fourth seed some have been moved.
func star(seed uint64, nodes int) *network.Network {
	rng := rand.New(rand.NewPCG(seed, 1))
	few, supply := 1+rng.IntN(6), make([]int64, nodes)
	n := &network.Network{}
	for range 4 * nodes {
		tail, head := rng.IntN(nodes), rng.IntN(few)
		if rng.IntN(4) < int(seed%5) {
			tail, head = head, tail
		}
		upper, cost := rng.Int64N(6), rng.Int64N(30)-8
		flow := rng.Int64N(upper+1) * rng.Int64N(2)
		supply[tail] += flow
		supply[head] -= flow
		n.AddArc(network.Arc{
			Tail: tail, Head: head, Upper: network.NewDecimal(upper, 0), Cost: network.NewDecimal(cost, 0),
			Uncapacitated: cost >= 8 && rng.IntN(4) == 0,
		})
	}
	if seed%4 == 0 {
		moved := rng.Int64N(int64(nodes))
		supply[rng.IntN(nodes)] += moved
		supply[rng.IntN(few)] -= moved
	}
	n.Supply = network.Ints(supply, 0)
	return n
}

func solve(n *network.Network) *network.Result {
	return exact.Solve(n, hubs.Method, nil, func(intflow.Progress, func() (_, _ network.Vector)) bool { return true })
}

func TestEveryVerdictHasItsProof(t *testing.T) {
	verdicts := map[network.Status]int{}
	for seed := range uint64(2000) {
		n := star(seed, 8+int(seed%40))
		r := solve(n)
		if err := network.Check(n, r); err != nil || !r.Exact {
			t.Fatalf("seed %d: %s: %v", seed, r.Status, err)
		}
		verdicts[r.Status]++
	}
	if verdicts[network.StatusOptimal] < 1000 || verdicts[network.StatusInfeasible] < 100 {
		t.Errorf("the verdicts were %v", verdicts)
	}
}

func TestItDeclinesANetworkOfManyHubs(t *testing.T) {
	grid := netgen.Streets(60, 1)
	if r := solve(grid); r.Status != network.StatusLimit || !math.IsInf(hubs.Work(exact.Instance(grid)), 1) {
		t.Errorf("a grid is %s", r.Status)
	}
	if work := hubs.Work(exact.Instance(star(1, 3000))); math.IsInf(work, 1) {
		t.Error("a star is not recognised")
	}
}

func TestAGainWithoutLimitIsLeftToAnotherSolver(t *testing.T) {
	for _, through := range []int{0, 19} {
		n := star(1, 20)
		n.AddArc(network.Arc{Tail: 0, Head: through, Cost: network.NewDecimal(-1, 0), Uncapacitated: true})
		n.AddArc(network.Arc{Tail: through, Head: 0, Uncapacitated: true})
		if r := solve(n); r.Status != network.StatusLimit {
			t.Errorf("a cycle through node %d gave %s", through, r.Status)
		}
	}
}

// fans returns supplies that each fill half of their unit arcs to some demands.
func fans(supplies, arcsEach, demands int) *network.Network {
	supply, n := make([]int64, supplies+demands), &network.Network{}
	for v := range supplies {
		for i := range arcsEach {
			head := supplies + i%demands
			n.AddArc(network.Arc{Tail: v, Head: head, Upper: network.NewDecimal(1, 0), Cost: network.NewDecimal(int64(i%7), 0)})
			supply[v] += int64(i / demands % 2)
			supply[head] -= int64(i / demands % 2)
		}
	}
	n.Supply = network.Ints(supply, 0)
	return n
}

func TestTheWaysNeverOutgrowTheArcs(t *testing.T) {
	for want, n := range map[network.Status]*network.Network{
		network.StatusOptimal: fans(1, 4000, 2), network.StatusLimit: fans(40, 200, 2),
	} {
		run := intflow.Begin(hubs.Method(exact.Instance(n), nil))
		run.Continue(int64(1000 * n.Arcs()))
		if got := run.Outcome().Status; got != want || run.Progress().Work > int64(1000*n.Arcs()) {
			t.Errorf("got %s after %d units of work on %d arcs, want %s", got, run.Progress().Work, n.Arcs(), want)
		}
		run.Close()
	}
}

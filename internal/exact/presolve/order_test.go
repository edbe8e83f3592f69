package presolve

import (
	"math/rand/v2"
	"testing"

	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/network"
)

// shuffledRing returns a network in no order, whose arcs span at most so many nodes of a ring. It has a hub, and loops.
// Some arcs of it are unlimited, and any may have the least cost.
func shuffledRing(rng *rand.Rand, span, leastCost, supply int) *network.Network {
	const nodes, arcs = 3000, leastArcsToOrder + 4000
	name := rng.Perm(nodes)
	n := &network.Network{Supply: network.Zeros(nodes)}
	for a := range arcs {
		v := rng.IntN(nodes)
		w := (v + nodes + rng.IntN(2*span+1) - span) % nodes
		if a%50 == 0 {
			w = 0
		}
		n.AddArc(network.Arc{
			Tail: name[v], Head: name[w], Upper: whole(rng.IntN(9)), Cost: whole(leastCost + rng.IntN(20)),
			Uncapacitated: leastCost < 0 && rng.IntN(3) == 0,
		})
	}
	for v := range nodes { // These arcs can carry ten supplies.
		n.AddArc(network.Arc{Tail: name[v], Head: name[(v+1)%nodes], Upper: whole(10), Cost: whole(20)})
	}
	for v := 1; v <= 10*supply; v++ {
		n.Supply.Set(name[v], whole(1))
		n.Supply.Set(name[nodes/2+v], whole(-1))
	}
	return n
}

func TestEveryVerdictComesBackFromANewOrder(t *testing.T) {
	for want, c := range map[network.Status]struct{ leastCost, supply int }{
		network.StatusOptimal: {0, 1}, network.StatusInfeasible: {0, 140}, network.StatusUnbounded: {-5, 1},
	} {
		ordered := 0
		for seed := range uint64(6) {
			n := shuffledRing(rand.New(rand.NewPCG(seed, 1)), 6, c.leastCost, c.supply)
			var report Report
			var start *intflow.Iterate
			for range 2 { // The second solve starts from the first one's optimum.
				r := exact.Solve(n, Around(simplex.New, &report), start, proceed)
				if err := network.Check(n, r); err != nil || r.Status != want {
					t.Fatalf("seed %d: got %s, want %s: %v", seed, r.Status, want, err)
				}
				if want == network.StatusOptimal {
					start = intflow.IterateOf(n, r)
				}
			}
			if report.ordered {
				ordered++
			}
		}
		if ordered == 0 {
			t.Errorf("no network that is %s was put in order", want)
		}
	}
}

func TestOnlyANetworkWithNeighbourhoodsIsPutInOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	local, random := exact.Instance(shuffledRing(rng, 6, 0, 1)), exact.Instance(shuffledRing(rng, 1500, 0, 1))
	if !isInDisorder(local) || !isInDisorder(random) {
		t.Fatal("a shuffled network was taken for an ordered one")
	}
	if either, _ := putInOrder(local).left().Scatter(); either > 0.1 {
		t.Errorf("a share %v of the arcs is still scattered", either)
	}
	if putInOrder(random) != nil {
		t.Error("a random network was renumbered")
	}
}

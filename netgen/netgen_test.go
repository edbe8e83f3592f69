package netgen_test

import (
	"fmt"
	"log"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/netgen"
	"github.com/flowd-engine/flowd/network"
)

func feasible(n *network.Network) bool {
	r := exact.Solve(n, simplex.New, nil, func(intflow.Progress, func() (_, _ network.Vector)) bool { return true })
	return r.Status == network.StatusOptimal && network.Check(n, r) == nil
}

func TestAnyAcceptedParametersGiveAFeasibleNetworkOfThatShape(t *testing.T) {
	rng, accepted := rand.New(rand.NewPCG(1, 1)), 0
	for seed := range int64(5000) {
		p := netgen.Parameters{
			Seed: seed, Nodes: rng.Int64N(14), Sources: rng.Int64N(6), Sinks: rng.Int64N(6), Arcs: rng.Int64N(60),
			MinCost: -3, MaxCost: 9, Supply: rng.Int64N(30),
			TransshipmentSources: rng.Int64N(2), TransshipmentSinks: rng.Int64N(2),
			HighCost: rng.Int64N(101), Capacitated: rng.Int64N(101), MaxCapacity: rng.Int64N(4),
		}
		n, err := netgen.Generate(p)
		if err != nil {
			continue
		}
		accepted++
		pairs := map[[2]int32]bool{}
		for a, tail := range n.Tail {
			head := n.Head[a]
			if tail != head && int64(head) >= p.Sources-p.TransshipmentSources &&
				int64(tail) < p.Nodes-p.Sinks+p.TransshipmentSinks {
				pairs[[2]int32{tail, head}] = true
			}
		}
		again, _ := netgen.Generate(p)
		if int64(n.Arcs()) != p.Arcs || len(pairs) != n.Arcs() || !feasible(n) || !reflect.DeepEqual(n, again) {
			t.Fatalf("%+v: %d arcs, %d of them proper, feasible %v", p, n.Arcs(), len(pairs), feasible(n))
		}
	}
	if accepted < 300 {
		t.Errorf("only %d were accepted", accepted)
	}
}

func TestGeometricNetworksAreFeasible(t *testing.T) {
	for size := range 24 {
		for _, generate := range []func(int, int64) *network.Network{netgen.Streets, netgen.Pixels, netgen.Clouds, netgen.Plume} {
			if !feasible(generate(size, int64(size))) {
				t.Errorf("size %d is infeasible", size)
			}
		}
	}
}

func TestErrorNamesTheParameter(t *testing.T) {
	p, _ := netgen.ParseParameters(strings.Fields("1 1 10 2 2 500 1 9 20 0 0 0 0 1 5"))
	if _, err := netgen.Generate(p); err == nil || !strings.Contains(err.Error(), "6 (arcs) is 500") {
		t.Errorf("got %v", err)
	}
}

// The sum of the costs pins the network that this seed stands for.
func ExampleGenerate() {
	n, err := netgen.Generate(netgen.Parameters{
		Seed: 1, Nodes: 400, Sources: 200, Sinks: 200, Arcs: 1000, MinCost: 1, MaxCost: 100, Supply: 200,
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(n.Kind == network.Assignment, n.Nodes(), n.Arcs(), n.Cost.Sum())
	// Output: true 400 1000 50260
}

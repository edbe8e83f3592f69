package transportation

import (
	"math"
	"testing"

	"github.com/flowd-engine/flowd/netgen"
	"github.com/flowd-engine/flowd/network"
)

func TestSourcesShipTheirSuppliesAtEveryStepAndTheResidualsVanish(t *testing.T) {
	for seed := range int64(10) {
		n, err := netgen.Generate(netgen.Parameters{
			Seed: seed + 1, Nodes: 20, Sources: 8, Sinks: 12, Arcs: 60, MinCost: 1, MaxCost: 50,
			Supply: 30, Capacitated: 50, MinCapacity: 1, MaxCapacity: 4,
		})
		if err != nil {
			t.Fatal(err)
		}
		if err := Admit(n); err != nil {
			t.Fatal(err)
		}
		m := New(n)
		for step, worst := 0, 1.0; !(worst < 1e-6); step++ {
			if step == 100_000 {
				t.Fatalf("seed %d: the residuals are still %g", seed, worst)
			}
			m.Step()
			flows, prices := m.Point()
			shipped := make([]float64, 8)
			for a, flow := range flows {
				shipped[n.Tail[a]] += flow
			}
			for v, amount := range shipped {
				if math.Abs(amount-n.Supply.Float(v)) > 1e-9 {
					t.Fatalf("seed %d, step %d: source %d ships %v of %v", seed, step, v, amount, n.Supply.At(v))
				}
			}
			_, residuals := n.Measure(new(network.Floats(flows)), new(network.Floats(prices)))
			worst = residuals.Max()
		}
	}
}

func TestANodeThatPassesFlowOnIsRefused(t *testing.T) {
	n := &network.Network{Supply: network.Zeros(3)}
	n.AddArc(network.Arc{Tail: 0, Head: 1})
	n.AddArc(network.Arc{Tail: 1, Head: 2})
	if Admit(n) == nil {
		t.Error("a path of two arcs was admitted")
	}
}

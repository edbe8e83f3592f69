package altstep

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

var small = sample.Shape{Nodes: 20, CostDigits: 3, FlowDigits: 2, Places: 1, Solvable: true}

func simulate(t *testing.T, n *network.Network, settings Settings, tolerance float64, seed uint64) *Run {
	t.Helper()
	settings.Proceed = func(s Status) bool { return s.Error > tolerance }
	run := New(n, settings)
	if !mesh.Simulate(mesh.Parts(run.Coordinator, run.Specs), seed) {
		t.Fatalf("seed %d: the parts fell silent", seed)
	}
	return run
}

func flowsOf(n *network.Network, it intflow.Iterate) network.Vector {
	flows := make([]float64, n.Arcs())
	for a := range flows {
		flows[a] = n.Lower.Float(a)
	}
	for i, a := range it.Arcs {
		flows[a] += it.Flows[i]
	}
	return network.Floats(flows)
}

func TestRestartedConvergesAndMeasuresItselfTruly(t *testing.T) {
	for seed := range uint64(60) {
		n := sample.Network(seed, small)
		for _, shards := range []int{0, 1, 3} {
			run := simulate(t, n, Settings{Shards: shards, MaxIterations: 100_000}, 1e-10, seed)
			it, status := run.Iterate(), run.Status()
			objective, residuals := n.Measure(new(flowsOf(n, it)), new(network.Floats(it.Prices)))
			// The method measures norms over the network, and the checker its worst node and arc.
			if !(residuals.Max() < 2e-7) || math.Abs(objective-status.Objective) > 1e-9*(1+math.Abs(objective)) {
				t.Errorf("seed %d, %d shards: claimed %+v, measured %v and %+v", seed, shards, status, objective, residuals)
			}
		}
	}
}

func TestIteratesDoNotDependOnDeliveryOrder(t *testing.T) {
	for seed := range uint64(20) {
		n := sample.Network(seed, small)
		for _, settings := range []Settings{{}, {Shards: 4}, {Classic: &Classic{}}, {Classic: &Classic{}, Shards: 4}} {
			settings.MaxIterations = 70
			first, second := simulate(t, n, settings, 0, 1), simulate(t, n, settings, 0, 2)
			if !slices.Equal(first.Iterate().Prices, second.Iterate().Prices) {
				t.Errorf("seed %d, %+v: the prices differ", seed, settings)
			}
		}
	}
}

func TestRunningAgainCarriesOn(t *testing.T) {
	n := sample.Network(5, small)
	for _, settings := range []Settings{{}, {Shards: 2}, {Classic: &Classic{}, Shards: 2}} {
		settings.MaxIterations = 100
		whole := simulate(t, n, settings, -1, 0)
		settings.Proceed = func(Status) bool { return false }
		pieces := New(n, settings)
		parts := mesh.Parts(pieces.Coordinator, pieces.Specs)
		for pieces.Status().Iterations < 100 {
			mesh.Simulate(parts, 0)
		}
		if !slices.Equal(whole.Iterate().Prices, pieces.Iterate().Prices) {
			t.Errorf("%+v: the prices differ", settings)
		}
	}
}

// assignment matches side nodes to as many, at costs from 1 to 100.
func assignment(seed uint64, side, arcs int) *network.Network {
	rng := rand.New(rand.NewPCG(seed, 0))
	n := &network.Network{Supply: network.Ints(append(slices.Repeat([]int64{1}, side), slices.Repeat([]int64{-1}, side)...), 0)}
	for a := range arcs {
		head := a
		if a >= side {
			head = rng.IntN(side)
		}
		cost := network.NewDecimal(1+rng.Int64N(100), 0)
		n.AddArc(network.Arc{Tail: a % side, Head: side + head, Upper: network.NewDecimal(1, 0), Cost: cost})
	}
	return n
}

func TestClassicReachesTheOptimumWithAnyRho(t *testing.T) {
	n := assignment(1, 30, 150)
	for _, rho := range []float64{0.6, 1, 1.5} {
		run := simulate(t, n, Settings{Classic: &Classic{Rho: rho}, Shards: 2, MaxIterations: 20_000}, 1e-8, 0)
		it := run.Iterate()
		if _, r := n.Measure(new(flowsOf(n, it)), new(network.Floats(it.Prices))); !(r.Max() < 1e-6) {
			t.Errorf("rho %v: %+v after %d iterations", rho, r, run.Status().Iterations)
		}
	}
}

// echo is the outbox of a lone shard, whose only peer is itself.
type echo struct{ last mesh.Message }

func (e *echo) Send(_ mesh.ID, m mesh.Message) { e.last = m }
func (e *echo) Done()                          {}

func TestAnIterationAllocatesNothing(t *testing.T) {
	shard, out := New(assignment(1, 100, 600), Settings{Shards: 1}).Specs[0].Builder.Part(), new(echo)
	for _, length := range []int{0, 1000} {
		order := epoch{length: length, lambdaFlow: 10, lambdaPrice: 10, unit: 1}
		shard.Receive(&epochMessage{epoch: order}, out)
		shard.Receive(out.last, out)
	}
	count := testing.AllocsPerRun(500, func() { shard.Receive(out.last, out) })
	if _, stepping := out.last.(*alpha32Message); count != 0 || !stepping {
		t.Errorf("%v allocations, and then a message %T", count, out.last)
	}
}

package multi_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

// ways are the grains and transports of the alternating step.
var ways = []config.Options{
	{Method: config.MethodAltstep, Shards: 1},
	{Method: config.MethodAltstep, Shards: 3},
	{Method: config.MethodAltstep, Grain: config.GrainElement},
}

// agreeWithTheSimplex counts the verdicts. A short run tries one seed in four, which then counts for all four.
func agreeWithTheSimplex(t *testing.T, trials uint64, draw func(seed uint64) *network.Multiflow) map[network.Status]int {
	verdicts, stride := map[network.Status]int{}, 1
	if testing.Short() {
		stride = 4
	}
	for seed := uint64(0); seed < trials; seed += uint64(stride) {
		m, options := draw(seed), ways[seed%3]
		options.MaxIterations = 30_000
		want, got := enginetest.Solved(t, m, config.Options{Method: config.MethodSimplex}), enginetest.Solved(t, m, options)
		verdicts[want.Status] += stride
		switch {
		case got.Status != want.Status || got.Status == network.StatusLimit:
			t.Errorf("seed %d: the iteration says %s, and the simplex %s. %s", seed, got.Status, want.Status, got.Explanation)
		case got.Status != network.StatusOptimal:
			if got.Explanation == "" || want.Explanation == "" {
				t.Errorf("seed %d: %s has no explanation", seed, got.Status)
			}
		case math.Abs(got.Objective.Float64()-want.Objective.Float64()) > 1e-5*(1+math.Abs(want.Objective.Float64())):
			t.Errorf("seed %d: the iteration found %v, and the simplex %v", seed, got.Objective, want.Objective)
		}
	}
	return verdicts
}

func TestCommoditiesAgreeWithTheSimplex(t *testing.T) {
	verdicts := agreeWithTheSimplex(t, 600, sample.Multiflow)
	if verdicts[network.StatusOptimal] < 150 || verdicts[network.StatusInfeasible] < 50 ||
		verdicts[network.StatusUnbounded] < 10 {
		t.Errorf("the verdicts were %v", verdicts)
	}
}

func TestTripsOnPathsAgreeWithTheSimplex(t *testing.T) {
	verdicts := agreeWithTheSimplex(t, 400, func(seed uint64) *network.Multiflow { return sample.Trips(seed, false) })
	if verdicts[network.StatusOptimal] < 100 || verdicts[network.StatusInfeasible] < 30 {
		t.Errorf("the verdicts were %v", verdicts)
	}
}

func TestTripsWithALossGoOnArcsAndAgreeToo(t *testing.T) {
	agreeWithTheSimplex(t, 100, func(seed uint64) *network.Multiflow {
		m := sample.Trips(seed, false)
		m.Arcs = append(m.Arcs, network.SharedArc{Head: 1, Cost: 1, Capacity: 5, Yield: 0.5})
		return m
	})
}

func TestAnEquilibriumIsFoundWithAnyPowers(t *testing.T) {
	powers, capacities := []float64{0, 0.25, 0.5, 1, 4, 8}, []float64{1, 5, 100, 2000}
	for seed := range uint64(400) {
		m, rng := sample.Trips(seed, true), rand.New(rand.NewPCG(seed, 2))
		for a := range m.Arcs {
			m.Arcs[a].Power, m.Arcs[a].Capacity = powers[rng.IntN(len(powers))], capacities[rng.IntN(len(capacities))]
		}
		r := enginetest.Solved(t, m, config.Options{Congestion: network.CongestionEquilibrium, MaxIterations: 10_000})
		if r.Status == network.StatusLimit {
			t.Errorf("seed %d: the gap is still %v", seed, r.Residuals.Gap)
		}
	}
}

func TestTheSystemOptimumTakesNoLongerThanTheEquilibrium(t *testing.T) {
	totalTime := func(r *network.Result) (total float64) {
		for a, time := range r.Times {
			total += time * r.Flows.Float(a)
		}
		return total
	}
	quicker := 0
	for seed := range uint64(300) {
		m := sample.Trips(seed, true)
		selfish := enginetest.Solved(t, m, config.Options{Congestion: network.CongestionEquilibrium, MaxIterations: 10_000})
		system := enginetest.Solved(t, m, config.Options{Congestion: network.CongestionSystem, MaxIterations: 10_000})
		if selfish.Status != system.Status || system.Status == network.StatusLimit ||
			totalTime(system) > totalTime(selfish)*(1+1e-5) {
			t.Errorf("seed %d: %s in %v, and at equilibrium %s in %v",
				seed, system.Status, totalTime(system), selfish.Status, totalTime(selfish))
		}
		if totalTime(system) < 0.999*totalTime(selfish) {
			quicker++
		}
	}
	if quicker < 30 {
		t.Errorf("the system optimum was quicker only %d times", quicker)
	}
}

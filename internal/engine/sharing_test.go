package engine_test

import (
	"math"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/commodity"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/program/incidence"
	"github.com/flowd-engine/flowd/internal/restate"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/netgen"
	"github.com/flowd-engine/flowd/network"
)

func TestAProgramOfCommoditiesComesBackWithItsProof(t *testing.T) {
	verdicts := map[network.Status]int{}
	for seed := range uint64(3000) {
		program := commodity.NewProgram(sample.Multiflow(seed), false).LP
		found := incidence.FindSharing(program)
		if found == nil {
			continue
		}
		restated, stated := restate.AsCommodities(program, found, 1e-6)
		if !stated {
			continue
		}
		r := enginetest.Solved(t, restated.Problem(), config.Options{Method: config.MethodSimplex})
		restated.Back(r)
		if err := network.Check(program, r); err != nil {
			t.Errorf("seed %d: %s: %v", seed, r.Status, err)
		}
		verdicts[r.Status]++
	}
	if verdicts[network.StatusOptimal] < 20 || verdicts[network.StatusInfeasible] < 5 {
		t.Errorf("the verdicts were %v", verdicts)
	}
}

func TestALargeProgramOfCommoditiesIsSolvedAsSuch(t *testing.T) {
	streets := netgen.Streets(16, 1)
	m := &network.Multiflow{Nodes: streets.Nodes()}
	for a, tail := range streets.Tail {
		arc := network.SharedArc{Tail: int(tail), Head: int(streets.Head[a]), Cost: streets.Cost.Float(a), Capacity: 12, Yield: 1}
		m.Arcs = append(m.Arcs, arc)
	}
	for v := range 32 {
		m.Trips = append(m.Trips, network.Trip{Origin: 7 * v, Destination: (97*v + 40) % m.Nodes, Amount: 5})
	}
	want, got := enginetest.Solved(
		t,
		m,
		config.Options{},
	), enginetest.Solved(
		t,
		commodity.NewProgram(m, false).LP,
		config.Options{},
	)
	missed := math.Abs(got.Objective.Float64()/want.Objective.Float64() - 1)
	if missed > 2e-6 || got.Pivots > 0 || !strings.Contains(got.Choice, "commodities") {
		t.Errorf("%v after %d pivots, but the optimum is %v. %s", got.Objective, got.Pivots, want.Objective, got.Choice)
	}
}

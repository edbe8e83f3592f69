package tiers

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

func solve(n *network.Network) *network.Result {
	return exact.Solve(n, simplex.New, nil, func(intflow.Progress, func() (_, _ network.Vector)) bool { return true })
}

// penalised gives a third of the arcs a huge cost, which is negative on some of those with a capacity.
func penalised(seed uint64, huge int64) *network.Network {
	n := sample.Network(seed, sample.Shape{Nodes: 12, CostDigits: 2, FlowDigits: 2 + 30*int(seed%2), Places: 2, Solvable: true})
	rng := rand.New(rand.NewPCG(seed, 2))
	for a := range n.Arcs() {
		switch draw := rng.IntN(9); {
		case draw == 0 && !n.Arc(a).Uncapacitated:
			n.Cost.Set(a, network.NewDecimal(-huge, 0))
		case draw < 3:
			n.Cost.Set(a, network.NewDecimal(huge, 0))
		}
	}
	return n
}

func TestTwoTiersGiveAProvedOptimum(t *testing.T) {
	splits := 0
	for seed := range uint64(400) {
		n := penalised(seed, 1e12)
		s := New(n)
		if s == nil || s.Unit.Cmp(network.NewDecimal(1e12, 0)) != 0 {
			continue
		}
		splits++
		fine := s.Fine(solve(s.Coarse))
		optimum := solve(fine.Network)
		r := fine.Lift(optimum)
		if err := network.Check(n, r); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		got, want := fine.Offset+optimum.Objective.Float64(), r.Objective.Float64()
		if math.Abs(got-want) > 1e-9*math.Abs(want) {
			t.Errorf("seed %d: the offset gives a cost of %v, and not %v", seed, got, want)
		}
	}
	if splits < 200 {
		t.Errorf("only %d networks were split", splits)
	}
}

func TestOnlyAWideGapMakesTiers(t *testing.T) {
	for _, c := range []struct {
		name  string
		costs []int64
		unit  int64 // zero for no tiers
	}{
		{"no costs", nil, 0},
		{"zero is no tier", []int64{0, 0, 1e9}, 0},
		{"a wide range", []int64{1, 100, 1e4, 1e6, 1e8}, 0},
		{"one penalty", []int64{0, 3, 70, 1e6}, 1e6},
		{"a reward", []int64{3, -70, -1e6}, 1e6},
		{"penalties on top of costs", []int64{3, 70, 1e9 + 3, 1e9 + 70, 2e9 + 9}, 1e9 + 3},
		{"the higher of two gaps", []int64{1, 1e6, 1e12}, 1e12},
		{"unequal huge costs", []int64{1, 1e9, 14e8, 25e8}, 0},
		{"the ends of int64", []int64{1, math.MaxInt64, -math.MaxInt64}, math.MaxInt64},
	} {
		var unit network.Decimal
		if s := New(&network.Network{Cost: network.Ints(c.costs, 0)}); s != nil {
			unit = s.Unit
		}
		if unit.Cmp(network.NewDecimal(c.unit, 0)) != 0 {
			t.Errorf("%s: the unit is %v, and not %d", c.name, unit, c.unit)
		}
	}
}

package tiers

import (
	"math/rand/v2"
	"testing"

	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

func solve(n *network.Network) *network.Result {
	return exact.Solve(n, Over(simplex.New), nil, func(intflow.Progress, func() (_, _ network.Vector)) bool { return true })
}

// penalised gives a third of the arcs a huge cost, which is negative on some of those with a capacity.
func penalised(seed uint64, huge int64) *network.Network {
	n := sample.Network(seed, sample.Shape{Nodes: 40, CostDigits: 2, FlowDigits: 2, Places: 2, Solvable: true})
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
	proved := 0
	for seed := range uint64(400) {
		n := penalised(seed, 1e10)
		r := solve(n)
		if r.Status == network.StatusLimit {
			continue
		}
		proved++
		if err := network.Check(n, r); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
	if proved < 150 {
		t.Errorf("only %d networks were solved in tiers", proved)
	}
}

func TestAPenaltyThatALongPathOutweighsProvesNothing(t *testing.T) {
	const hops, hop = 1000, 100
	b := &network.Network{Supply: network.Zeros(hops + 1)}
	b.Supply.Set(0, network.NewDecimal(1, 0))
	b.Supply.Set(hops, network.NewDecimal(-1, 0))
	for v := range hops {
		b.AddArc(network.Arc{Tail: v, Head: v + 1, Cost: network.NewDecimal(hop, 0), Uncapacitated: true})
	}
	for range leastHugeArcs {
		b.AddArc(network.Arc{Head: hops, Cost: network.NewDecimal(hops*hop/2, 0), Uncapacitated: true})
	}
	if !Suits(exact.Instance(b)) {
		t.Fatal("the penalty is not taken for huge")
	}
	if r := solve(b); r.Status != network.StatusLimit {
		t.Errorf("the tiers gave %s, at a cost of %v", r.Status, r.Objective)
	}
}

func TestOnlyAWideGapMakesTiers(t *testing.T) {
	for _, c := range []struct {
		name  string
		costs []int64
		unit  int64 // zero for no tiers
	}{
		{"zero is no tier", []int64{0, 0, 1e9}, 0},
		{"a wide range", []int64{1, 100, 1e4, 1e6, 1e8}, 0},
		{"one penalty", []int64{0, 3, 70, 1e6}, 1e6},
		{"a reward", []int64{3, -70, -1e6}, 1e6},
		{"penalties on top of costs", []int64{3, 70, 1e9 + 3, 1e9 + 70, 2e9 + 9}, 1e9 + 3},
		{"the higher of two gaps", []int64{1, 1e6, 1e12}, 1e12},
		{"unequal huge costs", []int64{1, 1e9, 14e8, 25e8}, 0},
	} {
		s := split{Instance: &intflow.Instance{}}
		for range leastHugeArcs {
			s.Cost = append(s.Cost, c.costs...)
		}
		s.Tail = make([]int32, len(s.Cost))
		var unit int64
		if s.coarse() != nil {
			unit = s.unit
		}
		if unit != c.unit {
			t.Errorf("%s: the unit is %d, and not %d", c.name, unit, c.unit)
		}
	}
}

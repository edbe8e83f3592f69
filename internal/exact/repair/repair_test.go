package repair

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/network"
)

func TestEachEditIsMendedToAProvedVerdict(t *testing.T) {
	const nodes, arcs = 8, 30
	always, verdicts := func() bool { return true }, map[network.Status]int{}
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 1))
		p := &intflow.Instance{
			Supply: make([]int64, nodes), Tail: make([]int32, arcs), Head: make([]int32, arcs),
			Cost: make([]int64, arcs), Capacity: make([]int64, arcs), MaxCost: 20,
		}
		g := New(make([]int64, nodes), make([]int64, nodes), arcs, func(int) (Arc, int64) { return Arc{}, 0 })
		for edit := range 3 * arcs {
			a := int32(edit % arcs)
			p.Tail[a], p.Head[a], p.Cost[a], p.Capacity[a] = rng.Int32N(nodes), rng.Int32N(nodes), rng.Int64N(25)-5, rng.Int64N(9)
			g.SetArc(a, Arc{Tail: p.Tail[a], Head: p.Head[a], Upper: p.Capacity[a], Cost: p.Cost[a]})
			p.Supply[0] = rng.Int64N(7)
			p.Supply[1] = -p.Supply[0]
			g.SetSupply(0, p.Supply[0])
			g.SetSupply(1, p.Supply[1])

			reference := intflow.Begin(simplex.New(p, nil))
			reference.Continue(1 << 40)
			got, want := g.Repair(always).Status, reference.Outcome().Status
			verdicts[got]++
			flow := make([]int64, arcs)
			for a := range flow {
				flow[a] = g.Flow(int32(a))
			}
			proved := slices.Max(p.Surpluses(flow)) == 0 && p.Proves(flow, g.Prices())
			if got != want && got != network.StatusLimit || got == network.StatusOptimal && !proved {
				t.Fatalf("seed %d, edit %d: %s, proved %v, but it is %s", seed, edit, got, proved, want)
			}
		}
	}
	if verdicts[network.StatusOptimal] < 1000 || verdicts[network.StatusInfeasible] < 1000 {
		t.Errorf("the verdicts were %v", verdicts)
	}
}

package paths

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/netgen"
)

// solveStepwise checks slackness after every search, and counts by direction those after which there were hubs.
func solveStepwise(t *testing.T, p *intflow.Instance) (withHubs [2]int) {
	t.Helper()
	s := New(p, p.FlowsAt(nil), nil, 1e6)
	run := intflow.Begin(s)
	defer run.Close()
	for ended := false; !ended; {
		ended = run.Continue(1)
		if !p.Proves(run.Flows(), run.Prices()) {
			t.Fatalf("slackness is broken after %+v", run.Progress())
		}
		for d, star := range s.stars {
			if star != nil && len(star.hubs) > 0 {
				withHubs[d]++
			}
		}
	}
	if slices.Max(p.Surpluses(run.Flows())) != 0 || run.Progress().Augmentations == 0 {
		t.Errorf("%+v after %+v", run.Outcome(), run.Progress())
	}
	return withHubs
}

func TestSlacknessHoldsAfterEverySearch(t *testing.T) {
	for seed := range int64(8) {
		p := exact.Instance(netgen.Streets(12, seed))
		solveStepwise(t, p)
	}
}

// spoked returns a network with a few short arcs, in which most flow must pass through node 0 or node 1.
func spoked(rng *rand.Rand) *intflow.Instance {
	const nodes = leastHubArcs + 200
	p := &intflow.Instance{Supply: make([]int64, nodes), MaxCost: 1000}
	join := func(tail, head int32, capacity, leastCost int64) {
		p.Tail, p.Head = append(p.Tail, tail), append(p.Head, head)
		p.Capacity, p.Cost = append(p.Capacity, capacity), append(p.Cost, leastCost+rng.Int64N(500))
	}
	for v := int32(2); v < nodes; v += 2 {
		amount := rng.Int64N(4)
		p.Supply[v], p.Supply[v+1] = amount, -amount
		for w := v; w < v+2; w++ {
			join(w, 2+rng.Int32N(nodes-2), 1, 0)
			for hub := range int32(2) { // The first is narrow and cheap.
				join(w, hub, 1+2*int64(hub), 200*int64(hub))
				join(hub, w, 1+2*int64(hub), 200*int64(hub))
			}
		}
	}
	return p
}

func TestSlacknessHoldsThroughHubs(t *testing.T) {
	for seed := range uint64(10) {
		withHubs := solveStepwise(t, spoked(rand.New(rand.NewPCG(seed, 1))))
		if withHubs[forwards] == 0 || withHubs[backwards] == 0 {
			t.Errorf("seed %d: by direction, there were hubs after %v searches", seed, withHubs)
		}
	}
}

package simplex

import (
	"testing"

	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/sample"
)

func TestTheTreeStaysStronglyFeasibleAndThreadedAtEveryPivot(t *testing.T) {
	var pivots int64
	for seed := range uint64(30) {
		p := exact.Instance(sample.Network(seed, sample.Shape{Nodes: 40, CostDigits: 2, FlowDigits: 1, Solvable: true}))
		method := New(p, nil).(*stages)
		run := intflow.Begin(method)
		for ended := false; !ended; {
			ended = run.Continue(1)
			if s, pivoting := method.Point.(*solver); pivoting {
				checkTree(t, seed, s)
			}
		}
		pivots += run.Progress().Pivots
		run.Close()
	}
	if pivots < 500 {
		t.Errorf("only %d pivots were seen", pivots)
	}
}

func checkTree(t *testing.T, seed uint64, s *solver) {
	t.Helper()
	size := make([]int32, len(s.nodes))
	for v := s.prev[root]; v != root; v = s.prev[v] {
		size[v]++
		size[s.nodes[v].parent] += size[v]
		if size[v] != s.nodes[v].size || s.edges[v].up <= 0 || s.edges[v].down < 0 {
			t.Fatalf("seed %d: position %d has %+v and %+v, and %d nodes below", seed, v, s.nodes[v], s.edges[v], size[v])
		}
		if slot := s.slot[v]; slot != artificial && s.list.cost[slot] != s.price[s.list.from[slot]]-s.price[s.list.to[slot]] {
			t.Fatalf("seed %d: the tree arc of position %d has a reduced cost", seed, v)
		}
	}
}

// A cancel is seen only between turns, so a turn must not hide work. Here each pivot hangs one more node from the end of a
// path, and so changes the last node of all its ancestors.
func TestWorkCountsTheClimbUpADeepTree(t *testing.T) {
	const nodes = 2000
	p := &intflow.Instance{Supply: make([]int64, nodes), MaxCost: 1}
	start := &intflow.Start{Price: make([]int64, nodes)}
	for v := range int32(nodes - 1) {
		p.Tail, p.Head = append(p.Tail, v+1), append(p.Head, v)
		p.Cost, p.Capacity = append(p.Cost, 1), append(p.Capacity, intflow.Unlimited)
		start.Price[v+1] = int64(v + 1)
	}
	start.Price[0] = -nodes
	run := intflow.Begin(New(p, start))
	defer run.Close()
	for ended := false; !ended; {
		ended = run.Continue(1 << 20)
	}
	if progress := run.Progress(); progress.Pivots < nodes/2 || progress.Work < progress.Pivots*progress.Pivots/2 {
		t.Errorf("the climbs were not counted: %+v", progress)
	}
}

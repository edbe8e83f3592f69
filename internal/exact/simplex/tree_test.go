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

package epsilon

import (
	"math/rand/v2"
	"testing"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
)

func TestShardsOfAPathShareOneArcHoweverItIsNumbered(t *testing.T) {
	const nodes, shards = 400, 4
	order := rand.New(rand.NewPCG(1, 2)).Perm(nodes)
	p := &intflow.Instance{Supply: make([]int64, nodes)}
	for i := range nodes - 1 {
		p.Tail, p.Head = append(p.Tail, int32(order[i])), append(p.Head, int32(order[i+1]))
		p.Cost, p.Capacity = append(p.Cost, 1), append(p.Capacity, 1)
	}
	held := 0
	for _, spec := range NewWhole(p, nil).Specs(shards, -1) {
		held += len(spec.Builder.(*Part).Tail)
	}
	if cut := held - p.Arcs(); cut != shards-1 {
		t.Errorf("%d shards cut %d arcs", shards, cut)
	}
}

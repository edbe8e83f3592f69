package race

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
)

// slowness returns how many times longer the exact solvers and the barrier method take for their work than
// the alternating step. They wait for memory where nodes are many and arcs join them at random, and it does not.
func slowness(p *intflow.Instance) float64 {
	doublings := math.Log2(float64(p.Nodes()) / nodesInCache)
	if doublings <= 0 {
		return 1
	}
	var samples, scattered float64
	for a := range p.SampleArcs {
		samples++
		if isFarFromRecent(p.Tail, a) || isFarFromRecent(p.Head, a) {
			scattered++
		}
	}
	return 1 + slownessPerDoubling*doublings*scattered/max(samples, 1)
}

func isFarFromRecent(ends []int32, a int) bool {
	isNear := func(v int32) bool { return max(v-ends[a], ends[a]-v) <= nearNodes }
	return !slices.ContainsFunc(ends[max(a-recentArcs, 0):a], isNear)
}
